(** The fast-growing hierarchy, and how many passes a tower of loops allows. The numbers here are
    far too large to compute, so each comparison counts the applications of one function that it
    takes to pass a number. A sum or a product takes one more than its parts, and a power two. *)

From Coq Require Import Lia.
From Prstv Require Import Statement.Terms.
Set Default Goal Selector "!".

Fixpoint F (k n : nat) : nat := match k with 0 => S n | S k => Nat.iter (S n) (F k) n end.

(** A tower of so many levels, whose outermost has at least N + 8 units of fuel, allows this many
    passes. *)
Definition allowance (levels N : nat) : nat := Nat.iter (N + 9) (F (levels - 2)) 0.

(** A constant has height 1. *)
Fixpoint height (v : value) : nat := S (list_max (map height (arguments v))).

(** * Iteration *)

Lemma iterate_next {X} (g : X -> X) i x : Nat.iter (S i) g x = g (Nat.iter i g x).
Proof. reflexivity. Qed.

Lemma iterate_sum {X} (g : X -> X) i j x : Nat.iter (i + j) g x = Nat.iter i g (Nat.iter j g x).
Proof. induction i as [|i IH]; [reflexivity | exact (f_equal g IH)]. Qed.

Record grows (g : nat -> nat) : Prop := {
  grows_above : forall n, n < g n;
  grows_in_order : forall m n, m <= n -> g m <= g n }.

Lemma iterate_above g i n : grows g -> i + n <= Nat.iter i g n.
Proof.
  intros Hg. induction i as [|i IH]; [reflexivity|].
  rewrite iterate_next. pose proof (grows_above g Hg (Nat.iter i g n)). lia.
Qed.

Lemma iterate_in_order g i j m n : grows g -> i <= j -> m <= n -> Nat.iter i g m <= Nat.iter j g n.
Proof.
  intros Hg Hij Hmn. replace j with (j - i + i) by lia. rewrite iterate_sum.
  transitivity (Nat.iter i g n).
  - clear Hij. induction i as [|i IH]; [exact Hmn | exact (grows_in_order g Hg _ _ IH)].
  - pose proof (iterate_above g (j - i) (Nat.iter i g n) Hg). lia.
Qed.

(** * The hierarchy *)

Lemma F_next k n : F (S k) n = Nat.iter (S n) (F k) n.
Proof. reflexivity. Qed.

Lemma F_grows k : grows (F k).
Proof.
  induction k as [|k IH]; split.
  - intros n. cbn. lia.
  - intros m n H. cbn. lia.
  - intros n. rewrite F_next. pose proof (iterate_above (F k) (S n) n IH). lia.
  - intros m n H. rewrite !F_next. apply iterate_in_order; [exact IH | lia | exact H].
Qed.

Lemma F_above k n : n < F k n.
Proof. apply grows_above, F_grows. Qed.

Lemma F_in_order j k m n : j <= k -> m <= n -> F j m <= F k n.
Proof.
  intros Hjk Hmn. induction Hjk as [|k _ IH]; [exact (grows_in_order _ (F_grows j) _ _ Hmn)|].
  rewrite IH, F_next. apply (iterate_in_order (F k) 1); [apply F_grows | lia | lia].
Qed.

Lemma F_1 n : F 1 n = 2 * n + 1.
Proof.
  assert (H : forall i, Nat.iter i (F 0) n = i + n).
  { induction i as [|i IH]; [reflexivity | exact (f_equal S IH)]. }
  rewrite F_next, H. lia.
Qed.

Lemma F_2 n : S (F 2 n) = 2 * 2 ^ n * S n.
Proof.
  rewrite <- Nat.pow_succ_r', F_next. generalize (S n) at 1 2 as i.
  induction i as [|i IH]; [cbn; lia|]. rewrite iterate_next, F_1, Nat.pow_succ_r'. lia.
Qed.

Lemma F_outgrows k n : 2 <= k -> 2 * n <= F k n /\ n * n < F k n /\ 2 ^ n <= F k n.
Proof.
  intros Hk. pose proof (F_in_order 2 k n n Hk (le_n n)) as Hle. pose proof (F_2 n) as Heq.
  pose proof (Nat.pow_gt_lin_r 2 n (le_n 2)) as Hpow.
  revert Hle Heq Hpow. generalize (F 2 n), (2 ^ n). nia.
Qed.

(** * Counting applications *)

Definition rung (k start i : nat) : nat := Nat.iter i (F k) start.

Lemma rung_next k start i : rung k start (S i) = F k (rung k start i).
Proof. reflexivity. Qed.

Lemma below_later_rung k start i j x : x <= rung k start i -> i <= j -> x <= rung k start j.
Proof. intros -> H. apply iterate_in_order; [apply F_grows | exact H | reflexivity]. Qed.

Section Rungs.
  Variables k start i x y : nat.
  Hypothesis Hk : 2 <= k.
  Hypothesis Hx : x <= rung k start i.
  Hypothesis Hy : y <= rung k start i.

  Lemma sum_below_rung : x + y <= rung k start (S i).
  Proof. rewrite rung_next. destruct (F_outgrows k (rung k start i) Hk) as (H & _). lia. Qed.

  Lemma product_below_rung : x * y < rung k start (S i).
  Proof.
    rewrite rung_next. destruct (F_outgrows k (rung k start i) Hk) as (_ & H & _).
    pose proof (Nat.mul_le_mono _ _ _ _ Hx Hy). lia.
  Qed.

  Lemma power_below_rung : x ^ y <= rung k start (S (S i)).
  Proof.
    rewrite rung_next. destruct (F_outgrows k (rung k start (S i)) Hk) as (_ & _ & <-).
    transitivity ((2 ^ x) ^ y).
    - apply Nat.pow_le_mono_l, Nat.lt_le_incl, Nat.pow_gt_lin_r, le_n.
    - rewrite <- Nat.pow_mul_r.
      apply Nat.pow_le_mono_r; [discriminate | apply Nat.lt_le_incl, product_below_rung].
  Qed.
End Rungs.

(** F 3 takes 0 to 1, and 1 to 2047. *)
Lemma third_rung k bits : 3 <= k -> bits <= 1000 -> 2 ^ bits <= rung k 0 3.
Proof.
  intros Hk Hbits. rewrite rung_next.
  destruct (F_outgrows k (rung k 0 2)) as (_ & _ & <-); [lia|].
  apply Nat.pow_le_mono_r; [discriminate|]. rewrite Hbits. transitivity (F 3 1).
  - apply Nat.leb_le. vm_compute. reflexivity.
  - rewrite !rung_next. apply F_in_order; [exact Hk | apply F_above].
Qed.

(** The passes of a run whose calls nest no deeper than the given rung. *)
Lemma passes_within_allowance levels N K depth :
  5 <= levels -> K <= 2 ^ 64 -> depth <= rung (levels - 2) 0 (6 + N) ->
  K ^ (depth + K) <= allowance levels N.
Proof.
  intros Hlevels. assert (Hk : 3 <= levels - 2) by lia. assert (Hk2 : 2 <= levels - 2) by lia.
  assert (Hsmall : forall j, 2 ^ 64 <= rung (levels - 2) 0 (3 + j)).
  { intros j. apply (below_later_rung _ _ 3); [apply third_rung|]; lia. }
  intros HK Hdepth. unfold allowance. rewrite (Nat.add_comm N 9).
  apply (power_below_rung (levels - 2) 0 (7 + N)); [exact Hk2 | |].
  - exact (Nat.le_trans _ _ _ HK (Hsmall (4 + N))).
  - apply (sum_below_rung _ _ (6 + N)); [exact Hk2 | exact Hdepth |].
    exact (Nat.le_trans _ _ _ HK (Hsmall (3 + N))).
Qed.

(** Every tower that the translator writes outlasts every run that could be made. *)
Theorem feasible_within_allowance levels N K depth :
  5 <= levels -> K <= 2 ^ 64 -> depth <= 2 ^ 1000 -> K ^ (depth + K) <= allowance levels N.
Proof.
  intros Hlevels HK Hdepth. apply passes_within_allowance; [exact Hlevels | exact HK |].
  apply (Nat.le_trans _ _ _ Hdepth). clear HK Hdepth.
  apply (below_later_rung _ _ 3); [apply third_rung; [lia | apply le_n] | lia].
Qed.
