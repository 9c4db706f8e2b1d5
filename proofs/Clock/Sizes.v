(** The sizes of terms, and linear forms over them. A form is a list of coefficients, and one that
    ends early has zeros for the rest. The coefficients are binary, since a numeral can be large. *)

From Coq Require Import Lia.
From Prstv Require Import Statement.Equations.
Set Default Goal Selector "!".

(** The number of constructors that a term is written with. *)
Fixpoint term_size (v : value) : nat := S (list_sum (map term_size (arguments v))).

Definition total_size (vs : list value) : nat := list_sum (map term_size vs).

Lemma size_of_node c vs : term_size (Node c vs) = S (total_size vs).
Proof. reflexivity. Qed.

Lemma total_size_cons v vs : total_size (v :: vs) = term_size v + total_size vs.
Proof. reflexivity. Qed.

Lemma size_of_numeral zero successor n : term_size (numeral zero successor n) = S (N.to_nat n).
Proof.
  unfold numeral. rewrite N2Nat.inj_iter. induction (N.to_nat n) as [|i IH]; [reflexivity|].
  rewrite <- (Nat.add_0_r (S i)) at 2. exact (f_equal (fun size => S (size + 0)) IH).
Qed.

(** * Induction through lists of parts *)

Definition for_each {X} {P : X -> Prop} (one : forall x, P x) : forall xs, Forall P xs :=
  fix each xs :=
    match xs with [] => Forall_nil P | x :: xs => Forall_cons x (one x) (each xs) end.

Lemma value_by_parts (P : value -> Prop) :
  (forall c vs, Forall P vs -> P (Node c vs)) -> forall v, P v.
Proof. intros H. fix IH 1. intros [c vs]. exact (H c vs (for_each IH vs)). Qed.

Lemma pattern_by_parts (P : pattern -> Prop) :
  (forall x, P (Bind x)) -> P Wildcard -> (forall c ps, Forall P ps -> P (Shape c ps)) ->
  forall p, P p.
Proof.
  intros Hbind Hwild Hshape. fix IH 1.
  intros [x| |c ps]; [apply Hbind | exact Hwild | exact (Hshape c ps (for_each IH ps))].
Qed.

Lemma expression_by_parts (P : expression -> Prop) :
  (forall x, P (Use x)) ->
  (forall c es, Forall P es -> P (Construct c es)) ->
  (forall zero successor n, P (Numeral zero successor n)) ->
  (forall f es, Forall P es -> P (Apply f es)) ->
  (forall x e rest, P e -> P rest -> P (LetIn x e rest)) ->
  (forall l how r yes no, P l -> P r -> P yes -> P no -> P (IfThen l how r yes no)) ->
  forall e, P e.
Proof.
  intros Huse Hconstruct Hnumeral Happly Hlet Hif. fix IH 1.
  intros [x|c es|zero successor n|f es|x e rest|l how r yes no].
  - apply Huse.
  - exact (Hconstruct c es (for_each IH es)).
  - apply Hnumeral.
  - exact (Happly f es (for_each IH es)).
  - apply Hlet; apply IH.
  - apply Hif; apply IH.
Qed.

(** Takes apart the first [let?] of the hypothesis [H], which says that the whole is defined. *)
Tactic Notation "defined" hyp(H) "as" ident(v) ident(Hv) :=
  match type of H with
  | match ?part with Some _ => _ | None => _ end = _ =>
      destruct part as [v|] eqn:Hv; [|discriminate H]
  end.

Lemma assigned_is_in {X} x (table : list (string * X)) found :
  assigned x table = Some found -> In (x, found) table.
Proof.
  induction table as [|[y other] table IH]; [discriminate|]. cbn [assigned].
  destruct (String.eqb_spec x y) as [->|_]; [intros [= ->]; left; reflexivity | right; auto].
Qed.

(** The library's name for this differs between versions. *)
Lemma length_of_map {X Y} (f : X -> Y) xs : length (map f xs) = length xs.
Proof. induction xs as [|x xs IH]; [reflexivity | exact (f_equal S IH)]. Qed.

(** * What a pattern tells of a size *)

Fixpoint pattern_size (p : pattern) : nat :=
  match p with Shape _ ps => S (list_sum (map pattern_size ps)) | _ => 1 end.

Fixpoint pattern_variables (p : pattern) : list string :=
  match p with Bind x => [x] | Wildcard => [] | Shape _ ps => flat_map pattern_variables ps end.

(** A variable counts as 1 in its pattern. Its excess is the rest of its value's size. *)
Definition excesses (env : environment) : list nat :=
  map (fun '(_, v) => total_size (arguments v)) env.

(** A match binds the pattern's variables in order, and accounts for part of the term's size. *)
Definition accounts_for_size (p : pattern) : Prop :=
  forall v env, matches p v = Some env ->
    map fst env = pattern_variables p /\ pattern_size p + list_sum (excesses env) <= term_size v.

Lemma patterns_account_if ps : Forall accounts_for_size ps ->
  forall vs env, match_all matches ps vs = Some env ->
    map fst env = flat_map pattern_variables ps /\
    list_sum (map pattern_size ps) + list_sum (excesses env) <= total_size vs.
Proof.
  induction 1 as [|p ps Hp _ IH]; intros [|v vs] env H; try discriminate H; cbn in H.
  - injection H as <-. split; reflexivity.
  - defined H as first Hfirst. defined H as rest Hrest. injection H as <-.
    destruct (Hp _ _ Hfirst) as [Hnames Hsize], (IH _ _ Hrest) as [Hnames' Hsize'].
    unfold excesses in *. rewrite !map_app, list_sum_app, total_size_cons, Hnames, Hnames'.
    split; [reflexivity|]. unfold list_sum in *. cbn [map fold_right]. lia.
Qed.

Lemma pattern_accounts p : accounts_for_size p.
Proof.
  induction p as [x| |c ps IH] using pattern_by_parts; intros [d vs] env H; cbn in H.
  - injection H as <-. split; [reflexivity|]. rewrite size_of_node.
    change (1 + (total_size vs + 0) <= S (total_size vs)). lia.
  - injection H as <-. split; [reflexivity|]. rewrite size_of_node. cbn [pattern_size]. cbn. lia.
  - destruct (same_constructor d c); [|discriminate H].
    destruct (patterns_account_if ps IH _ _ H) as [Hnames Hsize]. split; [exact Hnames|].
    rewrite size_of_node. cbn [pattern_size]. lia.
Qed.

Lemma matched_sizes ps vs env x v :
  match_all matches ps vs = Some env -> assigned x env = Some v -> term_size v <= S (total_size vs).
Proof.
  intros H Hx. destruct (patterns_account_if ps (for_each pattern_accounts ps) _ _ H) as [_ Hsize].
  enough (term_size v <= S (list_sum (excesses env))) by lia. clear H Hsize.
  induction env as [|[y w] env IH]; [discriminate Hx|]. cbn [assigned] in Hx.
  change (term_size v <= S (total_size (arguments w) + list_sum (excesses env))).
  destruct (String.eqb x y).
  - injection Hx as ->. destruct v as [c ws]. rewrite size_of_node. cbn [arguments]. lia.
  - specialize (IH Hx). lia.
Qed.

(** * Linear forms *)

Definition form := list N.

Fixpoint value_at (point : list nat) (a : form) : nat :=
  match a, point with
  | k :: a, x :: point => N.to_nat k * x + value_at point a
  | _, _ => 0
  end.

Fixpoint pointwise (op : N -> N -> N) (a b : form) : form :=
  match a, b with
  | [], _ => b
  | _, [] => a
  | j :: a, k :: b => op j k :: pointwise op a b
  end.

Fixpoint is_below (a b : form) : bool :=
  match a with [] => true | k :: a => (k <=? hd 0 b)%N && is_below a (tl b) end.

Lemma value_of_nil point : value_at point [] = 0.
Proof. destruct point; reflexivity. Qed.

Lemma value_of_sum point : forall a b,
  value_at point (pointwise N.add a b) = value_at point a + value_at point b.
Proof.
  induction point as [|x point IH]; intros [|j a] [|k b]; cbn; try lia. rewrite IH. lia.
Qed.

Lemma value_of_max point : forall a b,
  max (value_at point a) (value_at point b) <= value_at point (pointwise N.max a b).
Proof.
  induction point as [|x point IH]; intros [|j a] [|k b]; cbn; try lia.
  specialize (IH a b). apply Nat.max_lub; apply Nat.add_le_mono; try apply Nat.mul_le_mono_r; lia.
Qed.

Lemma value_of_multiple k point : forall a,
  value_at point (map (N.mul k) a) = N.to_nat k * value_at point a.
Proof. induction point as [|x point IH]; intros [|j a]; cbn; try lia. rewrite IH. lia. Qed.

Lemma value_below point : forall a b, is_below a b = true -> value_at point a <= value_at point b.
Proof.
  induction point as [|x point IH]; intros [|j a] b H; try (cbn; lia).
  cbn [is_below] in H. apply andb_prop in H as [Hfirst Hrest].
  apply N.leb_le in Hfirst. apply IH in Hrest. destruct b as [|k b]; cbn in *.
  - rewrite value_of_nil in Hrest. nia.
  - nia.
Qed.

Lemma value_of_repeat k first rest a :
  value_at (first ++ rest) (repeat k (length first) ++ a) =
  N.to_nat k * list_sum first + value_at rest a.
Proof.
  unfold list_sum. induction first as [|x first IH]; cbn; [lia|]. rewrite IH. lia.
Qed.

Lemma value_at_most limit point : forall a,
  Forall (fun k => N.to_nat k <= limit) a -> value_at point a <= limit * list_sum point.
Proof.
  unfold list_sum. induction point as [|x point IH]; intros a [|k rest Hk Hrest]; cbn; try lia.
  specialize (IH _ Hrest). nia.
Qed.
