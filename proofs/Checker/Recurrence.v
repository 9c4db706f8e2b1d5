(** Lemma 6: a scan fills its tables with the values of its functions, at one subterm after another.

    The list has each subterm after its children, so a pass finds the results of its recursive calls
    in the tables. With the scan, every construct of a plan is proved. *)

From Prstv Require Export Checker.Execution.

(** Code that spares a set of identifiers spares each of them. *)
Lemma spares_one (kept : name -> bool) p n :
  spares kept p = true -> kept n = true -> spares (same_name n) p = true.
Proof.
  unfold spares. intros Hp Hn. induction p as [a|p IHp q IHq|g p IHp q IHq|]; cbn in *; auto;
    try (destruct (every _ p) in Hp, IHp; [rewrite IHp; auto | easy]).
  destruct (target a) as [m|]; [|easy]. rewrite same_name_eqb.
  split_test; [now rewrite Hn in Hp | easy].
Qed.

(** An identifier in a set that the code spares keeps its entries. *)
Lemma framed_outside kept p s t n k :
  framed p s t -> spares kept p = true -> kept n = true -> graph t n k = graph s n k.
Proof. intros Hframed ? ?. apply (framed_spared Hframed). eauto using spares_one. Qed.

(** All that the recursion descends to from a node comes before it in the list. *)
Lemma descends_to_earlier steps l done x rest v :
  parts_first (children steps) l -> l = done ++ x :: rest -> descends steps x v -> In v done.
Proof.
  intros Hfirst E Hv. revert done rest E.
  induction Hv as [x u Hu|x y u Hy _ IH]; intros done rest E; [now apply (Hfirst _ _ _ E)|].
  apply (Hfirst _ _ _ E), in_split in Hy as (a & b & ->). rewrite <- app_assoc in E.
  apply in_or_app. left. eapply IH, E.
Qed.

Section Recurrence.
  Context `{Setting} (D : definitions) (h : scan) (body : plan) (busy : list name)
    (exempt : exemption).
  Hypothesis Hbody : runs_rightly D body.
  Hypothesis Hbusy : forall m v, exempt m v -> In (Mark m) busy.
  Hypothesis Hright : scan_is_right busy h (code_of_plan body) = true.
  Hypothesis Hpasses : forall s, In s (scanned_sorts h) ->
    execute D (scan_names h ++ busy) body (pass_bindings h s) (pass_facts h s)
      (pass_is_complete h s) = true.

  (** The values of the tokens when the scan starts. *)
  Context (tokens : nat -> value).

  Definition operand_value (o : operand) : value :=
    match o with InToken x _ => tokens x | Closed v => v end.

  (** The tokens among the operands still have the values with which the scan started. *)
  Definition Operands (s : state) : Prop :=
    forall x, In x (operand_tokens h) -> graph s (Var x) [] = Some (Stored (tokens x)).

  Hypothesis Hoperands : forall o, In o (whole h :: parameters h) ->
    has_sort the_algebra (operand_value o) (sort_of_symbol (operand_symbol o)) /\
    match o with Closed v => In v literals | _ => True end.

  Lemma in_operand_tokens x s :
    In (InToken x s) (whole h :: parameters h) -> In x (operand_tokens h).
  Proof. intros. apply in_flat_map. exists (InToken x s). cbn. auto. Qed.

  Lemma eval_operand X s o :
    Store X s -> Operands s -> In o (whole h :: parameters h) ->
    eval s (operand_term o) = Some (Stored (operand_value o)).
  Proof.
    intros Hstore Hs Ho.
    destruct o; [eapply Hs, in_operand_tokens, Ho | apply (store_literal Hstore), (Hoperands _ Ho)].
  Qed.

  Definition value_at (depth : nat) (m : member_of_scan) (v : value) : option value :=
    meaning D depth (function m) (insert (position m) v (map operand_value (parameters h))).

  (** At the nodes [done], each table has its function's value at this depth, and that value obeys
      the signature. *)
  Definition Filled (done : list value) (s : state) (depth : nat) : Prop :=
    forall m v, In m (members h) -> In v done -> sort_of v = argument_sort m ->
      graph s (Results (pointer m)) [Stored v] = option_map Stored (value_at depth m v) /\
      obeys (member_signature m) (value_at depth m v).

  (** The invariant of the scan. The tables are filled at the nodes [done], the nodes [unmarked] may
      still lack the scan's marks, and no rejection is pending. *)
  Record Scanned {unmarked done : list value} {s : state} : Prop := {
    scanned_running :
      Running (scan_names h ++ busy) (also exempt (mark_list (scan_marks h)) unmarked) s;
    scanned_operands : Operands s;
    scanned_calm : graph s Rejected [] = None;
    scanned_filled : eventually (Filled done s) }.
  Global Arguments Scanned : clear implicits.

  (** The cursor is not one of the operands. *)
  Lemma cursor_is_apart : ~ In (cursor h) (operand_tokens h).
  Proof. unfold scan_is_right in Hright. now checked. Qed.

  (** The body of the scan fills the tables at the cursor's node. *)
  Lemma wp_clauses l done x rest s :
    parts_first (children (descent_of h)) l -> l = done ++ x :: rest -> ~ In x done ->
    In (sort_of x) (scanned_sorts h) ->
    graph s (Var (cursor h)) [] = Some (Stored x) -> Scanned rest done s ->
    wp no_deletion (code_of_plan body)
      (fun t => Scanned rest (done ++ [x]) t /\ framed (code_of_plan body) s t) s.
  Proof.
    intros Hfirst E Hnew Hsort Hcursor Hscanned. pose proof (scanned_running Hscanned) as Hrunning.
    pose proof (scanned_operands Hscanned) as Hs. pose proof (scanned_calm Hscanned) as Hcalm.
    pose proof (scanned_filled Hscanned) as Hfilled. apply wp_closed. intros Hclosed.
    pose proof Hrunning as [Hstore _]. pose (unknowns y := if y == cursor h then x else tokens y).
    assert (Hx : unknowns (cursor h) = x) by (unfold unknowns; now rewrite equal_refl).
    assert (Hdenotes : forall n, denotes (World D n unknowns) (Unknown (cursor h) (sort_of x)) x).
    { split; [exact Hx | split; [|easy]]. eapply store_well, token_alive; eauto. }
    assert (Hparameter : forall n o, In o (parameters h) ->
      denotes (World D n unknowns) (operand_symbol o) (operand_value o)).
    { intros n o Ho%(in_cons (whole h)).
      destruct (Hoperands o Ho) as [Hsorted _], o as [y s'|v]; [|apply denotes_symbol_of, Hsorted].
      split; [|easy]. cbn. unfold unknowns. destruct (equal_spec y (cursor h)) as [E'|]; [|easy].
      rewrite E' in Ho. now apply in_operand_tokens, cursor_is_apart in Ho. }
    assert (Hparameters : forall n,
      Forall2 (denotes (World D n unknowns)) (map operand_symbol (parameters h))
        (map operand_value (parameters h))).
    { intros n. specialize (Hparameter n). clear - Hparameter.
      induction (parameters h); constructor; auto with datatypes. }
    assert (Hstart : eventually (fun n => let W := World D n unknowns in
              describe W (pass_bindings h (sort_of x)) s /\ are_true W (pass_facts h (sort_of x)))).
    { apply (eventually_so _ _ Hfilled). intros n Hn W.
      destruct (values_of _ _ _ (Hparameters n)) as [Hvalues _]. fold W in Hvalues.
      assert (Hformed : forall m, is_well_formed W (recursion_of h (sort_of x) m)).
      { split; cbn [cursor_of fixed recursion_of unknown W World];
          [rewrite Hx; apply Hdenotes | rewrite Hvalues; apply Hparameters]. }
      assert (Hearlier : forall m v, In m (members h) ->
        is_earlier W (recursion_of h (sort_of x) m) v ->
                let result := recursive_call W (recursion_of h (sort_of x) m) v in
                graph s (Results (pointer m)) [Stored v] = option_map Stored result /\
                obeys (member_signature m) result).
      { intros m v Hm [Hv ?]. cbn in Hv. rewrite Hx in Hv. unfold recursive_call.
        cbn [fixed recursion_of]. rewrite Hvalues.
        apply Hn; eauto using descends_to_earlier. }
      split; [repeat apply describe_cons|].
      - cbn. rewrite Hcursor. exists x. split; [easy | apply Hdenotes].
      - cbn. now rewrite Hcalm.
      - intros b [(o & <- & Ho)%in_map_iff|(m & <- & Hm)%in_map_iff]%in_app_iff;
          unfold binding_holds.
        + rewrite (eval_operand _ _ _ Hstore Hs) by now right. eexists.
          split; [easy | now apply Hparameter].
        + split; [easy|]. split; [cbn; now rewrite Hx | intros; now apply Hearlier].
      - intros f (m & <- & Hm)%in_map_iff. split; [easy|]. intros. now apply Hearlier. }
    apply wp_framed.
    eapply wp_weaken; [apply (Hbody _ _ unknowns _ ) with (3 := Hrunning); try easy|].
    - intros m v [?%Hbusy|[? _]]; apply in_or_app; [now right | left; right; now apply in_map].
    - apply (eventually_so _ _ Hstart). intros n [? ?]. eexists. split; [eassumption|].
      eexists _, _. eauto.
    - intros t Ht [Hrunning' Htransfers] Hframed. split; [|easy].
      pose proof Hrunning' as [Hstore' _].
      apply andb_true_iff in Hright as [[_ Hspares]%andb_true_iff Honly].
      rewrite forallb_forall in Honly.
      assert (Hend : eventually
        (fun n => exists known facts, describe (World D n unknowns) known t /\
          are_true (World D n unknowns) facts /\
                                                              pass_is_complete h
                                                                (sort_of x) known facts = true)).
      { apply (eventually_so _ _ (eventually_both _ _ Hstart Htransfers)).
        intros n [[Hknown Htrue] Hyields].
        destruct (Hyields _ Hknown _ _ Htrue (Hpasses _ Hsort)) as (? & ? & ? & ? & ?). eauto. }
      constructor; conjuncts.
      + intros y Hy. rewrite (framed_outside _ _ _ _ _ _ Hframed Hspares); [auto|].
        apply member_iff. now right.
      + apply eventually_once in Hend as (n & known & facts & Hknown & _ & Hcomplete).
        apply (calm_right _ Hknown). unfold pass_is_complete in Hcomplete. now destruct is_calm.
      + apply (eventually_so _ _ (eventually_both _ _ Hfilled Hend)).
        intros n [Hold (known & facts & Hknown & Htrue & Hcomplete)] m v Hm [Hv| ->]%in_snoc Hvsort.
        * rewrite (proj2 (framed_only_at Hframed _ _ (Honly _ Hm))) by congruence. auto.
        * unfold pass_is_complete in Hcomplete. destruct is_calm; [|easy].
          rewrite forallb_forall in Hcomplete.
          specialize (Hcomplete _ Hm). rewrite <- Hvsort, equal_refl in Hcomplete.
          apply (delivers_right _ Ht Hstore' Hknown _ _ _ _ _ _) with
            (2 := Htrue) (3 := denotes_insert _ _ _ _ _ _ (Hdenotes n) (Hparameters n)) in
              Hcomplete.
          cbn [cell eval token all_defined] in Hcomplete.
          now rewrite (framed_outside _ _ _ _ (Var (cursor h)) _ Hframed Hspares),
            Hcursor in Hcomplete by (apply member_iff; now left).
  Qed.

  (** A node that has its marks back needs no exemption. *)
  Lemma store_remarked sets x rest s :
    Store (also exempt sets (x :: rest)) s ->
    Store (also exempt sets rest) (pointed (marks_of sets (Stored x)) (Stored x) s).
  Proof.
    intros Hstore. pose proof (store_contents Hstore).
    pose proof (store_is_marked Hstore) as Hmarked. pose proof (store_is_named Hstore).
    split; [easy|]. split; [|easy]. intros v m Hv Hm. cbn. unfold also in *.
    destruct (Hmarked v m Hv Hm) as [[Hexempt E]|E]; (split_test; [split_test|]); rewrite E;
      cbn in *; intuition congruence.
  Qed.

  Definition scan_result (depth : nat) : option value :=
    value_at depth (called h) (operand_value (whole h)).

  (** After the scan, the table of the called function has its value at the whole term. *)
  Lemma wp_scan s :
    Running busy exempt s -> Operands s -> graph s Rejected [] = None ->
    wp no_deletion (code_of_plan (Scan h body))
      (fun t => Running busy exempt t /\ graph t Rejected [] = None /\
      eventually (fun n => eval t (Results (pointer (called h)) @ operand_term (whole h)) =
        option_map Stored (scan_result n) /\
                           obeys (member_signature (called h)) (scan_result n))) s.
  Proof.
    intros [Hstore Hlinks] Hs Hcalm. apply wp_closed. intros Hclosed.
    pose proof cursor_is_apart as Hapart.
    pose proof Hright
      as [[[[[[[Hcan Hsort%equal_eq]%andb_true_iff Hwalked%member_iff]%andb_true_iff
        Hfree]%andb_true_iff _]%andb_true_iff
      Hlisting]%andb_true_iff Hspares]%andb_true_iff _]%andb_true_iff.
    assert (Hidle : forall n, In n (scan_names h) -> ~ In n busy).
    { rewrite forallb_forall in Hfree. now intros n ?%Hfree%negb_true_iff%member_false. }
    assert (Hown : forall k, ~ In (Link k) (scan_names h ++ busy) <->
      k <> link h /\ ~ In (Link k) busy).
    { intros k. cbn. rewrite in_app_iff, in_map_iff. split; [intuition congruence|].
      intros [] [|[(? & ? & _)|]]; congruence. }
    pose proof (eval_operand _ _ (whole h) Hstore Hs (or_introl eq_refl)) as Hroot.
    destruct (Hoperands (whole h) (or_introl eq_refl)) as [[_ Hrootsort] _].
    rewrite Hsort in Hrootsort.
    cbn [code_of_plan]. apply wp_then, wp_framed. unfold open_scan at 1. step. eapply wp_weaken.
    { apply (wp_list_subterms _ _ _ exempt (scanned_sorts h) (operand_value (whole h)));
        [easy | | easy | | solve_known |].
      - intros m v Hm Hexempt%Hbusy. revert Hexempt. apply Hidle. right. now apply in_map.
      - apply Hlinks, Hidle. now left.
      - split; [exact (eval_alive _ _ _ Hclosed Hroot) | congruence]. }
    intros t _ (l & Hlist) Hframed. pose proof (list_store _ _ _ _ _ _ Hlist) as Hstore'.
    pose proof (list_links _ _ _ _ _ _ Hlist) as Hlinked.
    pose proof (list_cursor _ _ _ _ _ _ Hlist) as Hcursor.
    pose proof (list_distinct _ _ _ _ _ _ Hlist) as Hdistinct.
    pose proof (list_root _ _ _ _ _ _ Hlist) as Hin.
    pose proof (list_parts_first _ _ _ _ _ _ Hlist) as Hfirst.
    pose proof (list_walked _ _ _ _ _ _ Hlist) as Hsorts.
    pose proof (fun n k => framed_outside _ _ _ _ n k Hframed Hlisting) as Hkept.
    apply (wp_consume_list Stored l (fun done u => exists rest, l = done ++ rest /\
      Scanned rest done u)); try easy; [congruence | | |].
    - exists l. split; [easy|]. split; [split; [easy|] | | |].
      + intros k [? ?]%Hown v. rewrite Hkept by (cbn; now rewrite equal_neq). now apply Hlinks.
      + intros x Hx. rewrite Hkept; [auto|]. cbn. now rewrite equal_neq by congruence.
      + now rewrite Hkept.
      + now apply always_eventually.
    - intros done x rest u E (rest' & E' & Hscanned) Hx.
      pose proof (scanned_running Hscanned) as [Hu ?]. pose proof (scanned_operands Hscanned).
      pose proof (scanned_calm Hscanned). pose proof (scanned_filled Hscanned). rewrite E in E'.
      apply app_inv_head in E' as <-.
      apply wp_then, (wp_mark_all mark_index (Stored x)); [easy | apply mark_index_iff |].
      eapply wp_weaken; [apply (wp_clauses l done x rest); try easy|].
      + rewrite E in Hdistinct. now apply NoDup_middle in Hdistinct.
      + apply Hsorts. rewrite E. auto with datatypes.
      + split; [split; [now apply store_remarked | easy] | easy..].
      + intros u' _ (Hscanned' & Hframed'). pose proof (scanned_running Hscanned') as [? Hothers].
        pose proof (scanned_operands Hscanned') as Htokens. pose proof (scanned_calm Hscanned').
        pose proof (scanned_filled Hscanned').
        pose proof (fun n k => framed_outside _ _ _ _ n k Hframed' Hspares) as Hkept'. conjuncts.
        * rewrite Hkept'; [easy|]. apply member_iff. now left.
        * intros k. rewrite Hkept'; [easy | apply equal_refl].
        * intros next has_removed. exists rest. rewrite <- app_assoc. split; [easy|].
          split; [split; [easy|] | | easy..].
          -- intros k Hk v. pose proof Hk as [? _]%Hown. known. now apply Hothers.
          -- intros y Hy. assert (cursor h <> y) by congruence. known. auto.
    - intros u (rest & E & Hscanned) Hleft. pose proof (scanned_running Hscanned) as [Hu Hothers].
      pose proof (scanned_operands Hscanned) as Htokens. pose proof (scanned_calm Hscanned).
      pose proof (scanned_filled Hscanned) as Hfilled. rewrite <- (app_nil_r l) in E at 1.
      apply app_inv_head in E as <-. split; [split|split; [easy|]].
      + apply (store_exempt Hu). now intros m v [|[_ []]].
      + intros k Hk. destruct (equal_spec k (link h)) as [->|]; [|now apply Hothers, Hown].
        intros v. rewrite Hleft, Hlinked. split_test; [easy | now rewrite following_absent].
      + apply (eventually_so _ _ Hfilled). intros n Hn. cbn [eval all_defined].
        rewrite (eval_operand _ _ _ Hu Htokens) by now left. apply Hn; auto. now left.
  Qed.
End Recurrence.

Section Plans.
  Context `{Setting} (D : definitions).

  Definition token_value (s : state) (x : nat) : value :=
    match graph s (Var x) [] with
    | Some (Stored v | Given _ v) => v
    | None => Node (Constructor EmptyString EmptyString []) []
    end.

  (** Operands that can be read have their nodes in the store, and the sorts that the plan says. *)
  Lemma read_operands_yields W exempt s known os :
    closed s -> Store exempt s -> describe W known s ->
    yields W (read_operands known os)
      (fun us => Forall2 (denotes W) us (map (operand_value (token_value s)) os) /\
      forall o, In o os ->
        eval s (operand_term o) = Some (Stored (operand_value (token_value s) o)) /\
        has_sort the_algebra (operand_value (token_value s) o)
          (sort_of_symbol (operand_symbol o)) /\
        match o with Closed v => In v literals | _ => True end).
  Proof.
    intros Hs Hstore Hknown. apply (yields_bind _ _ _ _ _ (read_all_yields _ Hs Hstore Hknown _)).
    intros us (vs & E%all_defined_iff & Hus).
    apply yields_provided. intros _ _ [Hsorts%equal_eq Hclosed]%andb_true_iff. apply yields_give.
    clear Hknown. revert us vs E Hus Hsorts Hclosed.
    induction os as [|o os IH]; intros ? ? E Hus; destruct Hus as [|u v us vs Hu Hus];
      intros Hsorts Hclosed; try easy;
      try now split; [constructor|].
    injection E as Ho E. injection Hsorts as Hsort Hsorts.
    apply andb_true_iff in Hclosed as [Hliteral Hclosed].
    destruct (IH us vs) as [? Hrest]; auto.
    assert (v = operand_value (token_value s) o) as ->.
    { destruct o as [x ?|w]; cbn in *; [unfold token_value; now rewrite Ho|].
      rewrite (store_literal Hstore) in Ho; [congruence | now checked]. }
    split; [now constructor|]. intros o' [<-|]; [|auto]. rewrite <- Hsort.
    conjuncts; [apply Hu | destruct o; now checked].
  Qed.

  Lemma scan_runs_rightly h body : runs_rightly D body -> runs_rightly D (Scan h body).
  Proof.
    intros Hbody busy exempt unknowns s Hbusy Hs Hrunning
      (depth & known & Hknown & Hpasses)%eventually_once.
    pose proof Hrunning as [Hstore _].
    apply passes_provided in Hpasses as [(_ & _ & Hchecks) Hpasses].
    rewrite <- !andb_lazy_alt in Hchecks.
    apply andb_true_iff in Hchecks as [[Hcalm%(calm_right _ Hknown) Hright]%andb_true_iff Hall].
    rewrite forallb_forall in Hall.
    destruct (passes_bind _ _ _ _ Hpasses (read_operands_yields _ _ _ _ _ Hs Hstore Hknown))
      as (us & [_ Hoperands] & _).
    clear dependent known. apply wp_framed. eapply wp_weaken.
    { apply (wp_scan D h body busy exempt Hbody Hbusy Hright Hall (token_value s)); try easy;
        [now intros o ?%Hoperands|].
      intros x ([y ?|] & [? _]%Hoperands & Hx)%in_flat_map; [now destruct Hx as [<-|] | easy]. }
    intros t _ (? & Hcalm' & Hresult) Hframed. split; [easy|]. apply (eventually_so _ _ Hresult).
    intros n [Htable Hobeys] W known Hknown. apply yields_provided. intros _ _ _.
    apply (yields_bind _ _ _ _ _ (read_operands_yields _ _ _ _ _ Hs Hstore Hknown)).
    intros us' [Hus _]. inversion Hus as [|u ? rest ? Hu Hrest]; subst.
    apply (yields_bind _ _ _ _ _
      (outcome_yields W _ _ _ _ (denotes_insert _ _ _ _ _ _ Hu Hrest) Hobeys)).
    intros result ?. apply yields_give.
    repeat apply describe_cons; [| |eapply describe_surviving; eauto];
      unfold not_rejected, binding_holds.
    - rewrite Htable. now apply stands_for_stored.
    - cbn. now rewrite Hcalm'.
  Qed.

  Theorem every_plan_runs_rightly p : runs_rightly D p.
  Proof.
    induction p; auto using sequence_runs_rightly, move_runs_rightly, clear_runs_rightly,
      make_runs_rightly, test_runs_rightly,
      reject_runs_rightly, if_rejected_runs_rightly, call_runs_rightly, scan_runs_rightly.
    intros busy exempt unknowns s _ _ ? _. apply wp_idle. split; [easy|]. apply always_eventually.
    intros n W known ?. now apply yields_give.
  Qed.
End Plans.
