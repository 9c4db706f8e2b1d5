(** If the checker accepts a plan, the plan's code does what the checker concluded. This file has
    every construct but the scan. *)

From Prstv Require Export Checker.Reading.

(** The value of a call is known only at a depth that suffices for it. So each statement about
    symbols is made for all depths from some depth on. *)
Definition eventually (P : nat -> Prop) : Prop :=
  exists enough, forall depth, enough <= depth -> P depth.

(** Two properties that hold from some depth on hold together from some depth on. *)
Lemma eventually_both (P Q : nat -> Prop) :
  eventually P -> eventually Q -> eventually (fun n => P n /\ Q n).
Proof. intros [a HP] [b HQ]. exists (a + b). split; [apply HP | apply HQ]; lia. Qed.

(** What follows at each depth follows from some depth on. *)
Lemma eventually_so (P Q : nat -> Prop) : eventually P -> (forall n, P n -> Q n) -> eventually Q.
Proof. intros [a ?] ?. exists a. auto. Qed.

(** What holds from some depth on holds at some depth. *)
Lemma eventually_once (P : nat -> Prop) : eventually P -> exists n, P n.
Proof. intros [a ?]. eauto. Qed.

Lemma always_eventually (P : nat -> Prop) : (forall n, P n) -> eventually P.
Proof. now exists 0. Qed.

(** It is enough to prove a property one depth further on. *)
Lemma eventually_later (P : nat -> Prop) : eventually (fun n => P (S n)) -> eventually P.
Proof. intros [a HP]. exists (S a). intros [|n] ?; [lia | apply HP; lia]. Qed.

Section Execution.
  Context `{Setting} (D : definitions).

  (** The invariant between the steps of a plan: the store is sound, and the only lists that are
      linked belong to the scans which are [busy]. *)
  Definition Running (busy : list name) (exempt : exemption) (s : state) : Prop :=
    Store exempt s /\ forall k, ~ In (Link k) busy -> Links k [] s.

  (** The checker passes [p], from bindings that are true of [s]. *)
  Definition is_accepted busy (p : plan) (unknowns : nat -> value) (s : state) : Prop :=
    eventually (fun n => let W := World D n unknowns in
      exists known, describe W known s /\ passes W (execute D busy p known)).

  (** Whatever the checker knows of [s], what it concludes from [p] is true of [t]. *)
  Definition transfers busy (p : plan) (unknowns : nat -> value) (s t : state) : Prop :=
    eventually (fun n => let W := World D n unknowns in
      forall known, describe W known s ->
        yields W (execute D busy p known) (fun concluded => describe W concluded t)).

  (** The code of an accepted plan keeps [Running], and makes the checker's conclusions true. *)
  Definition runs_rightly (p : plan) : Prop :=
    forall busy (exempt : exemption) unknowns s,
      (forall m v, exempt m v -> In (Mark m) busy) -> closed s -> Running busy exempt s ->
        is_accepted busy p unknowns s ->
      wp no_deletion (code_of_plan p)
        (fun t => Running busy exempt t /\ transfers busy p unknowns s t) s.

  (** A place can be written to, then holds what was written, and is no part of [Running]. *)
  Lemma place_facts s target n k :
    is_place (s := s) target n k ->
    exists ts, target = App n ts /\ evals s ts = Some k /\ is_target target = true /\
      (forall t b, (forall x, graph t (Var x) [] = graph s (Var x) []) ->
        eval (set n k b t) target = b) /\
      forall busy exempt t b, Running busy exempt t -> Running busy exempt (set n k b t).
  Proof.
    intros [x|r x a E]; eexists; (split; [reflexivity|]); conjuncts; try easy; try solve_known;
      intros t b Ht; known; try easy.
    rewrite Ht. solve_known.
  Qed.

  (** An accepted plan that starts by locating its target has a place to write to. *)
  Lemma accepted_place busy exempt p unknowns target s :
    closed s -> Store exempt s -> is_accepted busy p unknowns s ->
    (forall known, exists rest, execute D busy p known = bind (locate known target) rest) ->
    exists n k, is_place (s := s) target n k.
  Proof.
    intros Hs Hstore (depth & known & Hknown & Hpasses)%eventually_once Hform.
    destruct (Hform known) as [rest E]. rewrite E in Hpasses.
    now destruct (passes_bind _ _ _ _ Hpasses (locate_yields _ Hs Hstore Hknown target))
      as (? & ? & _).
  Qed.

  Lemma move_runs_rightly target source : runs_rightly (Move target source).
  Proof.
    intros busy exempt unknowns s _ Hs Hrunning Haccepted. pose proof Hrunning as [Hstore _].
    destruct (accepted_place _ _ _ _ target _ Hs Hstore Haccepted)
      as (n & k & (ts & -> & Hk & _ & Hset & Hkeeps)%place_facts); [cbn [execute]; eauto|].
    apply wp_framed. eapply wp_assign; [exact Hk | reflexivity |]. intros Hframed. split; [auto|].
    apply always_eventually. intros depth W known Hknown.
    apply (yields_bind _ _ _ _ _ (locate_yields _ Hs Hstore Hknown _)). intros _ _.
    apply (yields_bind _ _ _ _ _ (read_yields _ Hs Hstore Hknown _)). intros content ?.
    apply yields_give, describe_cons;
      [unfold binding_holds; now rewrite Hset | eapply describe_surviving; eauto].
  Qed.

  (** The counts of contractions do not affect the value of a term. *)
  Lemma eval_spend n b s t : eval (spend n b s) t = eval s t.
  Proof.
    induction t as [m ts IH] using term_induction. cbn. now rewrite (all_defined_ext _ _ _ IH).
  Qed.

  Lemma clear_runs_rightly target : runs_rightly (Clear target).
  Proof.
    intros busy exempt unknowns s _ Hs Hrunning Haccepted. pose proof Hrunning as [Hstore _].
    destruct (accepted_place _ _ _ _ target _ Hs Hstore Haccepted)
      as (n & k & (ts & -> & Hk & _ & Hset & Hkeeps)%place_facts); [cbn [execute]; eauto|].
    apply wp_framed. eapply wp_contract; [exact Hk | reflexivity |]. intros Hframed.
    split; [exact (Hkeeps _ _ _ None Hrunning)|].
    apply always_eventually. intros depth W known Hknown.
    apply (yields_bind _ _ _ _ _ (locate_yields _ Hs Hstore Hknown _)). intros _ _.
    apply yields_give, describe_cons;
      [unfold binding_holds; now rewrite eval_spend, Hset | eapply describe_surviving; eauto].
  Qed.

  Lemma make_runs_rightly target c parts : runs_rightly (Make target c parts).
  Proof.
    intros busy exempt unknowns s _ Hs [Hstore Hlinks] Haccepted.
    apply eventually_once in Haccepted as (depth & known & Hknown & Hpasses).
    cbn [execute] in Hpasses.
    destruct (passes_bind _ _ _ _ Hpasses (locate_yields _ Hs Hstore Hknown _))
      as (_ & (n & k & (ts & -> & Hk & Htarget & Hset & Hkeeps)%place_facts) & Hlocated).
    destruct (passes_bind _ _ _ _ Hlocated (read_all_yields _ Hs Hstore Hknown _))
      as (us & (vs & Hparts & Hus) & Hread).
    destruct (passes_bind _ _ _ _ Hread (construct_yields _ c _ _ Hus))
      as (u & (_ & Hwell & _) & Hmade).
    apply passes_provided in Hmade as [(_ & _ & Hchecked) _]. checked. clear dependent known.
    clear dependent us.
    apply wp_framed, (wp_build exempt vs k); try easy;
      [intros ->; apply all_defined_iff in Hparts; now destruct parts|].
    intros t Ht Hframed. split; [now apply Hkeeps|].
    apply always_eventually. intros depth' W known Hknown.
    apply (yields_bind _ _ _ _ _ (locate_yields _ Hs Hstore Hknown _)). intros _ _.
    apply (yields_bind _ _ _ _ _ (read_all_known _ Hs Hstore Hknown _ _ Hparts)). intros us Hus.
    apply (yields_bind _ _ _ _ _ (construct_yields _ c _ _ Hus)). intros u' ?.
    apply yields_provided. intros _ _ _.
    apply yields_give, describe_cons;
      [unfold binding_holds; rewrite Hset by easy; eexists; eauto | eapply describe_surviving;
        eauto].
  Qed.

  Lemma sequence_runs_rightly p q : runs_rightly p -> runs_rightly q -> runs_rightly (AndThen p q).
  Proof.
    intros Hp Hq busy exempt unknowns s Hbusy Hs Hrunning Haccepted. eapply wp_then, wp_weaken.
    { apply (Hp busy exempt unknowns); auto. apply (eventually_so _ _ Haccepted).
      intros n (known & ? & Hpasses).
      exists known. split; [easy | exact (passes_first _ _ _ Hpasses)]. }
    intros t Ht [Hrunning' Hfirst]. eapply wp_weaken.
    { apply (Hq busy exempt unknowns); auto.
      apply (eventually_so _ _ (eventually_both _ _ Haccepted Hfirst)).
      intros n [(known & Hknown & Hpasses) Hyields].
      exact (passes_bind _ _ _ _ Hpasses (Hyields _ Hknown)). }
    intros u _ [? Hsecond]. split; [easy|].
    apply (eventually_so _ _ (eventually_both _ _ Hfirst Hsecond)).
    intros n [H1 H2] W known Hknown. exact (yields_bind _ _ _ _ _ (H1 _ Hknown) H2).
  Qed.

  Lemma test_runs_rightly g yes no :
    runs_rightly yes -> runs_rightly no -> runs_rightly (Test g yes no).
  Proof.
    intros Hyes Hno busy exempt unknowns s Hbusy Hs Hrunning Haccepted.
    pose proof Hrunning as [Hstore _].
    assert (Hchosen : runs_rightly (if holds s g then yes else no)) by now destruct holds.
    apply (wp_branch _ _ _ _ _ _ _ eq_refl).
    replace (if holds s g then _ else _) with (code_of_plan (if holds s g then yes else no))
      by now destruct holds.
    eapply wp_weaken; [apply (Hchosen busy exempt unknowns); auto|].
    - apply (eventually_so _ _ Haccepted). intros n (known & Hknown & Hpasses). exists known.
      split; [easy|].
      destruct (passes_bind _ _ _ _ Hpasses (ask_test_yields _ Hs Hstore Hknown g)) as (? & <- & ?).
      now destruct holds.
    - intros t _ [? Htransfers]. split; [easy|]. apply (eventually_so _ _ Htransfers).
      intros n Hyields W known Hknown.
      apply (yields_bind _ _ _ _ _ (ask_test_yields _ Hs Hstore Hknown g)). intros ? <-.
      destruct holds; now apply Hyields.
  Qed.

  Lemma reject_runs_rightly : runs_rightly Reject.
  Proof.
    intros busy exempt unknowns s _ _ Hrunning _. apply wp_framed. cbn [code_of_plan]. step.
    intros Hframed. split; [easy|].
    apply always_eventually. intros n W known Hknown. apply yields_provided. intros _ _ Hsome.
    apply yields_give, describe_cons; [|now apply (describe_surviving _ Reject _ s)].
    apply (store_newest (proj1 Hrunning)). now destruct literals.
  Qed.

  Lemma if_rejected_runs_rightly p : runs_rightly p -> runs_rightly (IfRejected p).
  Proof.
    intros Hp busy exempt unknowns s Hbusy Hs Hrunning Haccepted. cbn [code_of_plan].
    assert (Hraised : forall W known, describe W known s -> is_raised known = true ->
      is_defined (graph s Rejected []) = true).
    { intros W known Hknown ([] & ?%Hknown & ?)%existsb_exists; easy. }
    destruct (graph s Rejected []) eqn:E; step.
    - apply wp_then, wp_framed. step. intros Hframed. set (t := spend _ _ _) in *. apply wp_closed.
      intros Ht.
      assert (Hcleared : forall W known, describe W known s ->
        describe W (not_rejected :: surviving (Clear Rejected) known) t).
      { intros.
        apply describe_cons; [easy | now apply (describe_surviving _ (Clear Rejected) _ s)]. }
      eapply wp_weaken; [apply (Hp busy exempt unknowns); auto|].
      + apply (eventually_so _ _ Haccepted). intros n (known & Hknown & Hpasses).
        cbn [execute] in Hpasses. destruct (is_raised known); [cbn; eauto|].
        apply passes_provided in Hpasses as [(_ & _ & ?%(calm_right _ Hknown)) _]. congruence.
      + intros u _ [? Htransfers]. split; [easy|]. apply (eventually_so _ _ Htransfers).
        intros n Hyields W known Hknown.
        cbn [execute]. destruct (is_raised known); [now apply Hyields, Hcleared|].
        apply yields_provided. intros _ _ ?%(calm_right _ Hknown). congruence.
    - step. split; [easy|]. apply always_eventually. intros n W known Hknown. cbn [execute].
      destruct (is_raised known) eqn:Hflag; [now apply (Hraised _ _ Hknown) in Hflag|].
      apply yields_provided. intros. now apply yields_give.
  Qed.

  (** A body that passes the comparison leaves the value of the equations in its target. *)
  Lemma compared_yields n unknowns exempt body target f us vs t :
    let W := World D n unknowns in
    closed t -> Store exempt t -> Forall2 (denotes W) us vs ->
    yields W body (fun known => describe W known t) ->
    yields W (compared D body target f us) (fun one =>
      describe W (fst one) t /\ relate (denotes W) (snd one) (meaning D (S n) f vs) /\
      eval t target = option_map Stored (meaning D (S n) f vs)).
  Proof.
    intros W Ht Hstore Hus Hbody. apply (yields_bind _ _ _ _ _ Hbody). intros known Hknown.
    apply (yields_bind _ _ _ _ _ (read_yields _ Ht Hstore Hknown target)).
    intros content (v & -> & Hv)%stands_for_value.
    apply (yields_bind _ _ _ _ _ (unfold_call_right f _ _ Hus)). intros result Hresult.
    apply yields_provided. intros ? Htrue Hsame. apply yields_give.
    now rewrite <- (same_result_right _ _ _ _ _ _ Hsame Htrue Hv Hresult).
  Qed.

  (** The target's node does not depend on the depth, so the call's value settles from some depth
      on. *)
  Lemma call_runs_rightly how f ts target body :
    runs_rightly body -> runs_rightly (Call how f ts target body).
  Proof.
    intros Hbody busy exempt unknowns s Hbusy Hs Hrunning Haccepted.
    pose proof Hrunning as [Hstore _].
    destruct (eventually_once _ Haccepted) as (depth & known & Hknown & Hpasses).
    destruct (passes_bind _ _ _ _ Hpasses (read_all_yields _ Hs Hstore Hknown ts))
      as (us & (vs & Hvs & _) & _).
    clear dependent known. clear us.
    assert (Hcompared : eventually (fun n => let W := World D n unknowns in exists known us,
              describe W known s /\ Forall2 (denotes W) us vs /\
                passes W (compared D (execute D busy body known) target f us))).
    { apply (eventually_so _ _ Haccepted). intros n (known & Hknown & Hpasses).
      destruct (passes_bind _ _ _ _ Hpasses (read_all_known _ Hs Hstore Hknown _ _ Hvs))
        as (us & ? & Hrest).
      exists known, us. conjuncts. destruct how; [exact (passes_first _ _ _ Hrest)|].
      apply passes_provided in Hrest as [(facts & ? & E) _]. eexists facts, _. eauto. }
    apply wp_framed. eapply wp_weaken; [apply (Hbody busy exempt unknowns); auto|].
    { apply (eventually_so _ _ Hcompared). intros n (known & us & ? & _ & Hpasses).
      exists known. split; [easy | exact (passes_first _ _ _ Hpasses)]. }
    intros t Ht [Hrunning' Htransfers] Hframed. split; [easy|]. pose proof Hrunning' as [Hstore' _].
    assert (Hsettled : eventually (fun n => eval t target = option_map Stored (meaning D n f vs))).
    { apply eventually_later, (eventually_so _ _ (eventually_both _ _ Hcompared Htransfers)).
      intros n [(known & us & Hknown & Hus & Hpasses) Hyields].
      now destruct (passes_yields _ _ _ Hpasses
        (compared_yields _ _ _ _ target f _ _ _ Ht Hstore' Hus (Hyields _ Hknown)))
          as (? & _ & _ & ?). }
    apply (eventually_so _ _ (eventually_both _ _ Hsettled Htransfers)).
    intros n [Htarget Hyields] W known Hknown.
    apply (yields_bind _ _ _ _ _ (read_all_known _ Hs Hstore Hknown _ _ Hvs)). intros us Hus.
    assert (Hcases : yields W (compared D (execute D busy body known) target f us)
                       (fun one => describe W (fst one) t /\
                         relate (denotes W) (snd one) (call W f vs))).
    { apply (yields_weaken _ _ _ _
        (compared_yields _ _ _ _ target f _ _ _ Ht Hstore' Hus (Hyields _ Hknown))).
      intros one (? & ? & E).
      split; [easy|]. replace (call W f vs) with (meaning D (S n) f vs); [easy|].
      rewrite E in Htarget. change (call W f vs) with (meaning D n f vs).
      destruct (meaning D (S n) f vs), (meaning D n f vs); cbn in Htarget; congruence. }
    destruct how as [|expected].
    - apply (yields_bind _ _ _ _ _ Hcases). intros one []. apply yields_assuming; cbn; eauto.
    - apply yields_provided. intros facts Htrue E.
      destruct (Hcases _ _ Htrue E)
        as (one & ? & [Hcalm Hmeets]%andb_true_iff & _ & Hafter & Hresult).
      apply (yields_bind _ _ _ _ _
        (outcome_yields _ _ _ _ _ Hus (meets_right _ _ _ _ Hmeets Hresult))).
      intros result ?.
      apply yields_give. repeat apply describe_cons; [| |eapply describe_surviving; eauto]; cbn.
      + rewrite Htarget. now apply stands_for_stored.
      + now rewrite (calm_right _ Hafter Hcalm).
  Qed.
End Execution.
