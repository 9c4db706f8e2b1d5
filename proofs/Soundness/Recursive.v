(** Some functions of one or two numbers are primitive recursive: those that the bounds on a run are
    built from. *)

From Prstv Require Import Statement.Time Soundness.Runs.
Set Default Goal Selector "!".

Definition unary (f : nat -> nat) : Prop := exists t, forall n, value_at t [n] = f n.
Definition binary (f : nat -> nat -> nat) : Prop := exists t, forall m n, value_at t [m; n] = f m n.

Lemma unary_same f g : unary f -> (forall n, f n = g n) -> unary g.
Proof. intros [t Ht] Hsame. exists t. intros n. now rewrite Ht. Qed.

Lemma binary_same f g : binary f -> (forall m n, f m n = g m n) -> binary g.
Proof. intros [t Ht] Hsame. exists t. intros m n. now rewrite Ht. Qed.

Lemma unary_identity : unary (fun n => n).
Proof. now exists (Projection 0). Qed.

Lemma unary_successor : unary S.
Proof. now exists Successor. Qed.

Lemma unary_predecessor : unary pred.
Proof. exists (Recurrence Zero (Projection 0)). now intros [|n]. Qed.

Lemma unary_composition f g : unary f -> unary g -> unary (fun n => f (g n)).
Proof.
  intros [tf Hf] [tg Hg]. exists (Composition tf [tg]). intros n. cbn. now rewrite Hg, Hf.
Qed.

Lemma unary_constant k : unary (fun _ => k).
Proof.
  induction k as [|k IH]; [now exists Zero | exact (unary_composition _ _ unary_successor IH)].
Qed.

Lemma unary_operation h f g : binary h -> unary f -> unary g -> unary (fun n => h (f n) (g n)).
Proof.
  intros [th Hh] [tf Hf] [tg Hg]. exists (Composition th [tf; tg]). intros n. cbn.
  now rewrite Hf, Hg, Hh.
Qed.

Lemma binary_iteration f : unary f -> binary (fun times n => Nat.iter times f n).
Proof.
  intros [t Ht]. exists (Recurrence (Projection 0) (Composition t [Projection 1])).
  intros times n. induction times as [|times IH]; [reflexivity|].
  cbn in IH |- *. now rewrite IH, Ht.
Qed.

Lemma binary_sum : binary Nat.add.
Proof.
  apply (binary_same _ _ (binary_iteration _ unary_successor)).
  intros m n. induction m as [|m IH]; [reflexivity | exact (f_equal S IH)].
Qed.

Lemma binary_product : binary Nat.mul.
Proof.
  destruct binary_sum as [t Ht].
  exists (Recurrence Zero (Composition t [Projection 2; Projection 1])).
  intros m n. induction m as [|m IH]; [reflexivity|]. cbn in IH |- *. now rewrite IH, Ht.
Qed.

Lemma unary_maximum f g : unary f -> unary g -> unary (fun n => max (f n) (g n)).
Proof.
  intros Hf Hg.
  assert (Hexcess : binary (fun m n => n - m)).
  { apply (binary_same _ _ (binary_iteration _ unary_predecessor)). intros m n.
    induction m as [|m IH]; [cbn; lia|].
    change (pred (Nat.iter m pred n) = n - S m). rewrite IH. lia. }
  apply (unary_same (fun n => f n + (g n - f n))); [|lia].
  exact (unary_operation _ _ _ binary_sum Hf (unary_operation _ _ _ Hexcess Hf Hg)).
Qed.

Lemma unary_next : unary (fun n => n + 1).
Proof. exact (unary_operation _ _ _ binary_sum unary_identity (unary_constant 1)). Qed.
