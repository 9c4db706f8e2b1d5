(** The terms of a free algebra with several sorts. *)

From Coq Require Export String List Bool Arith.
Export ListNotations.

Definition sort := string.
Record constructor := Constructor { label : string; result_sort : sort; fields : list sort }.
Definition algebra := list constructor.

Inductive value := Node (c : constructor) (arguments : list value).

Definition head (v : value) : constructor := let (c, _) := v in c.
Definition arguments (v : value) : list value := let (_, vs) := v in vs.
Definition sort_of (v : value) : sort := result_sort (head v).

Inductive well_sorted (A : algebra) : value -> Prop :=
| node_well_sorted c vs :
    In c A -> map sort_of vs = fields c -> Forall (well_sorted A) vs -> well_sorted A (Node c vs).

Definition has_sort (A : algebra) (v : value) (s : sort) : Prop := well_sorted A v /\ sort_of v = s.

(** A term is one of its own subterms. *)
Fixpoint subterms (v : value) : list value := v :: flat_map subterms (arguments v).

(** Tests of equality. *)

Definition same_list {X} (same : X -> X -> bool) : list X -> list X -> bool :=
  fix compare xs ys :=
    match xs, ys with
    | [], [] => true
    | x :: xs, y :: ys => same x y && compare xs ys
    | _, _ => false
    end.

Definition same_constructor (c d : constructor) : bool :=
  if String.eqb (label c) (label d)
  then String.eqb (result_sort c) (result_sort d) && same_list String.eqb (fields c) (fields d)
  else false.

Fixpoint same_value (v w : value) : bool :=
  let (c, vs) := v in let (d, ws) := w in same_constructor c d && same_list same_value vs ws.

(** The argument of [v] at position [k], counted from 0, if the constructor [c] made [v]. *)
Definition field (c : constructor) (k : nat) (v : value) : option value :=
  if same_constructor (head v) c then nth_error (arguments v) k else None.

(** What is undefined makes all that depends on it undefined. *)

Notation "'let?' x := a 'in' b" := (match a with Some x => b | None => None end)
  (at level 200, x pattern, a at level 100, b at level 200).

Definition all_defined {X Y} (f : X -> option Y) : list X -> option (list Y) :=
  fix each xs :=
    match xs with
    | [] => Some []
    | x :: xs => let? y := f x in let? ys := each xs in Some (y :: ys)
    end.

Definition is_defined {X} (x : option X) : bool := if x then true else false.
