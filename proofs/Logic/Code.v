(** The form of STV in which the pieces of a translation are written and proved.

    An identifier is named by the part that it plays, and a node by the term that it stands for. So
    a piece can be proved once, for every algebra and every listing. [Simulation.v] carries what is
    proved here back to the semantics of [Statement/Stv.v]. *)

From Prstv Require Export Logic.Subterms.

Inductive name :=
(* The store. *)
| Newest | Older | Cons (c : constructor) | Inv (c : constructor) (k : nat) | Mark (m : nat)
| Literal (v : value) | Built | Needed
(* The computation. Input i has the root [Var i], and the output's root is the next variable. *)
| Var (x : nat) | Link (k : nat) | Results (r : nat) | Rejected
(* The constructors and the inverses of input i. *)
| Made (i : nat) (c : constructor) | Part (i : nat) (c : constructor) (k : nat)
(* The walks over a term. *)
| Here | Above | Below | Passed | Copy | CopyOf | Parent | Before | Front | Last
(* The enumerator. *)
| First (stratum : sort) | Next | Listed | Start | Found
| Walker (level : nat) | Ahead (level : nat) | Behind (level : nat)
(* The machine and its clock. The slots of its frames are [Results]. *)
| State | Frame | Resume | Bit (b : nat)
| Ticks | Fuel (level : nat) | Spent (level : nat) | Hand (level : nat)
| Other (identifier : string).

Definition same_name (m n : name) : bool :=
  match m, n with
  | Newest, Newest | Older, Older | Built, Built | Needed, Needed | Rejected, Rejected | Here, Here
  | Above, Above | Below, Below | Passed, Passed | Copy, Copy | CopyOf, CopyOf | Parent, Parent
  | Before, Before | Front, Front | Last, Last | Next, Next | Listed, Listed | Start, Start
  | Found, Found | State, State | Frame, Frame | Resume, Resume | Ticks, Ticks => true
  | Mark i, Mark j | Var i, Var j | Link i, Link j | Results i, Results j | Walker i, Walker j
  | Ahead i, Ahead j | Behind i, Behind j | Bit i, Bit j | Fuel i, Fuel j | Spent i, Spent j
  | Hand i, Hand j => i == j
  | Cons c, Cons d => c == d
  | Inv c k, Inv d l => (k == l) && (c == d)
  | Literal v, Literal w => v == w
  | Made i c, Made j d => (i == j) && (c == d)
  | Part i c k, Part j d l => (i == j) && (k == l) && (c == d)
  | First a, First b | Other a, Other b => a == b
  | _, _ => false
  end.
Arguments same_name !_ !_ /.

Lemma same_name_eq m n : same_name m n = true <-> m = n.
Proof.
  split.
  - destruct m, n; cbn; try discriminate; intros; checked; congruence.
  - intros <-. destruct m; cbn; now rewrite ?equal_refl.
Qed.
#[export] Instance name_comparable : Comparable name := { equal_eq := same_name_eq }.

Lemma same_name_eqb m n : same_name m n = (m == n).
Proof. reflexivity. Qed.

(** * Syntax *)

Inductive term := App (n : name) (arguments : list term).

Inductive test :=
| Has (t : term) | Equals (t u : term) | Neg (g : test) | Both (g h : test) | Either (g h : test)
| Never.

Inductive action :=
| Extension (t u : term) | Contraction (t : term) | Assignment (t u : term)
| Inception (token : name) | Deletion (token : name)
| Nothing.

Inductive code :=
| Act (a : action)
| Then (p q : code)
| Branch (g : test) (p q : code)
| Loop (g : test) (variant : list name) (body : code).

Definition token (n : name) : term := App n [].
Coercion token : name >-> term.
Arguments token _ /.

Notation "n @ t" := (App n [t : term]) (at level 50, only parsing).
Notation "t ↓ u" := (Act (Extension t u)) (at level 75).
Notation "t ↑" := (Act (Contraction t)) (at level 75).
Notation "t ::= u" := (Act (Assignment t u)) (at level 75).
Notation "n ⇓" := (Act (Inception n)) (at level 75).
Notation "n ⇑" := (Act (Deletion n)) (at level 75).
Notation Idle := (Act Nothing).
Infix ";;" := Then (at level 80, right associativity).

(** A set is a pointer that takes each of its members to itself. *)
Notation mark set t := (set @ t ↓ t) (only parsing).

Definition each {X} (f : X -> code) (l : list X) : code := fold_right (fun x p => f x ;; p) Idle l.

Definition cases {X} (guard : X -> test) (f : X -> code) (l : list X) (otherwise : code) : code :=
  fold_right (fun x p => Branch (guard x) (f x) p) otherwise l.

(** Cases of which one is sure to hold, so that the last needs no test. *)
Fixpoint exhaustive_cases {X} (guard : X -> test) (f : X -> code) (l : list X) : code :=
  match l with
  | [] => Idle
  | [x] => f x
  | x :: rest => Branch (guard x) (f x) (exhaustive_cases guard f rest)
  end.

Fixpoint any (gs : list test) : test :=
  match gs with [] => Never | [g] => g | g :: rest => Either g (any rest) end.

(** Induction on a term of code, with the hypothesis for each of its arguments. *)
Lemma term_induction (P : term -> Prop) :
  (forall n ts, (forall t, In t ts -> P t) -> P (App n ts)) -> forall t, P t.
Proof.
  intros step. fix IH 1. intros [n ts]. apply step.
  apply Forall_forall. induction ts; constructor; [apply IH | assumption].
Qed.

(** * States *)

(** The store's node for a term, or the node for a subterm of input i. *)
Inductive point := Stored (v : value) | Given (i : nat) (v : value).

#[export, refine] Instance point_comparable : Comparable point :=
  { equal a b := match a, b with
               | Stored v, Stored w => v == w
               | Given i v, Given j w => (i == j) && (v == w)
               | _, _ => false
               end }.
Proof. abstract (intros [] []; rewrite ?andb_true_iff, ?equal_eq; intuition congruence). Defined.

(** [spent] counts the contractions that have removed an entry of each identifier. *)
Record state := { graph : name -> list point -> option point; alive : point -> bool; spent : name ->
  nat }.

(** Every node of every entry is alive. Each action keeps this true, so [wp] may assume it. *)
Definition closed (s : state) : Prop :=
  forall n k b, graph s n k = Some b -> forall a, In a (b :: k) -> alive s a = true.

(** The states have the same entries, nodes and counts. They need not be equal, since they are made
    of functions. *)
Definition alike (s t : state) : Prop :=
  (forall n k, graph t n k = graph s n k) /\ (forall a, alive t a = alive s a) /\
  (forall n, spent t n = spent s n).

Lemma alike_graph {s t} : alike s t -> forall n k, graph t n k = graph s n k.
Proof. project. Qed.

Lemma alike_alive {s t} : alike s t -> forall a, alive t a = alive s a.
Proof. project. Qed.

Lemma alike_spent {s t} : alike s t -> forall n, spent t n = spent s n.
Proof. project. Qed.

Fixpoint eval (s : state) (t : term) : option point :=
  let (n, ts) := t in let? k := all_defined (eval s) ts in graph s n k.
Notation evals s := (all_defined (eval s)).

Fixpoint holds (s : state) (g : test) : bool :=
  match g with
  | Has t => is_defined (eval s t)
  | Equals t u => match eval s t, eval s u with Some a, Some b => a == b | _, _ => false end
  | Neg g => negb (holds s g)
  | Both g h => holds s g && holds s h
  | Either g h => holds s g || holds s h
  | Never => false
  end.

Definition same_key (k l : list point) : bool :=
  match k, l with [], [] => true | _, _ => k == l end.
Arguments same_key !_ !_ /.

Lemma same_key_eqb k l : same_key k l = (k == l).
Proof. now destruct k, l. Qed.

(** The name is tested first. So a change to one identifier leaves a statement about others true by
    computation alone. *)
Definition set (n : name) (k : list point) (b : option point) (s : state) : state :=
  {| graph m l := if same_name n m then if same_key k l then b else graph s m l else graph s m l;
     alive := alive s; spent := spent s |}.

Definition spend (n : name) (has_removed : bool) (s : state) : state :=
  {| graph := graph s; alive := alive s;
     spent m := if same_name n m then Nat.b2n has_removed + spent s m else spent s m |}.

Definition bear (v : value) (s : state) : state :=
  {| graph := graph s; spent := spent s;
     alive a := match a with Stored u => (v == u) || alive s a | Given _ _ => alive s a end |}.

Definition unless_touched (a : point) (k : list point) (b : option point) : option point :=
  let? b := b in if member a (b :: k) then None else Some b.

Definition kill (a : point) (s : state) : state :=
  {| graph n k := unless_touched a k (graph s n k); alive b := negb (a == b) && alive s b;
     spent := spent s |}.

(** * What a piece of code achieves *)

(** The nodes that some code may delete. *)
Definition licence := point -> bool.

(** An inception may call its new node by any term that has none. *)
Definition acts (may_delete : licence) (a : action) (s t : state) : Prop :=
  match a with
  | Extension (App n ts) u =>
      t = match evals s ts with
          | Some k => set n k (or_else (graph s n k) (eval s u)) s
          | None => s
          end
  | Contraction (App n ts) =>
      t = match evals s ts with
          | Some k => spend n (is_defined (graph s n k)) (set n k None s)
          | None => s
          end
  | Assignment (App n ts) u =>
      t = match evals s ts with Some k => set n k (eval s u) s | None => s end
  | Inception n =>
      graph s n [] = None /\
      exists v, alive s (Stored v) = false /\ t = set n [] (Some (Stored v)) (bear v s)
  | Deletion n =>
      match graph s n [] with Some a => may_delete a = true /\ t = kill a s | None => t = s end
  | Nothing => alike s t
  end.

(** Between [s] and [t], a contraction has removed an entry of the variant. *)
Definition consumed (variant : list name) (s t : state) : Prop :=
  exists n, In n variant /\ spent s n < spent t n.

(** The weakest precondition: if [p] halts from [s], it does so in a state that meets [Q]. *)
Fixpoint wp (may_delete : licence) (p : code) (Q : state -> Prop) (s : state) : Prop :=
  closed s ->
  match p with
  | Act a => exists t, acts may_delete a s t /\ Q t
  | p ;; q => wp may_delete p (wp may_delete q Q) s
  | Branch g p q => if holds s g then wp may_delete p Q s else wp may_delete q Q s
  | Loop g variant body =>
      exists invariant : state -> Prop, invariant s /\
        forall s, closed s -> invariant s ->
          if holds s g
          then wp may_delete body
            (fun t => invariant t /\ (holds t g = true -> consumed variant s t)) s
          else Q s
  end.
