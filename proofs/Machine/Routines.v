(** The functions that the machine calls are its routines, and all others are written out where
    they are used. So here only a call of a routine counts towards the depth of a computation. *)

From Prstv Require Export Machine.Sketch Checker.Unfolding.
From Prstv Require Import Certificate.Depth.

(** A call starts in the state [entry_state], with its arguments in the tokens [takes]. *)
Record routine := Routine {
  computed_function : string;
  entry_state : constructor;
  takes : list nat;
  argument_sorts : list sort;
  value_sort : sort }.

Definition oracle := string -> list value -> option value.

(** The second has every value that the first has. *)
Definition refines (less more : oracle) : Prop :=
  forall f vs v, less f vs = Some v -> more f vs = Some v.

Section Routines.
  Context (D : definitions) (routines : list routine).

  Definition is_routine (f : string) : bool := member f (map computed_function routines).

  Definition one_step (calls : oracle) : oracle :=
    fun f vs => let? rules := assigned f D in first_match calls rules vs.

  Fixpoint written_out (calls : oracle) (nesting : nat) : oracle :=
    match nesting with
    | 0 => calls
    | S nesting =>
        fun f => if is_routine f then calls f else one_step (written_out calls nesting) f
    end.

  Fixpoint computed (depth : nat) : oracle :=
    match depth with
    | 0 => fun _ _ => None
    | S depth => one_step (written_out (computed depth) (length D))
    end.

  Lemma one_step_refines less more : refines less more -> refines (one_step less) (one_step more).
  Proof.
    intros Hcalls f vs v. unfold one_step. destruct (assigned f D); [|discriminate].
    now apply first_match_deeper.
  Qed.

  Lemma applied_is_computed depth : refines (apply D depth) (computed depth).
  Proof.
    induction depth as [|depth IH]; [discriminate|]. cbn [computed].
    apply (one_step_refines (apply D depth)).
    induction (length D) as [|nesting Hinner]; [exact IH|]. intros f vs v Hv. cbn [written_out].
    destruct (is_routine f); [now apply IH|]. apply (one_step_refines _ _ Hinner).
    apply (apply_deeper D depth (S depth)); [lia | exact Hv].
  Qed.

  Lemma computed_is_applied depth : exists enough, refines (computed depth) (apply D enough).
  Proof.
    induction depth as [|depth [enough IH]]; [exists 0; discriminate|].
    exists (S (length D + enough)). cbn [computed].
    apply (one_step_refines _ (apply D (length D + enough))).
    induction (length D) as [|nesting Hinner]; [exact IH|]. intros f vs v. cbn [written_out].
    destruct (is_routine f); [|now apply (one_step_refines _ _ Hinner)].
    intros Hv%IH. apply (apply_deeper D enough); [lia | exact Hv].
  Qed.

  (** * The same on symbols *)

  Context `{Setting}.

  Fixpoint ask_written_out (nesting : nat) (f : callee) (us : list symbol)
      : cases_of (option symbol) :=
    match f, nesting with
    | Double _, _ => refuse
    | Function g, S nesting =>
        if is_routine g then ask_call f us else unfold_with (ask_written_out nesting) D f us
    | Function _, 0 => ask_call f us
    end.

  Definition unfold_routine (f : string) : list symbol -> cases_of (option symbol) :=
    unfold_with (ask_written_out (length D)) D (Function f).

  Definition world_at (depth : nat) (unknowns : nat -> value) : world :=
    {| call f := match f with Function g => computed depth g | Double _ => fun _ => None end;
       unknown := unknowns |}.

  Lemma unfold_routine_yields depth unknowns f us vs :
    let W := world_at depth unknowns in
    Forall2 (denotes W) us vs ->
    yields W (unfold_routine f us) (fun u => relate (denotes W) u (computed (S depth) f vs)).
  Proof.
    intros W. unfold unfold_routine. cbn [computed]. revert f us vs.
    induction (length D) as [|nesting IH]; intros f us vs;
      (apply unfold_function_right; [|intros; apply yields_refuse]); intros g ws values Hws.
    - exact (ask_call_yields W (Function g) _ _ Hws).
    - cbn [ask_written_out written_out].
      destruct (is_routine g); [exact (ask_call_yields W (Function g) _ _ Hws) | now apply IH].
  Qed.
End Routines.
