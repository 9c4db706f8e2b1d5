(** Symbolic values, what is known of them, and computations that try every case that is still open.

    A [world] gives the symbols their values. The main notion is [yields]: if a check passes in all
    the cases that a computation tries, it passes in the one that is true of the world. *)

From Prstv Require Export Pieces.Listing Statement.Equations.
Local Open Scope lazy_bool_scope.

(** The translator builds a large numeral by doubling, with a recurrence of its own. *)
Inductive callee := Function (f : string) | Double (successor : constructor).

#[export, refine] Instance callee_comparable : Comparable callee :=
  { equal a b := match a, b with Function f, Function g => f == g | Double c, Double d => c == d
      | _, _ => false end }.
Proof. abstract (intros [] []; rewrite ?equal_eq; intuition congruence). Defined.

Inductive symbol :=
| Unknown (x : nat) (s : sort)
| Field (u : symbol) (c : constructor) (k : nat)
| Con (c : constructor) (us : list symbol)
| Result (f : callee) (us : list symbol) (s : sort).

Definition sort_of_symbol (u : symbol) : sort :=
  match u with
  | Unknown _ s | Result _ _ s => s
  | Field _ c k => nth k (fields c) EmptyString
  | Con c _ => result_sort c
  end.

Fixpoint same_symbol (a b : symbol) : bool :=
  match a, b with
  | Unknown x s, Unknown y t => (x == y) &&& (s == t)
  | Field u c k, Field v d l => (k == l) &&& same_symbol u v &&& (c == d)
  | Con c us, Con d vs => (c == d) &&& same_list same_symbol us vs
  | Result f us s, Result g vs t => (f == g) &&& same_list same_symbol us vs &&& (s == t)
  | _, _ => false
  end.

Lemma same_symbol_eq : forall a b, same_symbol a b = true <-> a = b.
Proof.
  fix IH 1. intros [x s|u c k|c us|f us s].
  2: specialize (IH u).
  3-4: assert (Hus : forall u, In u us -> forall b, same_symbol u b = true <-> u = b)
    by (apply (Forall_forall (fun u => forall b, same_symbol u b = true <-> u = b)); induction us;
      constructor; [apply IH | assumption]).
  1,3,4: clear IH.
  all: intros []; cbn; try discriminate; try (split; discriminate);
    rewrite <- ?andb_lazy_alt, !andb_true_iff, ?IH, ?(same_list_eq _ _ Hus), !equal_eq;
    intuition congruence.
Qed.
#[export] Instance symbol_comparable : Comparable symbol := { equal_eq := same_symbol_eq }.

Fixpoint symbol_of (v : value) : symbol := let (c, vs) := v in Con c (map symbol_of vs).

(** What a call returns: a term of this sort or, unless the function is total, nothing. *)
Record signature := Signature { returns : sort; is_total : bool }.

(** A function that a scan computes, in the pointer [Results pointer], at the subterms of one
    sort. *)
Record member_of_scan :=
  Member { pointer : nat; function : callee; position : nat; argument_sort : sort;
    member_signature : signature }.

(** The same, as a pass of that scan sees it. Its other arguments are [fixed]. *)
Record recursion :=
  Recursion { scanned : member_of_scan; cursor_of : nat; cursor_sort : sort; steps_of : descent;
    fixed : list symbol }.

Definition insert {X} (k : nat) (x : X) (l : list X) : list X := firstn k l ++ x :: skipn k l.

(** A fact that holds in the case at hand. *)
Inductive premise :=
| Shaped (u : symbol) (c : constructor) (truth : bool)
| Equated (u v : symbol) (truth : bool)
| Returns (f : callee) (us : list symbol) (result : option symbol)
| Recurs (r : recursion).

(** A computation is given the facts so far, and what must be checked after it in each case. *)
Definition cases_of (X : Type) := list premise -> (X -> list premise -> bool) -> bool.

Definition give {X} (x : X) : cases_of X := fun facts next => next x facts.
Definition refuse {X} : cases_of X := fun _ _ => false.
Definition bind {X Y} (m : cases_of X) (f : X -> cases_of Y) : cases_of Y :=
  fun facts next => m facts (fun x facts => f x facts next).
Notation "x <- m ; f" := (bind m (fun x => f)) (at level 100, m at next level, right associativity).

Definition provided {X} (ok : list premise -> bool) (m : cases_of X) : cases_of X :=
  fun facts next => ok facts &&& m facts next.
Definition assuming {X} (new : premise) (x : X) : cases_of X :=
  fun facts next => next x (new :: facts).

Definition always_passes {X} (m : cases_of X) (facts : list premise) : bool :=
  m facts (fun _ _ => true).
Definition is_certain (m : cases_of bool) (facts : list premise) : bool :=
  m facts (fun answer _ => answer).

(** Goes on only where there is a value. *)
Definition if_defined {X Y} (m : cases_of (option X)) (f : X -> cases_of (option Y))
    : cases_of (option Y) :=
  found <- m; match found with Some x => f x | None => give None end.

Definition each_defined {X Y} (f : X -> cases_of (option Y)) : list X ->
    cases_of (option (list Y)) :=
  fix each xs :=
    match xs with
    | [] => give (Some [])
    | x :: xs => if_defined (f x) (fun y => if_defined (each xs) (fun ys => give (Some (y :: ys))))
    end.

Fixpoint twice (successor : constructor) (v : value) : value :=
  match v with
  | Node c [u] => if c == successor then Node c [Node c [twice successor u]] else v
  | _ => v
  end.

Inductive descends (steps : descent) : value -> value -> Prop :=
| to_child v u : In u (children steps v) -> descends steps v u
| through_child v x u : In x (children steps v) -> descends steps x u -> descends steps v u.

Definition relate {X Y} (R : X -> Y -> Prop) (a : option X) (b : option Y) : Prop :=
  match a, b with Some x, Some y => R x y | None, None => True | _, _ => False end.

(** The calls and the unknowns have certain values. *)
Record world := { call : callee -> list value -> option value; unknown : nat -> value }.

Definition meaning (D : definitions) (depth : nat) (f : callee) (vs : list value) : option value :=
  match f, vs with
  | Function f, _ => apply D depth f vs
  | Double successor, [v] => Some (twice successor v)
  | _, _ => None
  end.

(** The world in which the calls are evaluated to a certain [depth]. *)
Definition World (D : definitions) (depth : nat) (unknowns : nat -> value) : world :=
  {| call := meaning D depth; unknown := unknowns |}.

Section Meaning.
  Context `{Setting} (W : world).

  Notation call := (call W).

  Fixpoint value_of (u : symbol) : value :=
    match u with
    | Unknown x _ => unknown W x
    | Field u _ k => nth k (arguments (value_of u)) (value_of u)
    | Con c us => Node c (map value_of us)
    | Result f us _ => match call f (map value_of us) with Some v => v | None => unknown W 0 end
    end.

  (** The symbol has the value [v], which has the symbol's sort. *)
  Definition denotes (u : symbol) (v : value) : Prop :=
    value_of u = v /\ has_sort the_algebra v (sort_of_symbol u).

  (** The result is one that the signature allows. *)
  Definition obeys (expected : signature) (result : option value) : Prop :=
    match result with
    | Some v => has_sort the_algebra v (returns expected)
    | None => is_total expected = false
    end.

  Definition cursor_symbol (r : recursion) : symbol := Unknown (cursor_of r) (cursor_sort r).

  Definition is_earlier (r : recursion) (v : value) : Prop :=
    descends (steps_of r) (unknown W (cursor_of r)) v /\ sort_of v = argument_sort (scanned r).

  Definition recursive_call (r : recursion) (v : value) : option value :=
    call (function (scanned r)) (insert (position (scanned r)) v (map value_of (fixed r))).

  (** The cursor and the fixed arguments of a recursion have values of their sorts. *)
  Definition is_well_formed (r : recursion) : Prop :=
    denotes (cursor_symbol r) (unknown W (cursor_of r)) /\
    Forall2 denotes (fixed r) (map value_of (fixed r)).

  Definition is_true (f : premise) : Prop :=
    match f with
    | Shaped u c truth => denotes u (value_of u) /\ (head (value_of u) == c) = truth
    | Equated u v truth => (value_of u == value_of v) = truth
    | Returns f us result => exists vs, Forall2 denotes us vs /\ relate denotes result (call f vs)
    | Recurs r =>
        is_well_formed r /\ forall v, is_earlier r v ->
        obeys (member_signature (scanned r)) (recursive_call r v)
    end.

  Definition are_true (facts : list premise) : Prop := forall f, In f facts -> is_true f.

  (** Of the cases that [m] tries, one is the true one, and its answer meets [P]. *)
  Definition yields {X} (m : cases_of X) (P : X -> Prop) : Prop :=
    forall facts next, are_true facts -> m facts next = true ->
      exists x facts', next x facts' = true /\ are_true facts' /\ P x.

  (** Some check passes after [m], from facts that are true. So [m] does not refuse in the true
      case. *)
  Definition passes {X} (m : cases_of X) : Prop :=
    exists facts next, are_true facts /\ m facts next = true.

  Lemma yields_give {X} (x : X) (P : X -> Prop) : P x -> yields (give x) P.
  Proof. intros ? facts next ? ?. eauto. Qed.

  (** A refusal passes no check, so it yields anything. *)
  Lemma yields_refuse {X} (P : X -> Prop) : yields refuse P.
  Proof. easy. Qed.

  Lemma yields_bind {X Y} (m : cases_of X) (f : X -> cases_of Y) P Q :
    yields m P -> (forall x, P x -> yields (f x) Q) -> yields (bind m f) Q.
  Proof. intros Hm Hf facts next Htrue (x & ? & ? & ? & Hx%Hf)%(Hm _ _ Htrue). eauto. Qed.

  Lemma yields_weaken {X} (m : cases_of X) (P Q : X -> Prop) :
    yields m P -> (forall x, P x -> Q x) -> yields m Q.
  Proof. intros Hm ? facts next Htrue (x & ? & ? & ? & ?)%(Hm _ _ Htrue). eauto 6. Qed.

  (** The condition may be assumed to have passed on true facts. *)
  Lemma yields_provided {X} ok (m : cases_of X) P :
    (forall facts, are_true facts -> ok facts = true -> yields m P) -> yields (provided ok m) P.
  Proof.
    intros Hm facts next Htrue. unfold provided.
    destruct (ok facts) eqn:E; [now apply (Hm facts) | easy].
  Qed.

  (** A case that assumes a true premise is the true case. *)
  Lemma yields_assuming {X} new (x : X) (P : X -> Prop) :
    is_true new -> P x -> yields (assuming new x) P.
  Proof. intros ? ? facts next ? ?. exists x, (new :: facts). conjuncts. intros f [<-|]; auto. Qed.

  (** If a sequence passes, its second part passes on the true answer of its first. *)
  Lemma passes_bind {X Y} (m : cases_of X) (f : X -> cases_of Y) P :
    passes (bind m f) -> yields m P -> exists x, P x /\ passes (f x).
  Proof.
    intros (facts & next & Htrue & E) Hm. destruct (Hm _ _ Htrue E) as (x & facts' & ? & ? & ?).
    exists x. split; [easy|]. now exists facts', next.
  Qed.

  (** If a sequence passes, its first part does. *)
  Lemma passes_first {X Y} (m : cases_of X) (f : X -> cases_of Y) : passes (bind m f) -> passes m.
  Proof. intros (facts & next & ? & E). eexists facts, _. eauto. Qed.

  (** If a guarded computation passes, so do its condition and its body. *)
  Lemma passes_provided {X} ok (m : cases_of X) :
    passes (provided ok m) -> (exists facts, are_true facts /\ ok facts = true) /\ passes m.
  Proof.
    intros (facts & next & ? & E). unfold provided in E. destruct (ok facts) eqn:?; [|easy].
    split; [eauto | now exists facts, next].
  Qed.

  (** A computation that passes has a true answer. *)
  Lemma passes_yields {X} (m : cases_of X) P : passes m -> yields m P -> exists x, P x.
  Proof.
    intros (facts & next & Htrue & E) Hm. destruct (Hm _ _ Htrue E) as (? & ? & ? & ? & ?). eauto.
  Qed.

  (** An answer that is yes in every case is yes in the true one. *)
  Lemma certainly m answer facts :
    yields m (eq answer) -> are_true facts -> is_certain m facts = true -> answer = true.
  Proof. intros Hm Htrue (? & ? & ? & _ & ?)%(Hm _ _ Htrue). congruence. Qed.

  Lemma yields_if_defined {X Y X' Y'} (R : X -> X' -> Prop) (S : Y -> Y' -> Prop) m f a (g : X' ->
      option Y') :
    yields m (fun found => relate R found a) ->
    (forall x x', R x x' -> yields (f x) (fun found => relate S found (g x'))) ->
    yields (if_defined m f) (fun found => relate S found (let? x' := a in g x')).
  Proof.
    intros Hm Hf. apply (yields_bind _ _ _ _ Hm).
    intros [x|]; destruct a; try easy; [apply Hf | intros _; now apply yields_give].
  Qed.

  Lemma yields_each_defined {X Y Y'} (R : Y -> Y' -> Prop) f (g : X -> option Y') xs :
    (forall x, In x xs -> yields (f x) (fun found => relate R found (g x))) ->
    yields (each_defined f xs) (fun found => relate (Forall2 R) found (all_defined g xs)).
  Proof.
    induction xs as [|x xs IH]; intros Hf; cbn; [apply yields_give; constructor|].
    apply (yields_if_defined R); auto with datatypes. intros y y' ?.
    apply (yields_if_defined (Forall2 R)); auto with datatypes. intros. apply yields_give.
    now constructor.
  Qed.

  (** What a list of symbols says of the values that it denotes. *)
  Lemma values_of us vs :
    Forall2 denotes us vs -> map value_of us = vs /\ map sort_of vs = map sort_of_symbol us /\
    Forall well vs.
  Proof.
    induction 1 as [|u v us vs (? & ? & ?) _ (? & ? & ?)]; cbn; repeat split; try constructor;
      congruence.
  Qed.

  Lemma denotes_symbol_of v : well v -> denotes (symbol_of v) v.
  Proof.
    intros Hv. split; [clear Hv | now destruct v]. induction v as [c vs IH] using value_induction.
    cbn. rewrite map_map. f_equal. rewrite <- map_id. now apply map_ext_in.
  Qed.

  (** Inserting a symbol and its value at one position keeps the lists in step. *)
  Lemma denotes_insert k u v us vs :
    denotes u v -> Forall2 denotes us vs -> Forall2 denotes (insert k u us) (insert k v vs).
  Proof.
    intros Hu Hus. revert k.
    induction Hus; intros [|k]; cbn; repeat constructor; try apply Hu; try apply H0; auto.
    apply IHHus.
  Qed.
End Meaning.
