(** The machine, without the structure that it runs on. Each state has a script, and a pass runs
    the script of the current state on a configuration of terms. [Passes.v] shows that the listing
    does the same, and [Calls.v] that the passes compute the functions of the equations. *)

From Prstv Require Export Pieces.Store.

(** * Syntax *)

(** Where a term is found. A slot belongs to the newest frame in use, and a constant is one of the
    [literals], by its position. *)
Inductive place :=
| Token (x : nat)
| Slot (r : nat)
| Constant (i : nat)
| Inside (c : constructor) (k : nat) (p : place).

Inductive question :=
| Present (p : place)
| Alike (p q : place)
| Opposite (g : question)
| Conjunction (g h : question).

(** A state is a constant of the store, so it is named by a constructor. [Await] puts in the frame
    the state that a [Return] will go to. [Expect] has no code: it only claims that the machine is
    in a state, and that the frame awaits that state. *)
Inductive script :=
| Finished
| Sequence (p q : script)
| Load (x : nat) (source : place)
| Unload (x : nat)
| Compose (x : nat) (c : constructor) (parts : list place)
| Save (r : nat) (source : place)
| Choose (g : question) (yes no : script)
| Raise
| IfRaised (p : script)
| Push | Pop
| Await (k : constructor) | Release | Expect (k : constructor)
| Goto (k : constructor) | Return | Halt.

Definition in_sequence (l : list script) : script := fold_right Sequence Finished l.

(** The tests that find the code of a state. The code of [Unwind k body] is a loop that returns
    from one frame after another, for as long as they await [k]. *)
Inductive dispatch :=
| Plain (p : script)
| Unwind (k : constructor) (body : script)
| ByToken (k : constructor) (yes no : dispatch)
| ByBit (b : nat) (yes no : dispatch).

(** The frames are the terms [bottom], [next_frame(bottom)], … of the store, so each is made once
    and used again. The token [result] holds the value that was just returned. *)
Class Machine := {
  bottom : value;
  result : nat;
  bits : list (nat * constructor);
  states : dispatch }.

Definition frame_sort : sort := "machine frame"%string.
Definition next_frame : constructor := Constructor "next" frame_sort [frame_sort].

Definition unwinding (k : constructor) (body : script) : script :=
  Sequence (Expect k) (Sequence body (Sequence (Expect k) (Sequence Release Pop))).

(** * Meaning *)

(** The frame in use is number [top]. The machine has halted if there is no [control]. *)
Record configuration := Configuration {
  control : option constructor;
  tokens : nat -> option value;
  raised : bool;
  top : nat;
  waiting : nat -> option constructor;
  slots : nat -> nat -> option value }.

Definition update {X} (f : nat -> X) (x : nat) (new : X) : nat -> X :=
  fun y => if x == y then new else f y.

Section Meaning.
  Context `{Setting} `{Machine}.

  Definition constant (i : nat) : value := nth i literals bottom.

  Fixpoint look (c : configuration) (p : place) : option value :=
    match p with
    | Token x => tokens c x
    | Slot r => slots c (top c) r
    | Constant i => Some (constant i)
    | Inside h k p => let? v := look c p in field h k v
    end.

  Fixpoint answer (c : configuration) (g : question) : bool :=
    match g with
    | Present p => is_defined (look c p)
    | Alike p q => match look c p, look c q with Some v, Some w => v == w | _, _ => false end
    | Opposite g => negb (answer c g)
    | Conjunction g h => answer c g && answer c h
    end.

  Definition can_compose (h : constructor) (sorts : list sort) : bool :=
    negb (is_empty sorts) && member h the_algebra && (sorts == fields h).

  Definition can_push : bool := member next_frame the_algebra && (sort_of bottom == frame_sort).

  Definition is_state (k : constructor) : bool := member (Node k []) literals.

  Definition with_control (k : option constructor) (c : configuration) : configuration :=
    Configuration k (tokens c) (raised c) (top c) (waiting c) (slots c).

  Definition with_token (x : nat) (v : option value) (c : configuration) : configuration :=
    Configuration (control c) (update (tokens c) x v) (raised c) (top c) (waiting c) (slots c).

  Definition with_raised (flag : bool) (c : configuration) : configuration :=
    Configuration (control c) (tokens c) flag (top c) (waiting c) (slots c).

  Definition with_top (n : nat) (c : configuration) : configuration :=
    Configuration (control c) (tokens c) (raised c) n (waiting c) (slots c).

  Definition with_waiting (k : option constructor) (c : configuration) : configuration :=
    Configuration (control c) (tokens c) (raised c) (top c) (update (waiting c) (top c) k)
                  (slots c).

  Definition with_slot (r : nat) (v : option value) (c : configuration) : configuration :=
    Configuration (control c) (tokens c) (raised c) (top c) (waiting c)
                  (update (slots c) (top c) (update (slots c (top c)) r v)).

  (** [None] if the script asks for something of which nothing is proved. *)
  Fixpoint perform (p : script) (c : configuration) : option configuration :=
    match p with
    | Finished => Some c
    | Sequence p q => let? c := perform p c in perform q c
    | Load x source => Some (with_token x (look c source) c)
    | Unload x => Some (with_token x None c)
    | Compose x h parts =>
        let? vs := all_defined (look c) parts in
        if can_compose h (map sort_of vs) then Some (with_token x (Some (Node h vs)) c) else None
    | Save r source => Some (with_slot r (look c source) c)
    | Choose g yes no => if answer c g then perform yes c else perform no c
    | Raise => Some (with_raised true c)
    | IfRaised p => if raised c then perform p (with_raised false c) else Some c
    | Push => if can_push then Some (with_top (S (top c)) c) else None
    | Pop => match top c with S n => Some (with_top n c) | 0 => None end
    | Await k => if is_state k then Some (with_waiting (Some k) c) else None
    | Release => Some (with_waiting None c)
    | Expect k => if (control c == Some k) && (waiting c (top c) == Some k) then Some c else None
    | Goto k => if is_state k then Some (with_control (Some k) c) else None
    | Return => Some (with_control (waiting c (top c)) c)
    | Halt => Some (with_control None c)
    end.

  Fixpoint script_in (tree : dispatch) (k : constructor) : script :=
    match tree with
    | Plain p => p
    | Unwind own body => Sequence (unwinding own body) Return
    | ByToken own yes no => if k == own then script_in yes k else script_in no k
    | ByBit b yes no => if member (b, k) bits then script_in yes k else script_in no k
    end.

  (** A machine that has halted stays as it is. *)
  Definition pass (c : configuration) : option configuration :=
    match control c with Some k => perform (script_in states k) c | None => Some c end.

  Fixpoint after_passes (n : nat) (c : configuration) : option configuration :=
    match n with 0 => Some c | S n => let? c := pass c in after_passes n c end.

  Lemma after_passes_add m n c :
    after_passes (m + n) c = let? middle := after_passes m c in after_passes n middle.
  Proof.
    revert c. induction m as [|m IH]; intros c; cbn; [reflexivity|].
    destruct (pass c); [apply IH | reflexivity].
  Qed.

  Lemma after_halting n c : control c = None -> after_passes n c = Some c.
  Proof.
    intros E. induction n as [|n IH]; [reflexivity|]. cbn. unfold pass. now rewrite E.
  Qed.

  (** After so many passes, the machine is still running or has halted with no result. *)
  Definition fruitless (n : nat) (c : configuration) : Prop :=
    exists later, after_passes n c = Some later /\
                  (control later = None -> tokens later result = None).

  Lemma fruitless_sooner m n c : m <= n -> fruitless n c -> fruitless m c.
  Proof.
    intros Hle (later & E & Hnone). replace n with (m + (n - m)) in E by lia.
    rewrite after_passes_add in E. unfold fruitless.
    destruct (after_passes m c) as [middle|]; [|discriminate].
    exists middle. split; [reflexivity|]. intros Hhalted.
    rewrite after_halting in E by exact Hhalted. injection E as <-. auto.
  Qed.
End Meaning.
