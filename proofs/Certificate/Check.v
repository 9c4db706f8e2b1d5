(** The paper's completeness theorem, for one listing at a time: if [check] accepts a listing with
    its hints, the listing computes its function. A certificate applies [completeness] and runs
    [check]. *)

From Prstv Require Import Soundness.Runs Soundness.Bound Certificate.Depth.
From Prstv Require Export Certificate.Intake Checker.Recurrence.

(** What the translator says of its listing. None of it is trusted. *)
Record hints := Hints {
  roles : list (identifier * name);
  closed_terms : list value;
  marks_at_birth : list (constructor * list nat);
  sort_groups : list (list (list sort));
  main_plan : plan }.

Definition role_in (table : list (identifier * name)) (f : identifier) : name :=
  match assigned f table with Some n => n | None => Other f end.

Definition roles_differ (table : list (identifier * name)) : bool :=
  distinct (map snd table) &&
  forallb (fun '(_, n) => match n with Other _ => false | _ => true end) table.

(** If the table's roles differ, no two identifiers play the same part. *)
Lemma role_in_injective table :
  roles_differ table = true -> forall f g, role_in table f = role_in table g -> f = g.
Proof.
  intros [Hdistinct%distinct_NoDup Hnamed]%andb_true_iff f g. rewrite forallb_forall in Hnamed.
  assert (Hin : forall f n, assigned f table = Some n -> In (f, n) table).
  { clear. induction table as [|[g m] table IH]; intros f n; cbn; [easy|].
    destruct (String.eqb_spec f g); [intros [= ->]; subst|]; auto. }
  unfold role_in.
  destruct (assigned f table) eqn:Ef, (assigned g table) eqn:Eg; intros E; subst;
    try apply Hin in Ef; try apply Hin in Eg.
  - now injection (NoDup_map_eq snd _ _ _ Hdistinct Ef Eg).
  - now apply Hnamed in Ef.
  - now apply Hnamed in Eg.
  - congruence.
Qed.

(** The checks, so that a refusal can say which one failed. *)
Inductive stage := VariantRule | Roles | Ports | TakingIn | PlanAgainstEquations
| ListingAgainstPlan.

Section Check.
  Context (A : algebra) (D : definitions) (f : string) (inputs : list port) (output : port)
    (P : program) (h : hints).

  #[local] Instance setting : Setting :=
    {| the_algebra := A; literals := closed_terms h;
       birthmarks c := match find (fun '(d, _) => c == d) (marks_at_birth h) with Some (_, sets) =>
         sets | None => [] end |}.

  Let role := role_in (roles h).
  Let out := length inputs.

  Definition opening : code := intake inputs (sort_groups h).
  Definition full_code : code :=
    opening ;; code_of_plan (main_plan h) ;; collect out (heads output).

  Definition starts_empty (n : name) : bool :=
    match n with Var x => out <=? x | Made _ _ | Part _ _ _ => false | _ => true end.
  Definition is_idle_at_first (n : name) : bool :=
    match n with Link _ | Rejected | Needed => true | _ => false end.

  Definition input_symbols : list symbol :=
    map (fun '(i, p) => Unknown i (port_sort p)) (numbered inputs).

  Definition first_bindings : list binding :=
    not_rejected :: map (fun '(i, p) => Holding (Var i) (Some (Unknown i (port_sort p))))
      (numbered inputs).

  Definition is_delivered (known : list binding) : list premise -> bool :=
    is_certain (delivers known (Var out) (Function f) input_symbols
      (Signature (port_sort output) false)).

  Definition passes_stage (s : stage) : bool :=
    match s with
    | VariantRule => obeys_variant_rule P
    | Roles => roles_differ (roles h)
    | Ports =>
        forallb (fun '(i, p) => input_is_right role i p) (numbered inputs) &&
          output_is_right role out output
    | TakingIn => intake_is_right inputs (sort_groups h) && spares is_idle_at_first opening
    | PlanAgainstEquations =>
        execute D [] (main_plan h) first_bindings [] is_delivered &&
        spares (same_name Needed) (code_of_plan (main_plan h))
    | ListingAgainstPlan =>
        match code_of role P with
        | Some listing =>
            keeps_token (Var out) listing &&
            is_used_up (prunes starts_empty (in_output out output) full_code listing)
        | None => false
        end
    end.

  (** The first check that fails, if any does. *)
  Definition check : option stage :=
    find (fun s => negb (passes_stage s)) [VariantRule; Roles; Ports; TakingIn; ListingAgainstPlan;
      PlanAgainstEquations].

  Hypothesis Hcheck : check = None.

  (** A listing that is accepted has passed each stage. *)
  Lemma passed s : passes_stage s = true.
  Proof. apply negb_false_iff, (find_none _ _ Hcheck). destruct s; cbn; auto 7. Qed.

  Section Run.
    Context (xs : list value) (Hsorts : Forall2 (has_sort A) xs (map port_sort inputs)).

    (** There is one argument for each port. *)
    Lemma input_count : length xs = length inputs.
    Proof. rewrite <- (map_length port_sort). clear - Hsorts. induction Hsorts; cbn; auto. Qed.

    (** Each argument has the sort of its port, and that port has the right roles. *)
    Lemma input_at i :
      relate (fun x p => input_is_right role i p = true /\ has_sort A x (port_sort p))
        (nth_error xs i) (nth_error inputs i).
    Proof.
      assert (Hi : relate (has_sort A) (nth_error xs i) (nth_error (map port_sort inputs) i)).
      { clear - Hsorts. revert i. induction Hsorts; intros [|i]; cbn; auto. }
      rewrite nth_error_map in Hi. destruct (nth_error xs i), (nth_error inputs i) eqn:E; try easy.
      split; [|easy].
      destruct (andb_prop _ _ (passed Ports)) as [Hall _]. rewrite forallb_forall in Hall.
      apply in_numbered in E. exact (Hall _ E).
    Qed.

    (** From some depth on the equations give [result], which has the sort of the output. *)
    Definition is_result (result : option value) : Prop :=
      eventually (fun n => apply D n f xs = result) /\ forall v, result = Some v ->
      has_sort A v (port_sort output).

    (** Once the inputs are in the store, the plan leaves the result in the output's variable. *)
    Lemma wp_main s :
      closed s -> Intaken inputs xs (length xs) s ->
      (forall n k, is_idle_at_first n = true -> graph s n k = None) ->
      wp no_deletion (code_of_plan (main_plan h))
        (fun t => Store nothing_exempt t /\ exists result, is_result result /\
          graph t (Var out) [] = option_map Stored result) s.
    Proof.
      intros Hs Hintaken Hidle. pose proof (intaken_store _ _ Hintaken) as Hstore.
      pose proof (intaken_inputs _ _ Hintaken) as Hroots.
      destruct (andb_prop _ _ (passed PlanAgainstEquations)) as [Hplan _].
      assert (Hinput : forall n i p, nth_error inputs i = Some p ->
        exists x, nth_error xs i = Some x /\
                graph s (Var i) [] = Some (Stored x) /\
                denotes (World D n (token_value s)) (Unknown i (port_sort p)) x).
      { intros n i p Hp. pose proof (input_at i) as Hi. rewrite Hp in Hi.
        destruct (nth_error xs i) as [x|] eqn:Hx; [|easy].
        specialize (Hroots _ _ Hx).
        rewrite (proj2 (Nat.ltb_lt _ _)) in Hroots by (apply nth_error_Some; congruence).
        exists x. conjuncts; [easy|]. split; [|apply Hi]. cbn. unfold token_value.
        now rewrite Hroots. }
      assert (Hknown : forall n, describe (World D n (token_value s)) first_bindings s).
      { intros n. apply describe_cons; [cbn; now rewrite Hidle|].
        intros b ([i p] & <- & (x & _ & E & ?)%in_numbered%(Hinput n))%in_map_iff.
        cbn. rewrite E. now exists x. }
      assert (Hsymbols : forall n, Forall2 (denotes (World D n (token_value s))) input_symbols xs).
      { intros n. specialize (Hinput n). pose proof input_count as Hcount.
        unfold input_symbols, numbered. revert Hcount.
        assert (Hfrom : forall i p x, nth_error inputs i = Some p -> nth_error xs i = Some x ->
                  denotes (World D n (token_value s)) (Unknown (0 + i) (port_sort p)) x).
        { intros i p x (y & ? & _ & ?)%Hinput ?. now replace x with y by congruence. }
        revert Hfrom. generalize 0, xs. generalize inputs. clear. intros ps.
        induction ps as [|p ps IH]; intros from [|x ys] Hfrom [=]; constructor;
          [rewrite <- (Nat.add_0_r from); now apply Hfrom|].
        apply IH; [|easy]. intros i. rewrite Nat.add_succ_comm. apply (Hfrom (S i)). }
      eapply wp_weaken;
        [apply (every_plan_runs_rightly D (main_plan h) [] nothing_exempt (token_value s));
          try easy|].
      - split; [easy|]. intros k _ v. now apply Hidle.
      - apply always_eventually. intros n W. exists first_bindings.
        split; [apply Hknown | now exists [], is_delivered].
      - intros t Ht [[Hstore' _] Htransfers]. split; [easy|].
        assert (Hresult : eventually
          (fun n => graph t (Var out) [] = option_map Stored (apply D n f xs) /\
                                               obeys (Signature (port_sort output) false)
                                                 (apply D n f xs))).
        { apply (eventually_so _ _ Htransfers). intros n Hyields.
          destruct (Hyields _ (Hknown n) [] _ ltac:(easy) Hplan)
            as (known & facts & Hdelivered & Htrue & Hafter).
          exact (delivers_right _ Ht Hstore' Hafter _ _ _ _ _ _ Hdelivered Htrue (Hsymbols n)). }
        destruct (eventually_once _ Hresult) as (n & E & Hobeys). exists (apply D n f xs).
        split; [split|easy].
        + apply (eventually_so _ _ Hresult). intros m [E' _]. rewrite E in E'.
          destruct (apply D n f xs), (apply D m f xs); cbn in E'; congruence.
        + intros v Hv. now rewrite Hv in Hobeys.
    Qed.

    (** The code of all the pieces leaves just the subterms of the result. *)
    Lemma wp_full_code :
      wp any_deletion full_code
        (fun t => exists result, is_result result /\ Sweeping out result [] t) (initial inputs xs).
    Proof.
      destruct (andb_prop _ _ (passed TakingIn))
        as [Hintake Hspares], (andb_prop _ _ (passed PlanAgainstEquations)) as [_ Hneeded].
      eapply wp_then, wp_thinned, wp_weaken; [apply wp_intake; [easy | apply input_count |]|].
      { intros i p Hp. pose proof (input_at i) as Hi. rewrite Hp in Hi.
        destruct (nth_error xs i) as [x|]; [|easy].
        destruct Hi as [Hright ?]. unfold input_is_right in Hright. checked. eauto. }
      intros s Hs Hintaken [Hthinned _].
      assert (Hidle : forall n k, is_idle_at_first n = true -> graph s n k = None).
      { intros n k Hn. rewrite (Hthinned _ _ _ Hspares Hn); destruct n; try discriminate; auto. }
      apply wp_then, (wp_licence no_deletion); [|easy].
      eapply wp_framed, wp_weaken; [now apply wp_main|].
      intros t _ (Hstore & result & Hresult & Hout) Hframed.
      pose proof (framed_spared Hframed) as Hspared. pose proof (framed_given Hframed) as Hgiven.
      eapply wp_weaken;
        [apply (wp_collect out (heads output) result) with (exempt := nothing_exempt); try easy
          | eauto].
      - destruct (andb_prop _ _ (passed Ports)) as [_ Hright]. unfold output_is_right in Hright.
        checked. destruct result as [w|]; [|easy]. pose proof (proj2 Hresult w eq_refl) as Hsort.
        intros v Hv.
        split; [apply (sub_well_sorted _ _ _ (proj1 Hsort) Hv) | eapply covers_subterms; eauto].
      - intros i v. rewrite Hgiven. apply not_true_iff_false. intros ?%(intaken_alive _ _ Hintaken).
        lia.
      - intros k. rewrite Hspared by easy. now apply Hidle.
    Qed.
  End Run.

  (** A listing that [check] accepts computes its function. *)
  Theorem completeness : computes A D f inputs output P.
  Proof.
    split; [exact (passed VariantRule)|]. intros xs S Hsorts Hinput.
    destruct (halts P (passed VariantRule) S) as (final & events & Hruns & _),
      (runs_with_fuel _ _ _ _ Hruns) as [fuel Hfuel].
    exists fuel, final, events. split; [auto|].
    pose proof (role_in_injective _ (passed Roles)) as Hinjective.
    pose proof (passed ListingAgainstPlan) as Hlisting. cbn [passes_stage] in Hlisting.
    destruct (code_of role P) as [listing|] eqn:Hcode; [|easy].
    apply andb_true_iff in Hlisting as [Htoken Hprunes].
    destruct (initial_represented role Hinjective inputs xs) with (2 := Hinput) as [number Hrep].
    { intros i x Hx. pose proof (input_at xs Hsorts i) as Hi. rewrite Hx in Hi.
      destruct (nth_error inputs i); [eauto | easy]. }
    assert (Hempty : are_empty starts_empty (initial inputs xs)).
    { intros [] [|] Hn; try easy. cbn in *. rewrite (proj2 (nth_error_None _ _)); [easy|].
      rewrite (input_count xs Hsorts). now apply Nat.leb_le. }
    pose proof (pruning _ _ _ _ _ _ _ Hprunes (initial_closed _ _) Hempty (wp_full_code xs Hsorts))
      as Hwp.
    eapply wp_weaken, (wp_token (Var out)) in Hwp;
      [|easy|easy|intros t _ Ht Hbare; exact (conj Ht Hbare)].
    destruct (simulation role Hinjective _ _ _ _ _ Hruns _ _ _ _ Hcode Hrep Hwp)
      as (number' & t & Hrep' &
        ((s & _ & (result & [[enough Hresult] Hsort] & Hswept) & Hagree) & Hbare) & _).
    pose proof (final_represented role _ _ _ _ _ _ final
      (proj2 (andb_prop _ _ (passed Ports))) Hbare Hswept Hagree Hrep') as Hfinal.
    split.
    - intros v [n Hv]. apply (apply_deeper _ _ (n + enough)) in Hv; [|lia].
      rewrite Hresult in Hv by lia. subst. auto.
    - intros Hnever. destruct result as [v|]; [|easy]. destruct (Hnever v). exists enough. auto.
  Qed.
End Check.
