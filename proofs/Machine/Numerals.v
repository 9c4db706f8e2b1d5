(** The machine builds a large numeral by doubling, with a routine of its own. [with_doubling]
    makes that part of the equations, and changes none of their values. *)

From Prstv Require Export Machine.Routines.
From Prstv Require Import Certificate.Depth.

Definition doubling (successor : constructor) : string :=
  ("doubling of " ++ result_sort successor)%string.

Definition doubling_rules (s : constructor) : list equation :=
  let n := "n"%string in
  [Equation [Shape s [Bind n]] [] (Construct s [Construct s [Apply (doubling s) [Use n]]]);
   Equation [Bind n] [] (Use n)].

(** As in the translator, the leading four bits are a closed term. *)
Fixpoint by_doubling (zero s : constructor) (p : positive) : expression :=
  match (p <? 16)%positive, p with
  | false, xO q => Apply (doubling s) [by_doubling zero s q]
  | false, xI q => Construct s [Apply (doubling s) [by_doubling zero s q]]
  | _, _ => Numeral zero s (Npos p)
  end.

Section Numerals.
  (** The [successors] are those of the sorts whose numerals are built so. *)
  Context (D : definitions) (successors : list constructor).

  Definition doubled_by (g : string) : option constructor :=
    find (fun s => String.eqb g (doubling s)) successors.

  Fixpoint respelled (e : expression) : expression :=
    match e with
    | Numeral zero s (Npos p) =>
        if (doubled_by (doubling s) == Some s) && (Npos p <=? 2 ^ 64)%N
        then by_doubling zero s p else e
    | Use _ | Numeral _ _ N0 => e
    | Construct c es => Construct c (map respelled es)
    | Apply g es => Apply g (map respelled es)
    | LetIn x bound body => LetIn x (respelled bound) (respelled body)
    | IfThen l how r yes no => IfThen (respelled l) how (respelled r) (respelled yes) (respelled no)
    end.

  Definition respelled_test '(When l how r) : condition := When (respelled l) how (respelled r).

  Definition respelled_rule '(Equation ps tests e) : equation :=
    Equation ps (map respelled_test tests) (respelled e).

  Definition with_doubling : definitions :=
    map (fun s => (doubling s, doubling_rules s)) successors
    ++ map (fun '(f, rules) => (f, map respelled_rule rules)) D.

  Definition is_own (g : string) : bool := negb (is_defined (doubled_by g)).

  Fixpoint calls_own (e : expression) : bool :=
    match e with
    | Use _ | Numeral _ _ _ => true
    | Construct _ es => forallb calls_own es
    | Apply g es => is_own g && forallb calls_own es
    | LetIn _ bound body => calls_own bound && calls_own body
    | IfThen l _ r yes no => calls_own l && calls_own r && (calls_own yes && calls_own no)
    end.

  Definition rule_calls_own '(Equation _ tests e) : bool :=
    forallb (fun '(When l _ r) => calls_own l && calls_own r) tests && calls_own e.

  (** The equations do not use the name of a doubling. *)
  Definition doublings_are_new : bool :=
    forallb (fun '(_, rules) => forallb rule_calls_own rules) D.

  Lemma assigned_with_doubling g :
    assigned g with_doubling =
    match doubled_by g with
    | Some s => Some (doubling_rules s)
    | None => option_map (map respelled_rule) (assigned g D)
    end.
  Proof.
    unfold with_doubling, doubled_by. generalize (map respelled_rule) as respell. intros respell.
    induction successors as [|s rest IH]; cbn [map app assigned find].
    - induction D as [|[f rules] more IH]; cbn; [reflexivity | now destruct (String.eqb g f)].
    - now destruct (String.eqb g (doubling s)).
  Qed.

  Lemma doubling_doubles zero s n : doubled_by (doubling s) = Some s -> forall depth,
    N.to_nat n < depth ->
    apply with_doubling depth (doubling s) [numeral zero s n] = Some (numeral zero s (N.double n)).
  Proof.
    intros Hs. induction n as [|n IH] using N.peano_ind; (intros [|depth] Hdepth; [lia|]);
      cbn [apply]; rewrite assigned_with_doubling, Hs.
    - cbn. now destruct (same_constructor zero s).
    - replace (N.double (N.succ n)) with (N.succ (N.succ (N.double n))) by lia.
      unfold numeral in *. rewrite !N.iter_succ. cbn -[doubling N.iter].
      rewrite (proj2 (same_constructor_eq s s) eq_refl). cbn -[doubling N.iter].
      now rewrite IH by lia.
  Qed.

  Section Calls.
    Context (calls : oracle) (enough : nat).
    Hypothesis Henough : (2 ^ 64 <= N.of_nat enough)%N.

    (** [calls], and the doublings. *)
    Definition with_doubles : oracle :=
      fun g => if is_own g then calls g else apply with_doubling enough g.

    Lemma by_doubling_right env zero s p :
      doubled_by (doubling s) = Some s -> (Npos p <= N.of_nat enough)%N ->
      evaluate with_doubles env (by_doubling zero s p) = Some (numeral zero s (Npos p)).
    Proof.
      clear Henough. intros Hs.
      assert (Hdouble : forall q, (Npos q < N.of_nat enough)%N ->
                with_doubles (doubling s) [numeral zero s (Npos q)]
                = Some (numeral zero s (Npos (xO q)))).
      { intros q Hq. unfold with_doubles, is_own. rewrite Hs.
        apply (doubling_doubles zero s (Npos q) Hs). lia. }
      induction p as [q IH|q IH|]; intros Hp; cbn [by_doubling]; destruct (_ <? _)%positive;
        try reflexivity; cbn [evaluate all_defined]; rewrite IH, Hdouble by lia; [|reflexivity].
      change (Npos (xI q)) with (N.succ (Npos (xO q))). unfold numeral. now rewrite N.iter_succ.
    Qed.

    Lemma respelled_right e : forall env,
      calls_own e = true -> evaluate with_doubles env (respelled e) = evaluate calls env e.
    Proof.
      induction e as [[x|c es|zero s [|p]|g es|x bound body|l how r yes no] IH]
        using expression_induction; intros env Hown; cbn [respelled calls_own] in *;
        try reflexivity; checked.
      - cbn [evaluate]. rewrite all_defined_of_map, (all_defined_ext _ (evaluate calls env)); auto.
      - destruct (_ && _) eqn:E; [|reflexivity].
        apply andb_true_iff in E as [Hs%equal_eq Hp%N.leb_le].
        exact (by_doubling_right _ _ _ _ Hs (N.le_trans _ _ _ Hp Henough)).
      - cbn [evaluate].
        rewrite all_defined_of_map, (all_defined_ext _ (evaluate calls env)) by auto.
        unfold with_doubles. now replace (is_own g) with true.
      - destruct IH as [IHbound IHbody]. cbn [evaluate]. rewrite IHbound by assumption.
        destruct (evaluate calls env bound); auto.
      - destruct IH as (IHl & IHr & IHyes & IHno). cbn [evaluate].
        now rewrite IHl, IHr, IHyes, IHno.
    Qed.

    Lemma respelled_rules_right rules vs :
      forallb rule_calls_own rules = true ->
      first_match with_doubles (map respelled_rule rules) vs = first_match calls rules vs.
    Proof.
      induction rules as [|[ps tests e] rest IH]; [reflexivity|]. cbn.
      intros [[Htests He]%andb_true_iff Hrest]%andb_true_iff. rewrite (IH Hrest).
      destruct (match_all matches ps vs) as [env|]; [|reflexivity].
      rewrite (respelled_right _ _ He).
      enough (E : all_hold with_doubles env (map respelled_test tests) = all_hold calls env tests)
        by now rewrite E.
      induction tests as [|[l how r] more IHmore]; [reflexivity|]. cbn in Htests |- *.
      apply andb_true_iff in Htests as [[Hl Hr]%andb_true_iff Hmore].
      now rewrite !respelled_right, IHmore.
    Qed.

    Lemma one_step_with_doubling g vs :
      doublings_are_new = true -> is_own g = true ->
      one_step with_doubling with_doubles g vs = one_step D calls g vs.
    Proof.
      unfold one_step, is_own, doublings_are_new. rewrite assigned_with_doubling.
      destruct (doubled_by g); [discriminate|]. intros Hnew _.
      destruct (assigned g D) as [rules|] eqn:E; [|reflexivity]. apply respelled_rules_right.
      clear - E Hnew. induction D as [|[f own] more IH]; [discriminate|]. cbn in E, Hnew.
      apply andb_true_iff in Hnew as [Hown Hmore]. destruct (String.eqb g f); [congruence | auto].
    Qed.
  End Calls.

  Context (Hnew : doublings_are_new = true) (enough : nat).
  Hypothesis Henough : (2 ^ 64 <= N.of_nat enough)%N.

  Theorem doubling_keeps_values depth : forall f vs v,
    is_own f = true -> apply D depth f vs = Some v ->
    apply with_doubling (depth + enough) f vs = Some v.
  Proof.
    induction depth as [|depth IH]; intros f vs v Hf Hv; [discriminate|].
    apply (one_step_refines with_doubling (with_doubles (apply D depth) enough)).
    - intros g ws w. unfold with_doubles. destruct (is_own g) eqn:Hg; [now apply IH|].
      apply apply_deeper, Nat.le_add_l.
    - now rewrite (one_step_with_doubling _ _ Henough).
  Qed.

  Theorem doubling_adds_no_values depth : forall f vs v,
    is_own f = true -> apply with_doubling depth f vs = Some v -> apply D depth f vs = Some v.
  Proof.
    induction depth as [|depth IH]; intros f vs v Hf Hv; [discriminate|].
    change (one_step D (apply D depth) f vs = Some v).
    rewrite <- (one_step_with_doubling _ (depth + enough)); [| |assumption..].
    - revert Hv. apply (one_step_refines with_doubling (apply with_doubling depth)).
      intros g ws w. unfold with_doubles. destruct (is_own g) eqn:Hg; [now apply IH|].
      apply apply_deeper, Nat.le_add_r.
    - rewrite Nat2N.inj_add. apply (N.le_trans _ _ _ Henough). rewrite N.add_comm. apply N.le_add_r.
  Qed.
End Numerals.
