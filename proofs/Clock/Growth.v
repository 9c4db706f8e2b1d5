(** How far the equations of one function can raise sizes and depth, given how far its calls can.

    A ceiling bounds both the size of each value and the depth of each call. Take ceilings that at
    least double from one to the next, and such that an allowed call under one ceiling ends under
    the next. Then an expression climbs a number of ceilings that can be read off its text. *)

From Coq Require Import Lia.
From Prstv Require Import Statement.Equations Clock.Sizes Clock.Shrinking.
Set Default Goal Selector "!".

Definition climb_all (climb : expression -> nat) : list expression -> nat :=
  fix each es := match es with [] => 0 | e :: es => S (max (climb e) (each es)) end.

(** How many ceilings an expression can climb. Each part of a term, and each call, costs one. *)
Fixpoint climb (e : expression) : nat :=
  match e with
  | Use _ => 0
  | Construct _ es => climb_all climb es
  | Numeral _ _ n => N.to_nat (N.size n)
  | Apply _ es => S (climb_all climb es)
  | LetIn _ e rest => climb e + climb rest
  | IfThen l _ r yes no => max (max (climb l) (climb r)) (max (climb yes) (climb no))
  end.

Section Ceilings.
  Variable ceiling : nat -> nat.
  Hypothesis Hpositive : 1 <= ceiling 0.
  Hypothesis Hdoubles : forall i, 2 * ceiling i <= ceiling (S i).

  Lemma ceiling_in_order i j : i <= j -> ceiling i <= ceiling j.
  Proof. induction 1 as [|j _ IH]; [reflexivity|]. specialize (Hdoubles j). lia. Qed.

  Lemma power_below_ceiling i : 2 ^ i <= ceiling i.
  Proof.
    induction i as [|i IH]; [exact Hpositive|]. rewrite Nat.pow_succ_r'.
    specialize (Hdoubles i). lia.
  Qed.

  (** The calls have their values by [deep]. So long as the ceiling [top] is not passed, [shallow]
      gives the same values. *)
  Variables (deep shallow : string -> list value -> option value) (top : nat).
  Variable allowed : string -> list value -> Prop.
  Hypothesis Hcalls : forall i g vs v,
    i < top -> allowed g vs -> total_size vs < ceiling i -> deep g vs = Some v ->
    term_size v <= ceiling (S i) /\ shallow g vs = Some v.

  Definition is_under (i : nat) (env : environment) : Prop :=
    forall x v, assigned x env = Some v -> term_size v <= ceiling i.

  Definition climbs_no_more (e : expression) : Prop :=
    forall env i j v, calls_only deep allowed env e -> is_under i env -> i + climb e <= j <= top ->
      evaluate deep env e = Some v -> term_size v <= ceiling j /\ evaluate shallow env e = Some v.

  Lemma parts_climb env i es : Forall climbs_no_more es -> is_under i env -> forall j vs,
    Forall (calls_only deep allowed env) es -> i + climb_all climb es <= j <= top ->
    all_defined (evaluate deep env) es = Some vs ->
    total_size vs < ceiling j /\ all_defined (evaluate shallow env) es = Some vs.
  Proof.
    intros Hes Henv. induction Hes as [|e es He _ IH]; intros j vs Honly Hj H; cbn in H, Hj.
    - injection H as <-. split; [|reflexivity].
      exact (Nat.le_trans _ _ _ Hpositive (ceiling_in_order 0 j (Nat.le_0_l j))).
    - defined H as w Hw. defined H as ws Hws. injection H as <-. destruct j as [|j]; [lia|].
      destruct (He env i j w (Forall_inv Honly) Henv) as [Hsize Hsame]; [lia | exact Hw |].
      destruct (IH j ws (Forall_inv_tail Honly)) as [Hsizes Hsames]; [lia | reflexivity |].
      rewrite total_size_cons. specialize (Hdoubles j). split; [lia|].
      cbn. rewrite Hsame, Hsames. reflexivity.
  Qed.

  Lemma numeral_under n j : N.to_nat (N.size n) <= j -> S (N.to_nat n) <= ceiling j.
  Proof.
    intros H. rewrite <- (ceiling_in_order _ _ H), <- power_below_ceiling.
    change 2 with (N.to_nat 2). rewrite <- N2Nat.inj_pow. pose proof (N.size_gt n) as Hn.
    revert Hn. generalize (2 ^ N.size n)%N. lia.
  Qed.

  Lemma expression_climbs e : climbs_no_more e.
  Proof.
    induction e as [x|c es IH|zero successor n|g es IH|x e rest IHe IHrest
                   |l how r yes no IHl IHr IHy IHn] using expression_by_parts;
      intros env i j v Honly Henv Hj H; cbn [evaluate climb] in *.
    - split; [|exact H]. rewrite (Henv _ _ H). apply ceiling_in_order. lia.
    - inversion_clear Honly as [|? ? Hparts| | | |]. defined H as vs Hvs. injection H as <-.
      destruct (parts_climb env i es IH Henv j vs Hparts Hj Hvs) as [Hsize ->].
      split; [exact Hsize | reflexivity].
    - split; [|exact H]. injection H as <-. rewrite size_of_numeral. apply numeral_under. lia.
    - inversion_clear Honly as [| | |? ? Hparts Hallowed| |]. defined H as vs Hvs.
      destruct j as [|j]; [lia|].
      destruct (parts_climb env i es IH Henv j vs Hparts) as [Hsize ->]; [lia | exact Hvs |].
      apply Hcalls; [lia | exact (Hallowed _ eq_refl) | exact Hsize | exact H].
    - inversion_clear Honly as [| | | |? ? ? He Hrest|]. defined H as w Hw.
      destruct (IHe env i (i + climb e) w He Henv) as [Hsize ->]; [lia | exact Hw |].
      apply (IHrest _ (i + climb e)); [exact (Hrest _ eq_refl) | | lia | exact H].
      intros y u. cbn [assigned]. destruct (String.eqb y x).
      + intros [= <-]. exact Hsize.
      + intros Hu. rewrite (Henv _ _ Hu). apply ceiling_in_order. lia.
    - inversion_clear Honly as [| | | | |? ? ? ? ? Hl Hr Hy Hn].
      defined H as vl Hvl. defined H as vr Hvr.
      destruct (IHl env i j vl Hl Henv) as [_ ->]; [lia | exact Hvl |].
      destruct (IHr env i j vr Hr Henv) as [_ ->]; [lia | exact Hvr |].
      destruct (compare how vl vr); [apply (IHy env i) | apply (IHn env i)]; try assumption; lia.
  Qed.

  Definition is_tame (env : environment) (e : expression) : Prop :=
    calls_only deep allowed env e /\ climb e <= top.

  Lemma tame_climbs env e v :
    is_under 0 env -> is_tame env e -> evaluate deep env e = Some v ->
    term_size v <= ceiling top /\ evaluate shallow env e = Some v.
  Proof. intros Henv [Honly Hclimb]. apply (expression_climbs e env 0); try assumption; lia. Qed.

  Lemma conditions_climb env tests answer : is_under 0 env ->
    Forall (is_tame env) (flat_map (fun test => [left_side test; right_side test]) tests) ->
    all_hold deep env tests = Some answer -> all_hold shallow env tests = Some answer.
  Proof.
    intros Henv. induction tests as [|[l how r] tests IH]; intros Htame H; [exact H|]. cbn in *.
    apply Forall_cons_iff in Htame as [Hl Htame]. apply Forall_cons_iff in Htame as [Hr Htame].
    defined H as vl Hvl. defined H as vr Hvr.
    destruct (tame_climbs _ _ _ Henv Hl Hvl) as [_ ->], (tame_climbs _ _ _ Henv Hr Hvr) as [_ ->].
    destruct (compare how vl vr); [exact (IH Htame H) | exact H].
  Qed.

  Theorem equations_climb equations vs v :
    (forall q env, In q equations -> match_all matches (patterns q) vs = Some env ->
       Forall (is_tame env) (terms_of q)) ->
    total_size vs < ceiling 0 -> first_match deep equations vs = Some v ->
    term_size v <= ceiling top /\ first_match shallow equations vs = Some v.
  Proof.
    intros Htame Hvs. induction equations as [|[ps tests e] equations IH]; [discriminate|].
    specialize (IH (fun q env Hq => Htame q env (or_intror Hq))). cbn [first_match].
    destruct (match_all matches ps vs) as [env|] eqn:Hmatch; [|exact IH].
    specialize (Htame _ env (or_introl eq_refl) Hmatch).
    apply Forall_cons_iff in Htame as [He Htests].
    assert (Henv : is_under 0 env).
    { intros x w Hw. rewrite (matched_sizes _ _ _ _ _ Hmatch Hw). exact Hvs. }
    intros H. defined H as answer Hanswer. rewrite (conditions_climb _ tests _ Henv Htests Hanswer).
    destruct answer; [exact (tame_climbs _ _ _ Henv He H) | exact (IH H)].
  Qed.
End Ceilings.
