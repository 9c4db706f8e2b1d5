(** Every program of STV runs in primitive recursive time (§6.3).

    The bound b_P is primitive recursive. A loop on a structure of size n makes at most n + 1
    passes, and each starts on a structure within b_P(n). That gives the bound [time]. *)

From Prstv Require Import Statement.Time Soundness.Runs Soundness.Bound Soundness.Recursive.
Set Default Goal Selector "!".

(** A bound on the steps of [P], from a structure of size at most [n]. *)
Fixpoint time (P : program) (n : nat) : nat :=
  match P with
  | Skip => 0
  | Revise _ => 1
  | Seq P Q => time P n + time Q (bound P n)
  | If _ P Q => S (max (time P n) (time Q n))
  | Do _ _ body => S ((n + 1) * S (time body (bound P n)))
  end.

Lemma bound_is_primitive_recursive P : unary (bound P).
Proof.
  induction P as [|r|P IHP Q IHQ|g P IHP Q IHQ|g variant body IH].
  - exact unary_identity.
  - destruct r as [[? []] ?|?|[? []]|?|[? []]|?|[? []] ?];
      first [exact unary_identity | exact unary_next].
  - exact (unary_composition _ _ IHQ IHP).
  - exact (unary_maximum _ _ IHP IHQ).
  - exact (unary_operation _ _ _ (binary_iteration _ IH) unary_next unary_identity).
Qed.

Lemma time_is_primitive_recursive P : unary (time P).
Proof.
  induction P as [|r|P IHP Q IHQ|g P IHP Q IHQ|g variant body IH].
  - exact (unary_constant 0).
  - exact (unary_constant 1).
  - pose proof (unary_composition _ _ IHQ (bound_is_primitive_recursive P)) as Hsecond.
    exact (unary_operation _ _ _ binary_sum IHP Hsecond).
  - exact (unary_composition _ _ unary_successor (unary_maximum _ _ IHP IHQ)).
  - pose proof (unary_composition _ _ IH (bound_is_primitive_recursive (Do g variant body))) as H.
    apply (unary_composition _ _ unary_successor) in H.
    apply (unary_operation _ _ _ binary_product unary_next) in H.
    exact (unary_composition _ _ unary_successor H).
Qed.

Lemma run_is_a_run fuel : forall P S final events,
  run fuel P S = Some (final, events) -> runs P S final events.
Proof.
  induction fuel as [|fuel IH]; intros P S final events Hrun; [discriminate|].
  destruct P as [|r|P Q|g P Q|g variant body]; cbn [run] in Hrun.
  - injection Hrun as <- <-. constructor.
  - injection Hrun as <- <-. constructor.
  - destruct (run fuel P S) as [[S1 first]|] eqn:Hfirst; [|discriminate].
    destruct (run fuel Q S1) as [[S2 second]|] eqn:Hsecond; [|discriminate].
    injection Hrun as <- <-. econstructor; eauto.
  - constructor. auto.
  - destruct (satisfies S g) eqn:Hguard; [|injection Hrun as <- <-; now constructor].
    destruct (run fuel body S) as [[S1 pass]|] eqn:Hpass; [|discriminate].
    destruct (run fuel _ S1) as [[S2 later]|] eqn:Hlater; [|discriminate].
    injection Hrun as <- <-. econstructor; eauto.
Qed.

(** There is only one run from [S], so it is the one that [halts] bounds. *)
Lemma run_within_bound fuel P S final events n :
  obeys_variant_rule P = true -> run fuel P S = Some (final, events) -> size S <= n ->
  size final <= bound P n.
Proof.
  intros Hrule [this Hthis]%run_is_a_run%runs_with_fuel Hsize.
  destruct (halts P Hrule S) as (final' & events' & [that Hthat]%runs_with_fuel & Hwithin & _).
  specialize (Hthis (this + that) ltac:(lia)). rewrite Hthat in Hthis by lia.
  injection Hthis as <- _. pose proof (bound_monotone P _ _ Hsize). lia.
Qed.

Definition within_time (P : program) : Prop :=
  forall fuel S n, size S <= n -> steps fuel P S <= time P n.

Lemma loop_within_time g components body limit :
  only_consumes components body = true -> obeys_variant_rule body = true -> within_time body ->
  forall passes fuel S n,
    count (in_variant components) S < passes -> size S <= n ->
    Nat.iter passes (bound body) n <= limit ->
    steps fuel (Do g (Some components) body) S <= 1 + passes * (1 + time body limit).
Proof.
  intros Hconsumes Hrule Hbody.
  induction passes as [|passes IH]; intros fuel S n Hcount Hsize Hlimit; [lia|].
  destruct fuel as [|fuel]; [apply Nat.le_0_l|]. rewrite Nat.mul_succ_l. cbn [steps].
  destruct (satisfies S g); [|lia].
  assert (Hpass : steps fuel body S <= time body limit).
  { apply Hbody. rewrite Hsize, <- Hlimit. apply (iter_grows _ 0); [apply bound_grows | lia]. }
  destruct (run fuel body S) as [[S1 pass]|] eqn:Hrun; [|lia].
  pose proof (run_consumes _ _ _ _ _ (run_is_a_run _ _ _ _ _ Hrun) Hconsumes) as Hless.
  destruct (may_go_on (Some components) pass); cbn [Nat.b2n] in Hless.
  - rewrite iter_first in Hlimit.
    pose proof (run_within_bound _ _ _ _ _ _ Hrule Hrun Hsize) as Hsize1.
    specialize (IH fuel S1 (bound body n) ltac:(lia) Hsize1 Hlimit). lia.
  - assert (Hlast : steps fuel (If g Skip Skip) S1 <= 1); [|lia].
    destruct fuel as [|[|fuel]]; cbn [steps]; [lia | lia | now destruct (satisfies S1 g)].
Qed.

Lemma program_within_time P : obeys_variant_rule P = true -> within_time P.
Proof.
  induction P as [|r|P IHP Q IHQ|g P IHP Q IHQ|g [components|] body IH];
    intros Hrule fuel S n Hsize.
  - now destruct fuel.
  - destruct fuel; cbn; lia.
  - destruct fuel as [|fuel]; [apply Nat.le_0_l|]. apply andb_true_iff in Hrule as [HP HQ].
    cbn [steps time]. apply Nat.add_le_mono; [now apply IHP|].
    destruct (run fuel P S) as [[S1 first]|] eqn:Hrun; [|lia].
    exact (IHQ HQ _ _ _ (run_within_bound _ _ _ _ _ _ HP Hrun Hsize)).
  - destruct fuel as [|fuel]; [apply Nat.le_0_l|]. apply andb_true_iff in Hrule as [HP HQ].
    specialize (IHP HP fuel S n Hsize). specialize (IHQ HQ fuel S n Hsize).
    cbn [steps time]. destruct (satisfies S g); lia.
  - apply andb_true_iff in Hrule as [Hconsumes Hrule].
    pose proof (variant_within_size components S).
    apply (loop_within_time g _ _ _ Hconsumes Hrule (IH Hrule) (n + 1) fuel S n);
      [lia | exact Hsize | reflexivity].
  - discriminate.
Qed.

Theorem primitive_recursive_time : stv_runs_in_primitive_recursive_time.
Proof.
  intros P Hrule. destruct (time_is_primitive_recursive P) as [limit Hlimit].
  exists limit. intros S. split.
  - destruct (soundness P S Hrule) as (fuel & final & events & Hrun & _).
    exists fuel. now rewrite Hrun.
  - intros fuel. rewrite Hlimit. now apply program_within_time.
Qed.
