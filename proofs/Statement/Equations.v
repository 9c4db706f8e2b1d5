(** First-order equations, and the values that they give. *)

From Coq Require Export NArith.
From Prstv Require Export Statement.Terms.

Inductive pattern :=
| Bind (x : string)
| Wildcard
| Shape (c : constructor) (parts : list pattern).

Inductive comparison := Same | Different.

Inductive expression :=
| Use (x : string)
| Construct (c : constructor) (parts : list expression)
| Numeral (zero successor : constructor) (n : N)
| Apply (f : string) (parts : list expression)
| LetIn (x : string) (bound body : expression)
| IfThen (left : expression) (how : comparison) (right yes no : expression).

Record condition := When { left_side : expression; relation : comparison; right_side : expression }.
Record equation :=
  Equation { patterns : list pattern; conditions : list condition; body : expression }.
Definition definitions := list (string * list equation).

Fixpoint assigned {X} (x : string) (table : list (string * X)) : option X :=
  match table with
  | [] => None
  | (y, found) :: rest => if String.eqb x y then Some found else assigned x rest
  end.

Definition environment := list (string * value).

Definition match_all (matches : pattern -> value -> option environment) :=
  fix each (ps : list pattern) (vs : list value) : option environment :=
    match ps, vs with
    | [], [] => Some []
    | p :: ps, v :: vs => let? first := matches p v in let? rest := each ps vs in Some (first ++ rest)
    | _, _ => None
    end.

Fixpoint matches (p : pattern) (v : value) : option environment :=
  match p with
  | Bind x => Some [(x, v)]
  | Wildcard => Some []
  | Shape c ps => if same_constructor (head v) c then match_all matches ps (arguments v) else None
  end.

Definition numeral (zero successor : constructor) (n : N) : value :=
  N.iter n (fun v => Node successor [v]) (Node zero []).

Definition compare (how : comparison) (v w : value) : bool :=
  match how with Same => same_value v w | Different => negb (same_value v w) end.

Section Evaluation.
  (** The values of the calls within an equation. *)
  Variable call : string -> list value -> option value.

  (** By value: an undefined argument, [let] or test makes the whole undefined. *)
  Fixpoint evaluate (env : environment) (e : expression) : option value :=
    match e with
    | Use x => assigned x env
    | Construct c es => let? vs := all_defined (evaluate env) es in Some (Node c vs)
    | Numeral zero successor n => Some (numeral zero successor n)
    | Apply f es => let? vs := all_defined (evaluate env) es in call f vs
    | LetIn x bound body => let? v := evaluate env bound in evaluate ((x, v) :: env) body
    | IfThen l how r yes no =>
        let? v := evaluate env l in
        let? w := evaluate env r in
        if compare how v w then evaluate env yes else evaluate env no
    end.

  (** Conditions are tested in order, up to the first that fails. *)
  Fixpoint all_hold (env : environment) (tests : list condition) : option bool :=
    match tests with
    | [] => Some true
    | When l how r :: rest =>
        let? v := evaluate env l in
        let? w := evaluate env r in
        if compare how v w then all_hold env rest else Some false
    end.

  (** The first equation applies whose patterns match and whose conditions hold. *)
  Fixpoint first_match (equations : list equation) (vs : list value) : option value :=
    match equations with
    | [] => None
    | Equation ps tests body :: rest =>
        match match_all matches ps vs with
        | Some env =>
            let? applies := all_hold env tests in
            if applies then evaluate env body else first_match rest vs
        | None => first_match rest vs
        end
    end.
End Evaluation.

(** The value of a call, if calls need not nest more than [depth] deep to find it. *)
Fixpoint apply (D : definitions) (depth : nat) (f : string) (vs : list value) : option value :=
  match depth with
  | 0 => None
  | S depth => let? equations := assigned f D in first_match (apply D depth) equations vs
  end.

Definition gives (D : definitions) (f : string) (vs : list value) (v : value) : Prop :=
  exists depth, apply D depth f vs = Some v.
