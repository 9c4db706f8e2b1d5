(** One test of equality, [==], for every type that the proof compares.

    Each instance comes with the proof that it decides equality. The tactics at the end split a goal
    on such a test, and read the checks that have passed. *)

From Coq Require Export Lia.
From Prstv Require Export Statement.Terms Logic.Selectors.

Global Generalizable Variables X Y.

Class Comparable (X : Type) :=
  { equal : X -> X -> bool; equal_eq : forall x y, equal x y = true <-> x = y }.
Arguments equal : simpl never.
Infix "==" := equal (at level 70).

Lemma equal_spec `{Comparable X} (x y : X) : reflect (x = y) (x == y).
Proof. apply iff_reflect. symmetry. apply equal_eq. Qed.

Lemma equal_refl `{Comparable X} (x : X) : (x == x) = true.
Proof. now apply equal_eq. Qed.

Lemma equal_neq `{Comparable X} (x y : X) : x <> y -> (x == y) = false.
Proof. now destruct (equal_spec x y). Qed.

(** Lists are compared rightly if their items are. *)
Lemma same_list_eq {X} (same : X -> X -> bool) xs :
  (forall x, In x xs -> forall y, same x y = true <-> x = y) ->
  forall ys, same_list same xs ys = true <-> xs = ys.
Proof.
  induction xs as [|x xs IH]; intros Hsame [|y ys]; cbn; try easy.
  rewrite andb_true_iff, Hsame, IH by auto with datatypes. intuition congruence.
Qed.

#[export] Instance nat_comparable : Comparable nat := { equal_eq := Nat.eqb_eq }.
#[export] Instance string_comparable : Comparable string := { equal_eq := String.eqb_eq }.

#[export, refine] Instance list_comparable `{Comparable X} : Comparable (list X) :=
  { equal := same_list equal }.
Proof. abstract (intros; apply same_list_eq; intros; apply equal_eq). Defined.

#[export, refine] Instance option_comparable `{Comparable X} : Comparable (option X) :=
  { equal a b := match a, b with Some x, Some y => x == y | None, None => true
      | _, _ => false end }.
Proof. abstract (intros [x|] [y|]; rewrite ?equal_eq; intuition congruence). Defined.

#[export, refine] Instance pair_comparable `{Comparable X, Comparable Y} : Comparable (X * Y) :=
  { equal a b := (fst a == fst b) && (snd a == snd b) }.
Proof.
  abstract (intros [] []; rewrite andb_true_iff, !equal_eq; cbn; intuition congruence).
Defined.

Lemma same_constructor_eq c d : same_constructor c d = true <-> c = d.
Proof.
  destruct c, d. unfold same_constructor. cbn.
  rewrite <- andb_lazy_alt, !andb_true_iff, !String.eqb_eq.
  rewrite same_list_eq by (intros; apply String.eqb_eq). intuition congruence.
Qed.
#[export] Instance constructor_comparable : Comparable constructor :=
  { equal_eq := same_constructor_eq }.

(** Induction on a term, with the hypothesis for each of its arguments. *)
Lemma value_induction (P : value -> Prop) :
  (forall c vs, (forall v, In v vs -> P v) -> P (Node c vs)) -> forall v, P v.
Proof.
  intros step. fix IH 1. intros [c vs]. apply step.
  apply Forall_forall. induction vs; constructor; [apply IH | assumption].
Qed.

Lemma same_value_eq v : forall w, same_value v w = true <-> v = w.
Proof.
  induction v as [c vs IH] using value_induction. intros [d ws]. cbn.
  rewrite andb_true_iff, same_constructor_eq, same_list_eq by exact IH. intuition congruence.
Qed.
#[export] Instance value_comparable : Comparable value := { equal_eq := same_value_eq }.

Definition member `{Comparable X} (x : X) (l : list X) : bool := existsb (equal x) l.
Arguments member : simpl never.

Lemma member_iff `{Comparable X} (x : X) l : member x l = true <-> In x l.
Proof.
  unfold member. rewrite existsb_exists. split.
  - now intros (y & ? & ->%equal_eq).
  - exists x. now rewrite equal_refl.
Qed.

Lemma member_spec `{Comparable X} (x : X) l : reflect (In x l) (member x l).
Proof. apply iff_reflect. symmetry. apply member_iff. Qed.

Lemma member_false `{Comparable X} (x : X) l : member x l = false <-> ~ In x l.
Proof. destruct (member_spec x l); intuition congruence. Qed.

Fixpoint distinct `{Comparable X} (l : list X) : bool :=
  match l with [] => true | x :: l => negb (member x l) && distinct l end.

Lemma distinct_NoDup `{Comparable X} (l : list X) : distinct l = true -> NoDup l.
Proof.
  induction l as [|x l IH]; cbn; [constructor|].
  intros [?%negb_true_iff%member_false ?]%andb_true_iff. constructor; auto.
Qed.

(** Splits the goal on one test of equality or membership in it. *)
Ltac split_test :=
  match goal with
  | |- context [?x == ?y] =>
      let E := fresh "E" in destruct (equal_spec x y) as [E|E]; [try (injection E; intros); subst |]
  | |- context [member ?x ?l] => destruct (member_spec x l)
  end.

Ltac split_tests := repeat (split_test; cbn [andb orb negb]; try congruence).

(** Turns the hypotheses that a check has passed into propositions. *)
Ltac checked :=
  repeat match goal with
  | H : _ && _ = true |- _ => apply andb_true_iff in H as []
  | H : _ || _ = false |- _ => apply orb_false_iff in H as []
  | H : negb _ = true |- _ => apply negb_true_iff in H
  | H : (_ == _) = true |- _ => apply equal_eq in H
  | H : member _ _ = true |- _ => apply member_iff in H
  | H : member _ _ = false |- _ => apply member_false in H
  | H : distinct _ = true |- _ => apply distinct_NoDup in H
  | H : forallb _ _ = true |- _ => rewrite forallb_forall in H
  end.

(** Proves that a conjunction, under its name, implies one of its parts. *)
Ltac project := let H := fresh in intros H; red in H; decompose [and] H; assumption.
