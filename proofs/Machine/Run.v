(** The main part of a machine's listing: it starts the machine, runs it under the clock, and takes
    its result if it has halted. *)

From Prstv Require Export Machine.Calls Machine.Dispatch Machine.Tower.
From Prstv Require Clock.Hierarchy.

(** * The outermost level has enough fuel *)

Section Fuel.
  Variable A : algebra.

  Definition is_over (v : value) : bool := member (head v) A.

  Lemma height_within l : ordered l -> forall v,
    In v l -> well_sorted A v -> Hierarchy.height v <= length (filter is_over l).
  Proof.
    induction l as [|u l IH]; [intros _ v []|]. intros (_ & Hparts & Hordered) v [<-|Hv] Hwell.
    - apply well_sorted_iff in Hwell as (Hhead%member_iff & _ & Hwell). cbn [filter].
      unfold is_over at 1. rewrite Hhead. destruct u as [c vs]. cbn in *.
      apply le_n_S, list_max_le, Forall_forall. intros n (w & <- & Hw)%in_map_iff. auto.
    - rewrite (IH Hordered v Hv Hwell). cbn. destruct (is_over u); cbn; lia.
  Qed.

  (** The store has a node for each level of an input, and those of the machine besides. *)
  Lemma store_outnumbers l xs own :
    ordered l -> (forall x, In x xs -> In x l /\ well_sorted A x) -> NoDup own -> incl own l ->
    list_max (map Hierarchy.height xs) + length (filter (fun v => negb (is_over v)) own)
    <= length l.
  Proof.
    intros Hordered Hxs Hdistinct Hown.
    replace (length l)
      with (length (filter is_over l) + length (filter (fun v => negb (is_over v)) l)).
    2: { clear. induction l as [|v l IH]; cbn; [|destruct (is_over v); cbn]; lia. }
    apply Nat.add_le_mono.
    - apply list_max_le, Forall_forall. intros n (x & <- & [Hx Hwell]%Hxs)%in_map_iff.
      now apply height_within.
    - apply NoDup_incl_length; [now apply NoDup_filter|]. intros v. rewrite !filter_In.
      intros [Hv Hnot]. auto.
  Qed.
End Fuel.

Section Run.
  Context `{Setting} `{Machine} (D : definitions) (routines : list routine) (entry : routine).
  Context (xs : list value).

  Definition first_configuration (k : option constructor) : configuration :=
    Configuration k (nth_error xs) false 0 (fun _ => None) (fun _ _ => None).

  Notation first := (first_configuration (Some (entry_state entry))).
  Notation value_at depth := (computed D routines depth (computed_function entry) xs).

  (** * The passes of a whole run *)

  Section Passes.
    Variable K : nat.
    Hypothesis Hfirst : forall depth,
      obeys (signature_of entry) (value_at depth) /\
      leads_to (K ^ depth) depth first first (value_at depth).

    Lemma run_with_value depth v n :
      value_at depth = Some v ->
      exists c, after_passes n first = Some c /\ (K ^ depth <= n -> control c = None) /\
                (control c = None -> tokens c result = Some v).
    Proof.
      intros E. destruct (Hfirst depth) as [_ Hleads]. rewrite E in Hleads.
      destruct Hleads as (m & last & Hm & Hlast & Hreturned).
      pose proof (returned_control _ _ _ Hreturned) as Hhalted. cbn in Hhalted.
      destruct (Nat.le_gt_cases m n) as [Hlate|Hearly].
      - exists last. split; [|split; [auto | intros _; apply Hreturned]].
        replace n with (m + (n - m)) by lia. rewrite after_passes_add, Hlast.
        now apply after_halting.
      - replace m with (n + (m - n)) in Hlast by lia. rewrite after_passes_add in Hlast.
        destruct (after_passes n first) as [c|]; [|discriminate]. exists c.
        split; [reflexivity|]. split; [lia|]. intros Hc. rewrite after_halting in Hlast by exact Hc.
        injection Hlast as ->. apply Hreturned.
    Qed.

    Lemma run_is_safe n :
      exists c, after_passes n first = Some c /\ (control c = None -> tokens c result = value_at n).
    Proof.
      destruct (value_at n) as [v|] eqn:E.
      - destruct (run_with_value _ _ n E) as (c & Hc & _ & Hresult). eauto.
      - destruct (Hfirst n) as [_ Hleads]. now rewrite E in Hleads.
    Qed.

    (** What a run can end with, if the clock lets it make so many [passes]. *)
    Record is_outcome (passes : nat) (found : option value) : Prop := {
      outcome_sound : forall v, found = Some v ->
        has_sort the_algebra v (value_sort entry) /\ exists depth, value_at depth = Some v;
      outcome_complete : forall depth v,
        value_at depth = Some v -> K ^ depth <= passes -> found = Some v }.

    Lemma reached_outcome n c :
      reaches first n c -> is_outcome n (if control c then None else tokens c result).
    Proof.
      intros (m & Hm & Hc). split.
      - destruct (run_is_safe m) as (same & E & Hresult). rewrite Hc in E. injection E as <-.
        destruct (control c); [discriminate|]. rewrite Hresult by reflexivity. intros v Hv.
        destruct (Hfirst m) as [Hobeys _]. rewrite Hv in Hobeys. eauto.
      - intros depth v Hv Henough.
        destruct (run_with_value _ _ m Hv) as (same & E & Hhalted & Hresult).
        rewrite Hc in E. injection E as <-. rewrite Hhalted in * by lia. auto.
    Qed.
  End Passes.

  (** * The code *)

  Definition set_up : code :=
    each (fun '(b, k) => mark (Bit b) (Cons k)) bits ;; Frame ::= literal bottom.

  Definition can_set_up : bool :=
    member bottom literals && forallb (fun '(_, k) => is_state k) bits.

  (** A machine that the clock has stopped leaves no result. *)
  Definition clocked (inner last_beat out : nat) : code :=
    set_up ;; State ::= Cons (entry_state entry) ;;
    tower inner last_beat (code_of_dispatch states) ;;
    Branch (Has State) (Var result ↑) Idle ;; Var out ::= Var result.

  (** What the machine needs of the state that the intake leaves. *)
  Record Blank (s : state) : Prop := {
    blank_store : Store nothing_exempt s;
    blank_roots : forall i, graph s (Var i) [] = option_map Stored (nth_error xs i);
    blank_idle : forall n k,
      match n with Results _ | Rejected | State | Resume | Bit _ => True | _ => False end ->
      graph s n k = None }.

  Hypothesis Hset_up : can_set_up = true.

  Lemma bottom_is_literal : In bottom literals.
  Proof. unfold can_set_up in Hset_up. now checked. Qed.

  Lemma wp_set_up s :
    Blank s ->
    wp no_deletion set_up
       (fun t => Embodies (first_configuration None) t /\ alive t = alive s /\
                 graph t (Mark 0) = graph s (Mark 0)) s.
  Proof.
    intros [Hstore Hroots Hidle]. destruct (andb_prop _ _ Hset_up) as [_ Hstates].
    rewrite forallb_forall in Hstates.
    apply wp_then, (wp_each (fun done t => Store nothing_exempt t /\ alive t = alive s /\
      (forall n, (forall b, n <> Bit b) -> graph t n = graph s n) /\
      forall b k, is_defined (graph t (Bit b) [state_node k]) = member (b, k) done)).
    - conjuncts; [reflexivity.. |]. intros b k. now rewrite Hidle.
    - intros done [b k] rest t E (Ht & Halive & Hsame & Hbits).
      assert (Hk : eval t (Cons k) = Some (state_node k)).
      { apply (eval_state Ht), (Hstates (b, k)). rewrite E. apply in_elt. }
      eapply wp_extend; [cbn [all_defined]; now rewrite Hk | now rewrite Hk |].
      split; [exact Ht|]. split; [exact Halive|]. split.
      + intros n Hn. rewrite <- (Hsame n Hn). destruct n; try reflexivity. now edestruct Hn.
      + intros b' k'. rewrite graph_set, member_snoc, <- Hbits.
        destruct (equal_spec (b, k) (b', k')) as [[= <- <-]|Hother].
        * rewrite !equal_refl. apply or_else_defined.
        * destruct (_ && _) eqn:Hsame_entry; [|reflexivity]. unfold state_node in *. checked.
          congruence.
    - intros t _ (Ht & Halive & Hsame & Hbits).
      eapply wp_assign; [reflexivity | exact (store_literal Ht _ bottom_is_literal) |].
      split; [|split; [exact Halive | now apply (Hsame (Mark 0))]]. split; [exact Ht|].
      split; intros; cbn; try reflexivity; try apply Hbits; rewrite Hsame by discriminate;
        now rewrite ?Hroots, ?Hidle.
  Qed.

  Theorem wp_clocked A K inner last_beat out s :
    (forall c, birthmarks c = []) -> NoDup literals -> is_state (entry_state entry) = true ->
    tower_is_right inner last_beat (code_of_dispatch states) = true ->
    9 <= length (filter (fun v => negb (is_over A v)) literals) ->
    (forall x, In x xs -> well_sorted A x) ->
    (forall depth, obeys (signature_of entry) (value_at depth) /\
                   leads_to (K ^ depth) depth first first (value_at depth)) ->
    Blank s -> (forall i v, alive s (Given i v) = false) ->
    (forall v, alive s (Stored v) = true -> is_defined (graph s (Mark 0) [Stored v]) = true) ->
    wp no_deletion (clocked inner last_beat out)
      (fun t => Store nothing_exempt t /\ exists found,
         graph t (Var out) [] = option_map Stored found /\
         is_outcome K (Hierarchy.allowance (2 + inner) (list_max (map Hierarchy.height xs))) found)
      s.
  Proof.
    intros Hunmarked Hdistinct Hentry Htower Hspare Hwell Hfirst Hblank Halone Hfuel.
    assert (Hsafe : forall n, after_passes n first <> None).
    { intros n. now destruct (run_is_safe K Hfirst n) as (c & -> & _). }
    apply wp_then, (wp_weaken _ _ _ _ _ (wp_set_up s Hblank)).
    intros t Ht ([Hstore Hmirrors] & Halive & Hmarks).
    rewrite <- Halive in Halone, Hfuel. rewrite <- Hmarks in Hfuel.
    eapply wp_then, wp_assign; [reflexivity | exact (eval_state Hstore _ Hentry) |].
    pose proof Hstore as ([l Hl] & _ & Hnamed). pose proof Hl as (Hordered & _ & Hmembers & _).
    eapply wp_then, wp_weaken.
    { apply (wp_tower inner last_beat _ (Progress first) Htower Hunmarked (progress_sooner first)
               (progress_halted first) (progress_same first)
               (wp_dispatch first bottom_is_literal Hsafe) l); [exact Hstore | exact Hl |..].
      - exists first. split; [now exists 0 | exact (mirrors_with_control Hmirrors (Some _))].
      - intros v Hv. apply Hfuel. rewrite Hmembers. now apply member_iff.
      - intros a. cbn. destruct (graph t (Mark 0) [a]) eqn:E; [intros _|discriminate].
        pose proof (Ht _ _ _ E a (or_intror (or_introl eq_refl))) as Ha.
        destruct a as [v|i v]; [|congruence]. apply in_map, member_iff. congruence. }
    intros u _ (Hu & c & Hc & Hfinal).
    apply (reaches_sooner _ (Hierarchy.allowance (2 + inner) (list_max (map Hierarchy.height xs))))
      in Hc.
    - apply (reached_outcome K Hfirst) in Hc. pose proof (mirrors_control _ _ Hfinal) as Hstate.
      pose proof (mirrors_tokens _ _ Hfinal result) as Hresult.
      destruct (control c); do 3 step; (split; [exact Hu|]); eexists;
        (split; [|exact Hc]); solve_known.
    - unfold Hierarchy.allowance. replace (2 + inner - 2) with inner by lia.
      apply Hierarchy.iterate_in_order; [apply Hierarchy.F_grows | | reflexivity].
      rewrite <- (store_outnumbers A l xs literals Hordered); [lia | | exact Hdistinct |].
      + intros x Hx. split; [|auto]. apply In_nth_error in Hx as [i Hi].
        rewrite <- member_iff, <- Hmembers. apply (token_alive _ (Var i) _ Ht).
        rewrite (mirrors_tokens _ _ Hmirrors). cbn. now rewrite Hi.
      + intros v [Hv _]%Hnamed. now rewrite <- member_iff, <- Hmembers.
  Qed.
End Run.
