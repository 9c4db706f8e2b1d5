(** ST and STV, after Leivant and Marion, "Implicit complexity via structure transformation". *)

From Prstv Require Export Statement.Terms.

(** * Programs *)

Definition identifier := string.

(** With a relation at its head, an address is a tuple of that relation. *)
Inductive address := Address (f : identifier) (arguments : list address).

Inductive guard :=
| Defined (t : address)
| Equal (t u : address)
| Holds (tuple : address)
| Not (g : guard)
| And (g h : guard)
| Or (g h : guard).

Inductive revision :=
| Extend (t u : address)               (* t ↓ u *)
| Contract (t : address)               (* t ↑ *)
| ExtendRelation (tuple : address)     (* R↓(…) *)
| ContractRelation (tuple : address)   (* R↑(…) *)
| Incept (t : address)                 (* t ⇓ *)
| Delete (t : address)                 (* t ⇑ *)
| Assign (t u : address).              (* t := u *)

(** A loop of ST has no variant. *)
Inductive program :=
| Skip
| Revise (r : revision)
| Seq (P Q : program)
| If (g : guard) (P Q : program)
| Do (g : guard) (variant : option (list identifier)) (body : program).

Definition block (statements : list program) : program := fold_right Seq Skip statements.

(** * Finite structures *)

Definition node := nat.

(** An entry f(a1, …, ak) = b. A relation takes each of its tuples to the tuple's first node. *)
Record entry := Entry { symbol : identifier; key : list node; image : node }.
Record structure := Structure { nodes : list node; entries : list entry }.

Definition is_at (f : identifier) (nodes : list node) (e : entry) : bool :=
  if same_list Nat.eqb (key e) nodes then String.eqb (symbol e) f else false.

Definition lookup (S : structure) (f : identifier) (nodes : list node) : option node :=
  option_map image (find (is_at f nodes) (entries S)).

Fixpoint denotation (S : structure) (t : address) : option node :=
  let (f, ts) := t in let? nodes := all_defined (denotation S) ts in lookup S f nodes.

Fixpoint satisfies (S : structure) (g : guard) : bool :=
  match g with
  | Defined t | Holds t => is_defined (denotation S t)
  | Equal t u =>
      match denotation S t, denotation S u with Some a, Some b => a =? b | _, _ => false end
  | Not g => negb (satisfies S g)
  | And g h => satisfies S g && satisfies S h
  | Or g h => satisfies S g || satisfies S h
  end.

(** * Revisions. One that cannot act leaves the structure as it is. *)

Definition extend (t : address) (value : option node) (S : structure) : structure :=
  let (f, ts) := t in
  match all_defined (denotation S) ts, value, denotation S t with
  | Some key, Some b, None => Structure (nodes S) (Entry f key b :: entries S)
  | _, _, _ => S
  end.

Definition contract (t : address) (S : structure) : structure :=
  let (f, ts) := t in
  match all_defined (denotation S) ts with
  | Some key => Structure (nodes S) (filter (fun e => negb (is_at f key e)) (entries S))
  | None => S
  end.

Definition incept (t : address) (S : structure) : structure :=
  let (f, ts) := t in
  let new := 1 + list_max (nodes S) in
  match all_defined (denotation S) ts, denotation S t with
  | Some key, None => Structure (new :: nodes S) (Entry f key new :: entries S)
  | _, _ => S
  end.

Definition delete (t : address) (S : structure) : structure :=
  match denotation S t with
  | Some a =>
      let is_other b := negb (b =? a) in
      Structure (filter is_other (nodes S))
                (filter (fun e => forallb is_other (image e :: key e)) (entries S))
  | None => S
  end.

Definition revise (r : revision) (S : structure) : structure :=
  match r with
  | Extend t u => extend t (denotation S u) S
  | ExtendRelation (Address R ts) =>
      extend (Address R ts) (let? first := hd_error ts in denotation S first) S
  | Contract t | ContractRelation t => contract t S
  | Incept t => incept t S
  | Delete t => delete t S
  | Assign t u => extend t (denotation S u) (contract t S)
  end.

(** * Runs *)

(** A revision that was made: the structure after it and, if it was a contraction that removed an
    entry, that entry's identifier. *)
Record event := Event { after : structure; contracted : option identifier }.

Definition event_of (r : revision) (S : structure) : event :=
  Event (revise r S)
        match r with
        | Contract (Address f ts) | ContractRelation (Address f ts) =>
            let? _ := denotation S (Address f ts) in Some f
        | _ => None
        end.

Definition is_among (f : identifier) : list identifier -> bool := existsb (String.eqb f).

(** A loop of STV goes on only after a pass that has contracted its variant. *)
Definition may_go_on (variant : option (list identifier)) (pass : list event) : bool :=
  match variant with
  | Some components =>
      existsb (fun e => match contracted e with Some f => is_among f components | None => false end)
              pass
  | None => true
  end.

(** The final structure and the events on the way; [None] if the fuel does not suffice. *)
Fixpoint run (fuel : nat) (P : program) (S : structure) : option (structure * list event) :=
  match fuel with
  | 0 => None
  | Datatypes.S fuel =>
      match P with
      | Skip => Some (S, [])
      | Revise r => Some (revise r S, [event_of r S])
      | Seq P Q =>
          let? (S1, first) := run fuel P S in
          let? (S2, second) := run fuel Q S1 in
          Some (S2, first ++ second)
      | If g P Q => run fuel (if satisfies S g then P else Q) S
      | Do g variant body =>
          if satisfies S g then
            let? (S1, pass) := run fuel body S in
            let? (S2, later) := run fuel (if may_go_on variant pass then P else Skip) S1 in
            Some (S2, pass ++ later)
          else Some (S, [])
      end
  end.

(** * The variant rule *)

(** Whether [P] never extends any of the [components], and uses none of them as a token. *)
Fixpoint only_consumes (components : list identifier) (P : program) : bool :=
  match P with
  | Skip | Revise (Delete _) => true
  | Revise (Contract (Address _ (_ :: _)) | ContractRelation (Address _ (_ :: _))) => true
  | Revise (Contract (Address f _) | ContractRelation (Address f _) | Extend (Address f _) _
           | ExtendRelation (Address f _) | Incept (Address f _) | Assign (Address f _) _) =>
      negb (is_among f components)
  | Seq P Q | If _ P Q => only_consumes components P && only_consumes components Q
  | Do _ _ body => only_consumes components body
  end.

Fixpoint obeys_variant_rule (P : program) : bool :=
  match P with
  | Skip | Revise _ => true
  | Seq P Q | If _ P Q => obeys_variant_rule P && obeys_variant_rule Q
  | Do _ (Some components) body => only_consumes components body && obeys_variant_rule body
  | Do _ None _ => false
  end.

(** * The bound b_P, as mended in docs/paper.md *)

(** The number of entries of positive arity. *)
Definition size (S : structure) : nat :=
  length (filter (fun e => 0 <? length (key e)) (entries S)).

Fixpoint bound (P : program) (n : nat) : nat :=
  match P with
  | Revise (Extend (Address _ (_ :: _)) _ | ExtendRelation (Address _ (_ :: _))
           | Incept (Address _ (_ :: _)) | Assign (Address _ (_ :: _)) _) => n + 1
  | Skip | Revise _ => n
  | Seq P Q => bound Q (bound P n)
  | If _ P Q => max (bound P n) (bound Q n)
  | Do _ _ body => Nat.iter (n + 1) (bound body) n
  end.
