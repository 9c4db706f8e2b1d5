(** The body of the innermost loop finds the code of the current state, and makes at least one
    pass. It makes several where it unwinds the stack. *)

From Prstv Require Export Machine.Passes.

Section Dispatch.
  Context `{Setting} `{Machine} (first : configuration).
  Hypothesis Hbottom : In bottom literals.
  Hypothesis Hsafe : forall n, after_passes n first <> None.

  Definition reaches (n : nat) (c : configuration) : Prop :=
    exists m, n <= m /\ after_passes m first = Some c.

  (** The machine has made at least [n] passes. *)
  Definition Progress (n : nat) (s : state) : Prop := exists c, reaches n c /\ Mirrors c s.

  Lemma reaches_sooner m n c : m <= n -> reaches n c -> reaches m c.
  Proof. intros Hle (i & Hi & E). exists i. split; [lia | exact E]. Qed.

  Lemma reaches_next n c k :
    reaches n c -> control c = Some k ->
    exists later, perform (script_in states k) c = Some later /\ reaches (S n) later.
  Proof.
    intros (m & Hm & E) Hk. pose proof (Hsafe (m + 1)) as Hnext.
    assert (Hpass : after_passes (m + 1) first = perform (script_in states k) c).
    { rewrite after_passes_add, E. cbn. unfold pass. rewrite Hk. now destruct perform. }
    destruct (perform _ c) as [later|]; [|contradiction].
    exists later. split; [reflexivity|]. exists (m + 1). split; [lia | exact Hpass].
  Qed.

  Lemma progress_halted m n s : Progress m s -> graph s State [] = None -> Progress n s.
  Proof.
    intros (c & (i & _ & E) & Hs) Hhalted. exists c. split; [|exact Hs]. exists (i + n).
    split; [lia|]. rewrite after_passes_add, E. apply after_halting.
    rewrite (mirrors_control _ _ Hs) in Hhalted. now destruct (control c).
  Qed.

  Lemma progress_sooner m n s : m <= n -> Progress n s -> Progress m s.
  Proof. intros Hle (c & Hc & Hs). exists c. eauto using reaches_sooner. Qed.

  Lemma progress_same n s t :
    Progress n s -> (forall m k, of_machine m = true -> graph t m k = graph s m k) -> Progress n t.
  Proof. intros (c & Hc & Hs) Hsame. exists c. eauto using mirrors_same. Qed.

  Lemma expected k c later :
    perform (Expect k) c = Some later ->
    later = c /\ control c = Some k /\ waiting c (top c) = Some k.
  Proof.
    cbn. destruct (_ && _) eqn:E; [|discriminate]. intros [= <-].
    now apply andb_true_iff in E as [?%equal_eq ?%equal_eq].
  Qed.

  Lemma performed_in_turn p q c later :
    perform (Sequence p q) c = Some later ->
    exists middle, perform p c = Some middle /\ perform q middle = Some later.
  Proof. cbn. destruct (perform p c); [eauto | discriminate]. Qed.

  (** A turn of the loop stays in its state, and contracts the variant. *)
  Lemma wp_unwinding k body c later s :
    perform (unwinding k body) c = Some later -> Embodies c s ->
    wp no_deletion (code_of_script (unwinding k body))
       (fun t => control later = Some k /\ Embodies later t /\ consumed [Resume] s t) s.
  Proof.
    intros (c1 & (-> & _)%expected & E)%performed_in_turn Hall.
    apply performed_in_turn in E as (middle & Hbody & E).
    apply performed_in_turn in E as (c2 & (-> & Hcontrol & Hwaiting)%expected & E).
    apply performed_in_turn in E as (c3 & [= <-] & Hpop).
    apply wp_then, wp_idle, wp_then, wp_spent.
    apply (wp_weaken _ _ _ _ _ (wp_script Hbottom _ _ _ _ Hbody Hall)).
    intros t _ [Hstore Ht] Hspent. apply wp_then, wp_idle, wp_then.
    apply (wp_contract _ _ _ _ _ _ true (evals_frame Ht)).
    { now rewrite (mirrors_waiting _ _ Ht), Hwaiting. }
    eapply wp_spent, wp_weaken.
    - apply (wp_script Hbottom Pop _ _ _ Hpop). split; [exact Hstore|].
      apply mirrors_spend, (mirrors_with_waiting Ht None).
    - intros u _ Hu Hmore. split; [|split; [exact Hu|]].
      + cbn in Hpop. destruct (top middle); [discriminate|]. now injection Hpop as <-.
      + exists Resume. split; [now left|]. specialize (Hspent Resume). specialize (Hmore Resume).
        cbn in Hmore. lia.
  Qed.

  Definition Advanced (n : nat) (s : state) : Prop := Store nothing_exempt s /\ Progress n s.

  (** Within the loop, the token of the state lags behind: the machine is really in the state that
      the frame awaits. *)
  Lemma wp_unwind own body k n c s :
    script_in states k = script_in (Unwind own body) k -> control c = Some k -> reaches n c ->
    Embodies c s -> wp no_deletion (code_of_dispatch (Unwind own body)) (Advanced (S n)) s.
  Proof.
    intros Hscript Hcontrol Hc Hall. pose (returned c := with_control (waiting c (top c)) c).
    assert (Hturn : forall n c, reaches n c -> control c = Some k -> exists later,
              perform (unwinding own body) c = Some later /\ reaches (S n) (returned later)).
    { intros m d Hd Hk. destruct (reaches_next _ _ _ Hd Hk) as (next & E & Hnext).
      rewrite Hscript in E. apply performed_in_turn in E as (later & E & [= <-]). eauto. }
    assert (Hown : k = own /\ waiting c (top c) = Some own).
    { destruct (Hturn _ _ Hc Hcontrol) as (later & E & _).
      apply performed_in_turn in E as (? & (_ & ? & ?)%expected & _). split; congruence. }
    destruct Hown as [-> Hwaiting].
    assert (Hsame :
      forall d, control d = Some own -> waiting d (top d) = Some own -> returned d = d).
    { intros [] Hk Hw. unfold returned, with_control. cbn in *. congruence. }
    apply wp_then, (wp_loop _ _ _ (fun t => exists d, control d = Some own /\ Embodies d t /\
      (reaches (S n) (returned d) \/ waiting d (top d) = Some own /\ reaches n d))); [eauto 7 | |];
      intros t Ht (d & Hd & [Hstore Hmirrors] & Hreaches);
      rewrite (holds_is_state Ht Hstore _ _ own (eval_resume Hmirrors)).
    - intros Hagain%equal_eq. destruct (Hturn n d) as (later & E & Hlater); [|exact Hd|].
      { destruct Hreaches as [Hnext|[_ Hnow]]; [|exact Hnow]. rewrite Hsame in Hnext by assumption.
        apply (reaches_sooner n (S n)); [lia | exact Hnext]. }
      apply (wp_weaken _ _ _ _ _ (wp_unwinding _ _ _ _ _ E (conj Hstore Hmirrors))).
      intros u _ (Hstays & Hu & Hconsumed). split; [exists later|]; auto.
    - intros Hover. destruct Hreaches as [Hnext|[Hagain _]].
      + apply (wp_weaken _ _ _ _ _ (wp_script Hbottom Return d _ _ eq_refl (conj Hstore Hmirrors))).
        intros u _ [Hu Hfinal]. split; [exact Hu | now exists (returned d)].
      + now rewrite Hagain, equal_refl in Hover.
  Qed.

  Theorem wp_dispatch n s :
    Store nothing_exempt s -> Progress n s -> is_defined (graph s State []) = true ->
    wp no_deletion (code_of_dispatch states) (Advanced (S n)) s.
  Proof.
    intros Hstore (c & Hc & Hs). pose proof (mirrors_control _ _ Hs) as Hstate. rewrite Hstate.
    destruct (control c) as [k|] eqn:Hk; [intros _|discriminate]. apply wp_closed. intros Hclosed.
    generalize (eq_refl (script_in states k)). generalize states at 2 3 as tree.
    induction tree as [p|own body|own yes IHyes no IHno|b yes IHyes no IHno]; intros Hscript.
    - destruct (reaches_next _ _ _ Hc Hk) as (later & E & Hlater). rewrite Hscript in E.
      apply (wp_weaken _ _ _ _ _ (wp_script Hbottom _ _ _ _ E (conj Hstore Hs))).
      intros t _ [Ht Hmirrors]. split; [exact Ht | now exists later].
    - exact (wp_unwind _ _ _ _ _ _ Hscript Hk Hc (conj Hstore Hs)).
    - apply wp_branch with (b := k == own).
      + exact (holds_is_state Hclosed Hstore State (Some k) own Hstate).
      + cbn [script_in] in Hscript. destruct (k == own); auto.
    - apply wp_branch with (b := member (b, k) bits).
      + cbn. rewrite Hstate. apply Hs.
      + cbn [script_in] in Hscript. destruct (member (b, k) bits); auto.
  Qed.
End Dispatch.
