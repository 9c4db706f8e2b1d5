(** The primitive recursive functions, the steps of a run, and the statement that every program of
    STV runs in primitive recursive time (§6.3 of the paper). *)

From Prstv Require Export Statement.Stv.

(** The schemes of primitive recursion over the natural numbers. *)
Inductive recursive_function :=
| Zero
| Successor
| Projection (position : nat)
| Composition (outer : recursive_function) (inner : list recursive_function)
| Recurrence (base step : recursive_function).

(** A missing argument counts as 0. A recurrence is on the first argument:
    f(0, ys) = base(ys), and f(k + 1, ys) = step(k, f(k, ys), ys). *)
Fixpoint value_at (f : recursive_function) (xs : list nat) : nat :=
  match f with
  | Zero => 0
  | Successor => 1 + hd 0 xs
  | Projection position => nth position xs 0
  | Composition outer inner => value_at outer (map (fun g => value_at g xs) inner)
  | Recurrence base step =>
      (fix from k :=
         match k with
         | 0 => value_at base (tl xs)
         | S k => value_at step (k :: from k :: tl xs)
         end) (hd 0 xs)
  end.

(** The steps of [run fuel P S], where the fuel suffices. A step is one revision, or one evaluation
    of a guard. A loop evaluates its guard after each pass, even one that it cannot go on from. *)
Fixpoint steps (fuel : nat) (P : program) (S : structure) : nat :=
  match fuel with
  | 0 => 0
  | Datatypes.S fuel =>
      let in_turn first next :=
        steps fuel first S
        + match run fuel first S with
          | Some (S1, made) => steps fuel (next made) S1
          | None => 0
          end in
      match P with
      | Skip => 0
      | Revise _ => 1
      | Seq P Q => in_turn P (fun _ => Q)
      | If g P Q => 1 + steps fuel (if satisfies S g then P else Q) S
      | Do g variant body =>
          if satisfies S g
          then 1 + in_turn body (fun pass => if may_go_on variant pass then P else If g Skip Skip)
          else 1
      end
  end.

(** For each program of STV, one primitive recursive function of the input's size bounds the steps
    of all its runs. *)
Definition stv_runs_in_primitive_recursive_time : Prop :=
  forall P, obeys_variant_rule P = true ->
    exists limit : recursive_function, forall S,
      (exists fuel, run fuel P S <> None) /\
      forall fuel, steps fuel P S <= value_at limit [size S].
