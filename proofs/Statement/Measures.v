(** What a [measure] means. It is computed at the outermost call of its function. Within the same
    recursion, each further call of a function that has a measure uses up one unit, and is undefined
    if none is left. [with_measures] says so by plain equations. *)

From Prstv Require Export Statement.Equations.

(** [measure f(parameters) = amount], where the amount is a number built by [one_more]. The
    [recursion] has the functions that f calls and that call f, directly or not, with f itself. *)
Record measure := Measure {
  parameters : list string;
  amount : expression;
  one_more : constructor;
  recursion : list string }.

Definition measures := list (string * measure).

(** These names have a space, so no function or variable of the source has them. [measured s g] is
    g with a last argument of sort s, which counts the units left. [deeper s g] first uses one. *)
Definition units_left : string := "units left".
Definition measured (s : sort) (g : string) : string := (g ++ " measured in " ++ s)%string.
Definition deeper (s : sort) (g : string) : string := (g ++ " deeper in " ++ s)%string.

Section Counting.
  Variables (M : measures) (m : measure).
  Let s := result_sort (one_more m).

  (** Each call within the recursion passes on the units that are left. *)
  Fixpoint counting (e : expression) : expression :=
    match e with
    | Use _ | Numeral _ _ _ => e
    | Construct c es => Construct c (map counting es)
    | Apply g es =>
        if existsb (String.eqb g) (recursion m)
        then Apply (if assigned g M then deeper s g else measured s g)
                   (map counting es ++ [Use units_left])
        else Apply g (map counting es)
    | LetIn x bound body => LetIn x (counting bound) (counting body)
    | IfThen l how r yes no => IfThen (counting l) how (counting r) (counting yes) (counting no)
    end.

  Definition counting_equation (q : equation) : equation :=
    Equation (patterns q ++ [Bind units_left])
             (map (fun '(When l how r) => When (counting l) how (counting r)) (conditions q))
             (counting (body q)).

  (** The equation [_(parameters, further) = measured g(parameters, units)]. *)
  Definition passing_on (g : string) (own : measure) further units : list equation :=
    [Equation (map Bind (parameters own) ++ further) []
              (Apply (measured s g) (map Use (parameters own) ++ [units]))].

  Definition counting_copies '((g, equations) : string * list equation) : definitions :=
    if existsb (String.eqb g) (recursion m) then
      (measured s g, map counting_equation equations)
      :: match assigned g M with
         | Some own =>
             let one_used := Shape (one_more m) [Bind units_left] in
             [(deeper s g, passing_on g own [one_used] (Use units_left))]
         | None => []
         end
    else [].
End Counting.

(** A function with a measure only starts the count. Its new equation hides those in [D]. *)
Definition with_measures (M : measures) (D : definitions) : definitions :=
  map (fun '(f, m) => (f, passing_on m f m [] (amount m))) M
  ++ flat_map (fun '(_, m) => flat_map (counting_copies M m) D) M
  ++ D.
