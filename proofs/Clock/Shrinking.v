(** The checker of shrinking arguments and credits.

    A standing gives a function a level and a potential: its credit, plus a weighted sum of the
    sizes of its arguments. Each call must go to a lower level, or else to a lower potential on the
    same level. A function that is not recursive needs only a credit above those of its callees.

    Within one equation, sizes are bounded by linear forms. Their point is 1, and then the excess
    of each variable of the patterns. *)

From Coq Require Import Lia.
From Prstv Require Import Statement.Equations Clock.Sizes.
Set Default Goal Selector "!".

Record standing := Standing { level : nat; credit : N; weights : list N }.
Definition standings := list (string * standing).

Definition potential (s : standing) (vs : list value) : nat :=
  N.to_nat (credit s) + value_at (map term_size vs) (weights s).

(** * The checker *)

(** A bound on the size of each variable in scope, if one is known. *)
Definition tallies := list (string * option form).

Definition tally_all (tally : expression -> option form) : list expression -> option form :=
  fix each es :=
    match es with
    | [] => Some [1%N]
    | e :: es => let? a := tally e in let? b := each es in Some (pointwise N.add a b)
    end.

(** A bound on the size of an expression's value. The result of a call has none. *)
Fixpoint tally (known : tallies) (e : expression) : option form :=
  match e with
  | Use x => let? found := assigned x known in found
  | Construct _ es => tally_all (tally known) es
  | Numeral _ _ n => Some [N.succ n]
  | Apply _ _ => None
  | LetIn x e rest => tally ((x, tally known e) :: known) rest
  | IfThen _ _ _ yes no =>
      let? a := tally known yes in let? b := tally known no in Some (pointwise N.max a b)
  end.

Fixpoint weighted_tally (known : tallies) (ks : list N) (es : list expression) : option form :=
  match ks, es with
  | k :: ks, e :: es =>
      let? a := (if (k =? 0)%N then Some [] else tally known e) in
      let? b := weighted_tally known ks es in
      Some (pointwise N.add (map (N.mul k) a) b)
  | _, _ => Some []
  end.

(** The variables of the patterns, after [skipped] others. *)
Fixpoint unknowns (skipped : nat) (names : list string) : tallies :=
  match names with
  | [] => []
  | x :: names => (x, Some (1 :: repeat 0 skipped ++ [1])%N) :: unknowns (S skipped) names
  end.

(** The constant and the coefficients of a lower bound on the weighted sizes of the arguments. *)
Fixpoint weighted_patterns (ks : list N) (ps : list pattern) : N * form :=
  match ks, ps with
  | k :: ks, p :: ps =>
      let (constant, a) := weighted_patterns ks ps in
      ((k * N.of_nat (pattern_size p) + constant)%N, repeat k (length (pattern_variables p)) ++ a)
  | _, _ => (0%N, [])
  end.

Section Checker.
  Variables (W : standings) (caller : standing).

  (** The form [available] is at most the caller's potential. *)
  Definition call_falls (available : form) (known : tallies) g (es : list expression) : bool :=
    match assigned g W with
    | Some callee =>
        if level callee <? level caller then true else
        match weighted_tally known (weights callee) es with
        | Some needed =>
            (level callee =? level caller)
            && is_below (pointwise N.add [N.succ (credit callee)] needed) available
        | None => false
        end
    | None => false
    end.

  Fixpoint calls_fall (available : form) (known : tallies) (e : expression) : bool :=
    match e with
    | Use _ | Numeral _ _ _ => true
    | Construct _ es => forallb (calls_fall available known) es
    | Apply g es => forallb (calls_fall available known) es && call_falls available known g es
    | LetIn x e rest =>
        calls_fall available known e && calls_fall available ((x, tally known e) :: known) rest
    | IfThen l _ r yes no =>
        (calls_fall available known l && calls_fall available known r)
        && (calls_fall available known yes && calls_fall available known no)
    end.

  Definition terms_of (q : equation) : list expression :=
    body q :: flat_map (fun test => [left_side test; right_side test]) (conditions q).

  Definition equation_falls (q : equation) : bool :=
    let (constant, a) := weighted_patterns (weights caller) (patterns q) in
    let known := unknowns 0 (flat_map pattern_variables (patterns q)) in
    forallb (calls_fall ((credit caller + constant)%N :: a) known) (terms_of q).
End Checker.

(** * What it shows *)

Section Calls.
  Variable call : string -> list value -> option value.
  Variable allowed : string -> list value -> Prop.

  (** Evaluating the expression makes only calls that are allowed. *)
  Inductive calls_only (env : environment) : expression -> Prop :=
  | use_calls x : calls_only env (Use x)
  | construct_calls c es : Forall (calls_only env) es -> calls_only env (Construct c es)
  | numeral_calls zero successor n : calls_only env (Numeral zero successor n)
  | apply_calls g es :
      Forall (calls_only env) es ->
      (forall vs, all_defined (evaluate call env) es = Some vs -> allowed g vs) ->
      calls_only env (Apply g es)
  | let_calls x e rest :
      calls_only env e ->
      (forall v, evaluate call env e = Some v -> calls_only ((x, v) :: env) rest) ->
      calls_only env (LetIn x e rest)
  | if_calls l how r yes no :
      calls_only env l -> calls_only env r -> calls_only env yes -> calls_only env no ->
      calls_only env (IfThen l how r yes no).
End Calls.

(** The call of [g] on [ws] stands below a call at this level and potential. *)
Definition stands_below (W : standings) (top room : nat) (g : string) (ws : list value) : Prop :=
  exists s, assigned g W = Some s /\ (level s < top \/ level s = top /\ potential s ws < room).

Section Tallies.
  Variables (call : string -> list value -> option value) (excess : list nat).
  Let point := 1 :: excess.

  (** Each tally that is known bounds the size of its variable's value. *)
  Definition describes (known : tallies) (env : environment) : Prop :=
    forall x a v, assigned x known = Some (Some a) -> assigned x env = Some v ->
      term_size v <= value_at point a.

  Definition is_tallied (e : expression) : Prop :=
    forall known env a v, describes known env -> tally known e = Some a ->
      evaluate call env e = Some v -> term_size v <= value_at point a.

  Lemma value_of_constant k : value_at point [k] = N.to_nat k.
  Proof. unfold point. cbn [value_at]. rewrite value_of_nil. lia. Qed.

  Lemma describes_let known env x e v :
    is_tallied e -> describes known env -> evaluate call env e = Some v ->
    describes ((x, tally known e) :: known) ((x, v) :: env).
  Proof.
    intros He Hknown Hv y a w. cbn [assigned]. destruct (String.eqb y x); [|apply Hknown].
    intros [= Ha] [= <-]. exact (He _ _ _ _ Hknown Ha Hv).
  Qed.

  Lemma tally_bounds e : is_tallied e.
  Proof.
    induction e as [x|c es IH|zero successor n|f es _|x e rest IHe IHrest
                   |l how r yes no _ _ IHy IHn] using expression_by_parts;
      intros known env a v Hknown Ha Hv; cbn in Ha, Hv.
    - defined Ha as found Hfound. subst found. exact (Hknown _ _ _ Hfound Hv).
    - defined Hv as vs Hvs. injection Hv as <-. rewrite size_of_node. revert a vs Ha Hvs.
      induction IH as [|e es He _ IH]; intros a vs Ha Hvs; cbn in Ha, Hvs.
      + injection Ha as <-. injection Hvs as <-. rewrite value_of_constant. reflexivity.
      + defined Ha as first Hfirst. defined Ha as others Hothers. injection Ha as <-.
        defined Hvs as w Hw. defined Hvs as ws Hws. injection Hvs as <-.
        rewrite value_of_sum, total_size_cons.
        specialize (He _ _ _ _ Hknown Hfirst Hw). specialize (IH _ _ eq_refl eq_refl). lia.
    - injection Ha as <-. injection Hv as <-. rewrite size_of_numeral, value_of_constant. lia.
    - discriminate Ha.
    - defined Hv as w Hw. exact (IHrest _ _ _ _ (describes_let _ _ x _ _ IHe Hknown Hw) Ha Hv).
    - defined Ha as ay Hay. defined Ha as an Han. injection Ha as <-.
      defined Hv as vl Hl. defined Hv as vr Hr. rewrite <- value_of_max.
      destruct (compare how vl vr).
      + specialize (IHy _ _ _ _ Hknown Hay Hv). lia.
      + specialize (IHn _ _ _ _ Hknown Han Hv). lia.
  Qed.

  Lemma weighted_tally_bounds known env : describes known env -> forall es ks a vs,
    weighted_tally known ks es = Some a -> all_defined (evaluate call env) es = Some vs ->
    value_at (map term_size vs) ks <= value_at point a.
  Proof.
    intros Hknown. induction es as [|e es IH]; intros [|k ks] a vs Ha Hvs; cbn in Ha, Hvs.
    1, 3: rewrite value_of_nil; lia.
    - injection Hvs as <-. apply Nat.le_0_l.
    - defined Ha as first Hfirst. defined Ha as others Hothers. injection Ha as <-.
      defined Hvs as w Hw. defined Hvs as ws Hws. injection Hvs as <-.
      rewrite value_of_sum, value_of_multiple. specialize (IH _ _ _ Hothers eq_refl).
      apply Nat.add_le_mono; [|exact IH]. destruct (N.eqb_spec k 0) as [->|_]; [reflexivity|].
      apply Nat.mul_le_mono_l. exact (tally_bounds _ _ _ _ _ Hknown Hfirst Hw).
  Qed.

  Variables (W : standings) (caller : standing) (available : form) (room : nat).
  Hypothesis Hroom : value_at point available <= room.

  Lemma call_falls_below known env g es vs :
    describes known env -> call_falls W caller available known g es = true ->
    all_defined (evaluate call env) es = Some vs -> stands_below W (level caller) room g vs.
  Proof.
    unfold call_falls, stands_below. intros Hknown H Hvs. defined H as callee Hcallee.
    exists callee. split; [reflexivity|].
    destruct (Nat.ltb_spec (level callee) (level caller)) as [Hlower|_]; [left; exact Hlower|].
    defined H as needed Hneeded. apply andb_prop in H as [Hlevel Hbelow].
    right. split; [apply Nat.eqb_eq, Hlevel|]. apply (value_below point) in Hbelow.
    rewrite value_of_sum, value_of_constant in Hbelow.
    pose proof (weighted_tally_bounds _ _ Hknown _ _ _ _ Hneeded Hvs). unfold potential. lia.
  Qed.

  Lemma calls_fall_below e : forall known env,
    describes known env -> calls_fall W caller available known e = true ->
    calls_only call (stands_below W (level caller) room) env e.
  Proof.
    induction e as [x|c es IH| |g es IH|x e rest IHe IHrest|l how r yes no IHl IHr IHy IHn]
      using expression_by_parts; intros known env Hknown H; cbn [calls_fall] in H;
      rewrite ?andb_true_iff, ?forallb_forall in H.
    - constructor.
    - constructor. rewrite Forall_forall in *. intros e He. exact (IH e He _ _ Hknown (H e He)).
    - constructor.
    - destruct H as [Hparts Hcall]. constructor.
      + rewrite Forall_forall in *. intros e He. exact (IH e He _ _ Hknown (Hparts e He)).
      + intros vs. exact (call_falls_below _ _ _ _ _ Hknown Hcall).
    - destruct H as [He Hrest]. constructor; [exact (IHe _ _ Hknown He)|].
      intros v Hv. exact (IHrest _ _ (describes_let _ _ x _ _ (tally_bounds e) Hknown Hv) Hrest).
    - destruct H as [[Hl Hr] [Hy Hn]]. constructor; eauto.
  Qed.
End Tallies.

Lemma unknowns_describe env : forall before,
  describes (before ++ excesses env) (unknowns (length before) (map fst env)) env.
Proof.
  induction env as [|[y [c ws]] env IH]; intros before x a v; [discriminate|].
  cbn [map fst unknowns assigned]. destruct (String.eqb x y).
  - intros [= <-] [= <-]. cbn [value_at]. rewrite value_of_repeat, size_of_node.
    cbn [excesses map value_at arguments]. lia.
  - specialize (IH (before ++ [total_size ws]) x a v).
    rewrite <- app_assoc, last_length in IH. exact IH.
Qed.

Lemma weighted_patterns_bound ps : forall ks vs env, match_all matches ps vs = Some env ->
  N.to_nat (fst (weighted_patterns ks ps)) + value_at (excesses env) (snd (weighted_patterns ks ps))
  <= value_at (map term_size vs) ks.
Proof.
  induction ps as [|p ps IH]; intros [|k ks] vs env H; cbn [weighted_patterns fst snd].
  1-3: rewrite (value_of_nil (excesses env)); apply Nat.le_0_l.
  destruct vs as [|v vs]; [discriminate H|]. cbn in H.
  defined H as first Hfirst. defined H as rest Hrest. injection H as <-.
  specialize (IH ks _ _ Hrest). destruct (weighted_patterns ks ps) as [constant a].
  destruct (pattern_accounts p _ _ Hfirst) as [<- Hsize].
  replace (length (map fst first)) with (length (excesses first))
    by (unfold excesses; rewrite !length_of_map; reflexivity).
  replace (excesses (first ++ rest)) with (excesses first ++ excesses rest)
    by (symmetry; apply map_app).
  cbn [fst snd map value_at] in *. rewrite value_of_repeat.
  apply (Nat.mul_le_mono_l _ _ (N.to_nat k)) in Hsize. lia.
Qed.

Theorem equation_falls_below call W caller q vs env :
  equation_falls W caller q = true -> match_all matches (patterns q) vs = Some env ->
  Forall (calls_only call (stands_below W (level caller) (potential caller vs)) env) (terms_of q).
Proof.
  unfold equation_falls. intros H Hmatch.
  pose proof (weighted_patterns_bound _ (weights caller) _ _ Hmatch) as Hbound.
  destruct (weighted_patterns (weights caller) (patterns q)) as [constant a].
  destruct (patterns_account_if _ (for_each pattern_accounts _) _ _ Hmatch) as [Hnames _].
  rewrite <- Hnames, forallb_forall in H. apply Forall_forall. intros e He.
  refine (calls_fall_below call (excesses env) _ _ _ _ _ _ _ _ (unknowns_describe env []) (H e He)).
  unfold potential. cbn [fst snd value_at] in *. lia.
Qed.
