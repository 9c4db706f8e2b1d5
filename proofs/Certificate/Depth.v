(** A value that the equations give at one depth, they give at every greater depth.

    So a result does not depend on the depth at which it is found. The checker's results hold from
    some depth on, and this carries them to the depth that the claim names. *)

From Prstv Require Import Checker.Unfolding.

Section Deeper.
  Variables shallow deep : string -> list value -> option value.
  Hypothesis Hcalls : forall f vs v, shallow f vs = Some v -> deep f vs = Some v.

  (** An expression keeps its value when more calls have results. *)
  Lemma evaluate_deeper e :
    forall env v, evaluate shallow env e = Some v -> evaluate deep env e = Some v.
  Proof.
    induction e as [[x|c es| |f es|x bound body|l how r yes no] IH] using expression_induction;
      intros env v; cbn; auto.
    1-2: destruct (all_defined (evaluate shallow env) es) as [vs|] eqn:E; [|easy];
      rewrite (all_defined_mono _ (evaluate deep env) _ _) with (2 := E); auto.
    - destruct IH as [Hbound ?], (evaluate shallow env bound) eqn:E; [|easy].
      rewrite (Hbound _ _ E). auto.
    - destruct IH as (Hl & Hr & ? & ?), (evaluate shallow env l) eqn:El,
        (evaluate shallow env r) eqn:Er; try easy.
      rewrite (Hl _ _ El), (Hr _ _ Er). destruct compare; auto.
  Qed.

  (** Conditions keep their answer when more calls have results. *)
  Lemma all_hold_deeper env tests b :
    all_hold shallow env tests = Some b -> all_hold deep env tests = Some b.
  Proof.
    induction tests as [|[l how r] rest IH]; cbn; [easy|].
    destruct (evaluate shallow env l) eqn:El, (evaluate shallow env r) eqn:Er; try easy.
    rewrite (evaluate_deeper _ _ _ El), (evaluate_deeper _ _ _ Er). now destruct compare.
  Qed.

  (** Equations keep their value when more calls have results. *)
  Lemma first_match_deeper rules vs v :
    first_match shallow rules vs = Some v -> first_match deep rules vs = Some v.
  Proof.
    induction rules as [|[ps tests body] rest IH]; cbn; [easy|].
    destruct match_all as [env|]; [|easy].
    destruct (all_hold shallow env tests) as [b|] eqn:E; [|easy]. rewrite (all_hold_deeper _ _ _ E).
    destruct b; auto using evaluate_deeper.
  Qed.
End Deeper.

(** A call keeps its value at any greater depth. *)
Lemma apply_deeper D m :
  forall n f vs v, m <= n -> apply D m f vs = Some v -> apply D n f vs = Some v.
Proof.
  induction m as [|m IH]; intros [|n] f vs v ?; try easy. cbn. destruct assigned; [|easy].
  apply first_match_deeper. intros g ws w. apply IH. lia.
Qed.
