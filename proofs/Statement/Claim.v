(** The term structure T(w), and what a certificate states. *)

From Prstv Require Export Statement.Stv Statement.Equations Statement.Measures.

(** The vocabulary of an input or of the output. Only an input [with inverses] has [inverses]: each
    is a constructor, the position of one of its arguments, and the pointer to that argument. *)
Record port := Port {
  root : identifier;
  port_sort : sort;
  constructors : list (constructor * identifier);
  inverses : list (constructor * nat * identifier) }.

Definition vocabulary (p : port) : list identifier := root p :: map snd (constructors p).

(** T(w) has one node for each distinct subterm of w. These are its entries, if the subterm v is
    the node [name v]. *)
Definition entries_of_T (p : port) (name : value -> node) (w : value) : list entry :=
  let made v '(c, f) :=
    if same_constructor (head v) c then [Entry f (map name (arguments v)) (name v)] else [] in
  let inverted v '(c, k, f) :=
    match field c k v with Some part => [Entry f [name v] (name part)] | None => [] end in
  Entry (root p) [] (name w)
  :: flat_map (fun v => flat_map (made v) (constructors p) ++ flat_map (inverted v) (inverses p))
              (subterms w).

(** [S] is T(x1) ⊕ … ⊕ T(xn), and the subterm v of the i-th term is its node [name i v]. *)
Definition is_input (ports : list port) (xs : list value) (S : structure) : Prop :=
  let occurs i v := exists x, nth_error xs i = Some x /\ In v (subterms x) in
  exists name : nat -> value -> node,
    (forall i v j w, occurs i v -> occurs j w -> name i v = name j w -> i = j /\ v = w) /\
    (forall a, In a (nodes S) <-> exists i v, occurs i v /\ a = name i v) /\
    (forall e, In e (entries S) <->
       exists i p x, nth_error ports i = Some p /\ nth_error xs i = Some x /\
                     In e (entries_of_T p (name i) x)).

(** [S] has exactly the nodes of T(w), and on the vocabulary of [p] it is T(w). *)
Definition is_output (p : port) (w : value) (S : structure) : Prop :=
  exists name : value -> node,
    (forall u v, In u (subterms w) -> In v (subterms w) -> name u = name v -> u = v) /\
    (forall a, In a (nodes S) <-> In a (map name (subterms w))) /\
    (forall e, In e (entries S) /\ In (symbol e) (vocabulary p) <-> In e (entries_of_T p name w)).

(** The program [P], with these [inputs] and this [output], computes the function [f] of [D]. *)
Definition computes (A : algebra) (D : definitions) (f : string)
    (inputs : list port) (output : port) (P : program) : Prop :=
  obeys_variant_rule P = true /\
  forall xs S, Forall2 (has_sort A) xs (map port_sort inputs) -> is_input inputs xs S ->
    exists fuel final events, run fuel P S = Some (final, events) /\
      (forall v, gives D f xs v -> is_output output v final) /\
      ((forall v, ~ gives D f xs v) -> lookup final (root output) [] = None).

(** The same, but for the clock of the machine style, which might stop a run early. A result is
    always right, and there is one if the calls that give it nest at most 2^1000 deep. *)
Definition computes_within_clock (A : algebra) (D : definitions) (f : string)
    (inputs : list port) (output : port) (P : program) : Prop :=
  obeys_variant_rule P = true /\
  forall xs S, Forall2 (has_sort A) xs (map port_sort inputs) -> is_input inputs xs S ->
    exists fuel final events, run fuel P S = Some (final, events) /\
      (lookup final (root output) [] <> None ->
       exists v, gives D f xs v /\ is_output output v final) /\
      (forall depth v, (N.of_nat depth <= 2 ^ 1000)%N -> apply D depth f xs = Some v ->
       is_output output v final).

(** All terms have an input structure, so [computes] says something of each of them. *)
Definition inputs_exist : Prop := forall ports xs, exists S, is_input ports xs S.

(** The paper's soundness theorem: every program of STV halts, within its bound. *)
Definition stv_is_bounded : Prop :=
  forall P S, obeys_variant_rule P = true ->
    exists fuel final events, run fuel P S = Some (final, events) /\
      forall S', In S' (final :: map after events) -> size S' <= bound P (size S).
