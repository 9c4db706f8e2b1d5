(** One step of the equations, on symbols. The calls within an equation must have known results.

    Each function here mirrors one of [Statement/Equations.v]. The lemmas that end in [_right] say
    that its true case denotes what the original gives. *)

From Prstv Require Export Checker.Questions.

(** Induction on a pattern, with the hypothesis for each of its parts. *)
Lemma pattern_induction (P : pattern -> Prop) :
  (forall x, P (Bind x)) -> P Wildcard -> (forall c ps, Forall P ps -> P (Shape c ps)) ->
  forall p, P p.
Proof.
  intros ? ? Hshape. fix IH 1. intros [| |c ps]; [clear IH; auto.. |]. apply Hshape.
  induction ps; constructor; [apply IH | assumption].
Qed.

(** Induction on an expression, with the hypothesis for each of its parts. *)
Lemma expression_induction (P : expression -> Prop) :
  (forall e, match e with
             | Construct _ es | Apply _ es => forall e, In e es -> P e
             | LetIn _ a b => P a /\ P b
             | IfThen a _ b yes no => P a /\ P b /\ P yes /\ P no
             | _ => True
             end -> P e) -> forall e, P e.
Proof.
  intros step. fix IH 1. intros e. apply step.
  destruct e as [|? es| |? es| |]; repeat split; try apply IH; apply Forall_forall; induction es;
    constructor; (assumption || apply IH).
Qed.

(** [twice] doubles a numeral. *)
Lemma twice_numeral zero successor n :
  twice successor (numeral zero successor n) = numeral zero successor (N.double n).
Proof.
  induction n as [|n IH] using N.peano_ind; [easy|].
  replace (N.double (N.succ n)) with (N.succ (N.succ (N.double n))) by lia. unfold numeral in *.
  rewrite !N.iter_succ. cbn [twice]. now rewrite equal_refl, IH.
Qed.

Section Unfolding.
  (** [ask] gives the result of a call. *)
  Context `{Setting} (ask : callee -> list symbol -> cases_of (option symbol)).

  Definition scope := list (string * symbol).

  Definition made (c : constructor) (us : list symbol) : cases_of (option symbol) :=
    u <- construct c us; give (Some u).

  (** As in the translator, the leading four bits are a closed term. *)
  Definition small_numeral (zero successor : constructor) (n : N) : cases_of (option symbol) :=
    N.iter n (fun m => if_defined m (fun u => made successor [u])) (made zero []).

  Fixpoint large_numeral (zero successor : constructor) (p : positive) : cases_of (option symbol) :=
    let doubled q := if_defined (large_numeral zero successor q)
      (fun u => ask (Double successor) [u]) in
    match (p <? 16)%positive, p with
    | false, xO q => doubled q
    | false, xI q => if_defined (doubled q) (fun u => made successor [u])
    | _, _ => small_numeral zero successor (Npos p)
    end.

  Definition ask_comparison (how : comparison) (u v : symbol) : cases_of bool :=
    are_equal <- ask_equal u v;
    give (match how with Same => are_equal | Different => negb are_equal end).

  Fixpoint unfold_term (env : scope) (e : expression) : cases_of (option symbol) :=
    match e with
    | Use x => give (assigned x env)
    | Construct c es => if_defined (each_defined (unfold_term env) es) (made c)
    | Numeral zero successor N0 => made zero []
    | Numeral zero successor (Npos p) => large_numeral zero successor p
    | Apply f es => if_defined (each_defined (unfold_term env) es) (ask (Function f))
    | LetIn x bound body =>
        if_defined (unfold_term env bound) (fun u => unfold_term ((x, u) :: env) body)
    | IfThen l how r yes no =>
        if_defined (unfold_term env l) (fun u => if_defined (unfold_term env r) (fun v =>
          holds <- ask_comparison how u v;
          if holds : bool then unfold_term env yes else unfold_term env no))
    end.

  Fixpoint unfold_conditions (env : scope) (tests : list condition) : cases_of (option bool) :=
    match tests with
    | [] => give (Some true)
    | When l how r :: rest =>
        if_defined (unfold_term env l) (fun u => if_defined (unfold_term env r) (fun v =>
          holds <- ask_comparison how u v;
          if holds : bool then unfold_conditions env rest else give (Some false)))
    end.

  Definition unfold_patterns (unfold : pattern -> symbol -> cases_of (option scope)) :=
    fix each (ps : list pattern) (us : list symbol) : cases_of (option scope) :=
      match ps, us with
      | [], [] => give (Some [])
      | p :: ps, u :: us =>
          if_defined (unfold p u)
            (fun first => if_defined (each ps us) (fun rest => give (Some (first ++ rest))))
      | _, _ => give None
      end.

  Fixpoint unfold_pattern (p : pattern) (u : symbol) : cases_of (option scope) :=
    match p with
    | Bind x => give (Some [(x, u)])
    | Wildcard => give (Some [])
    | Shape c ps =>
        fits <- ask_head u c;
        if fits : bool then unfold_patterns unfold_pattern ps (parts_of u c) else give None
    end.

  Fixpoint unfold_equations (rules : list equation) (us : list symbol) : cases_of (option symbol) :=
    match rules with
    | [] => give None
    | Equation ps tests body :: rest =>
        matched <- unfold_patterns unfold_pattern ps us;
        match matched with
        | Some env => if_defined (unfold_conditions env tests) (fun applies =>
                        if applies : bool then unfold_term env body else unfold_equations rest us)
        | None => unfold_equations rest us
        end
    end.

  Definition unfold_with (D : definitions) (f : callee) (us : list symbol)
      : cases_of (option symbol) :=
    match f, us with
    | Function name, _ =>
        match assigned name D with Some rules => unfold_equations rules us | None => refuse end
    | Double successor, [u] =>
        is_successor <- ask_head u successor;
        match is_successor, parts_of u successor with
        | true, [before] =>
            if_defined (ask f [before])
              (fun even => if_defined (made successor [even]) (fun odd => made successor [odd]))
        | true, _ => refuse
        | false, _ => give (Some u)
        end
    | _, _ => refuse
    end.

  (** * It agrees with the equations *)

  Context (W : world).
  Notation denotes := (denotes W).
  Notation evaluates m v := (yields W m (fun result => relate denotes result v)).
  Variable calls : string -> list value -> option value.
  Hypothesis Hcalls :
    forall f us vs, Forall2 denotes us vs -> evaluates (ask (Function f) us) (calls f vs).
  Hypothesis Hdouble :
    forall c u v, denotes u v -> evaluates (ask (Double c) [u]) (Some (twice c v)).

  (** The scope and the environment bind the same names, to symbols and their values. *)
  Definition same_scope : scope -> environment -> Prop :=
    Forall2 (fun a b => fst a = fst b /\ denotes (snd a) (snd b)).

  (** A constructor on symbols denotes that constructor on their values. *)
  Lemma made_right c us vs : Forall2 denotes us vs -> evaluates (made c us) (Some (Node c vs)).
  Proof.
    intros Hus. apply (yields_bind _ _ _ _ _ (construct_yields _ c _ _ Hus)). intros.
    now apply yields_give.
  Qed.

  (** After a step that is defined, the rest may assume its value. *)
  Lemma then_right m f v result :
    evaluates m (Some v) -> (forall u, denotes u v -> evaluates (f u) result) ->
    evaluates (if_defined m f) result.
  Proof. intros Hm Hf. apply (yields_bind _ _ _ _ _ Hm). intros [u|]; [apply Hf | easy]. Qed.

  Lemma small_numeral_right zero successor n :
    evaluates (small_numeral zero successor n) (Some (numeral zero successor n)).
  Proof.
    unfold small_numeral, numeral.
    induction n as [|n IH] using N.peano_ind; [now apply made_right|].
    rewrite !N.iter_succ. apply (then_right _ _ _ _ IH). auto using made_right.
  Qed.

  Lemma large_numeral_right zero successor p :
    evaluates (large_numeral zero successor p) (Some (numeral zero successor (Npos p))).
  Proof.
    assert (Hdoubled : forall q,
      evaluates (large_numeral zero successor q) (Some (numeral zero successor (Npos q))) ->
              evaluates (if_defined (large_numeral zero successor q)
                (fun u => ask (Double successor) [u]))
                        (Some (numeral zero successor (Npos (xO q))))).
    { intros q Hq. apply (then_right _ _ _ _ Hq). intros u Hu.
      change (Npos (xO q)) with (N.double (Npos q)). rewrite <- twice_numeral.
      now apply Hdouble. }
    induction p as [q IH|q IH|]; cbn [large_numeral]; destruct (_ <? _)%positive;
      auto using small_numeral_right.
    apply (then_right _ _ _ _ (Hdoubled _ IH)). intros u Hu.
    change (Npos (xI q)) with (N.succ (Npos (xO q))).
    unfold numeral. rewrite N.iter_succ. apply made_right. auto.
  Qed.

  (** Only the branch that the values choose need be right. *)
  Lemma comparison_right {X} how a b v w (yes no : cases_of X) P :
    denotes a v -> denotes b w -> yields W (if compare how v w then yes else no) P ->
    yields W (holds <- ask_comparison how a b; if holds : bool then yes else no) P.
  Proof.
    intros Ha Hb ?. apply yields_bind with (P := eq (compare how v w)); [|now intros ? <-].
    apply (yields_bind _ _ _ _ _ (ask_equal_yields _ _ _ _ _ Ha Hb)). intros ? <-.
    now apply yields_give.
  Qed.

  Lemma unfold_term_right e :
    forall env values, same_scope env values ->
      evaluates (unfold_term env e) (evaluate calls values e).
  Proof.
    induction e as [[x|c es|zero successor [|p]|f es|x bound body|l how r yes no] IH] using
      expression_induction;
      intros env values Henv; cbn [unfold_term evaluate].
    - apply yields_give. induction Henv as [|[y u] [? v] ? ? [E ?] _ ?]; [easy|]. cbn in *. subst.
      now destruct String.eqb.
    - apply (yields_if_defined _ (Forall2 denotes)); auto using yields_each_defined, made_right.
    - now apply made_right.
    - apply large_numeral_right.
    - apply (yields_if_defined _ (Forall2 denotes));
        [auto using yields_each_defined | apply Hcalls].
    - destruct IH as [Hbound Hbody]. apply (yields_if_defined _ denotes); [auto|]. intros.
      apply Hbody. now constructor.
    - destruct IH as (? & ? & ? & ?). apply (yields_if_defined _ denotes); [auto|]. intros a v Ha.
      apply (yields_if_defined _ denotes); [auto|]. intros b w Hb.
      apply (comparison_right _ _ _ _ _ _ _ _ Ha Hb). destruct compare; auto.
  Qed.

  Lemma unfold_conditions_right env values tests :
    same_scope env values -> yields W (unfold_conditions env tests)
      (fun result => relate eq result (all_hold calls values tests)).
  Proof.
    intros Henv. induction tests as [|[l how r] rest IH]; cbn; [now apply yields_give|].
    apply (yields_if_defined _ denotes); [now apply unfold_term_right|]. intros a v Ha.
    apply (yields_if_defined _ denotes); [now apply unfold_term_right|]. intros b w Hb.
    apply (comparison_right _ _ _ _ _ _ _ _ Ha Hb).
    destruct compare; [easy | now apply yields_give].
  Qed.

  (** Matching [p] against a symbol agrees with matching it against the value. *)
  Definition matches_rightly (p : pattern) : Prop :=
    forall u v, denotes u v ->
      yields W (unfold_pattern p u) (fun result => relate same_scope result (matches p v)).

  Lemma unfold_patterns_right ps :
    Forall matches_rightly ps -> forall us vs, Forall2 denotes us vs ->
    yields W (unfold_patterns unfold_pattern ps us)
      (fun result => relate same_scope result (match_all matches ps vs)).
  Proof.
    induction 1 as [|p ps Hp _ IH]; intros ? ? [|u v us vs]; cbn;
      try (apply yields_give; constructor).
    apply (yields_if_defined _ same_scope); [auto|]. intros.
    apply (yields_if_defined _ same_scope); [auto|]. intros. now apply yields_give, Forall2_app.
  Qed.

  Lemma unfold_pattern_right p : matches_rightly p.
  Proof.
    induction p as [x| |c ps IH] using pattern_induction; intros u v Hu; cbn;
      try (apply yields_give; now repeat constructor; apply Hu).
    apply (yields_bind _ _ _ _ _ (ask_head_yields _ _ _ c Hu)). intros ? <-.
    change (same_constructor (head v) c) with (head v == c).
    split_test; [auto using unfold_patterns_right, parts_of_denote | now apply yields_give].
  Qed.

  Lemma unfold_equations_right rules us vs :
    Forall2 denotes us vs -> evaluates (unfold_equations rules us) (first_match calls rules vs).
  Proof.
    intros Hus. induction rules as [|[ps tests body] rest IH]; cbn; [now apply yields_give|].
    eapply yields_bind;
      [apply unfold_patterns_right, Hus; apply Forall_forall; auto using unfold_pattern_right|].
    intros [env|]; destruct match_all as [values|]; try easy. intros Henv.
    apply (yields_if_defined _ eq); [now apply unfold_conditions_right|].
    intros [] ? <-; [now apply unfold_term_right | easy].
  Qed.

  (** If the calls inside have their results at one depth, the call has its result at the next. *)
  Lemma unfold_function_right D f us vs :
    Forall2 denotes us vs ->
    evaluates (unfold_with D (Function f) us)
              (let? rules := assigned f D in first_match calls rules vs).
  Proof. intros Hus. cbn. destruct assigned; [now apply unfold_equations_right | easy]. Qed.

  Lemma unfold_double_right D depth successor us vs :
    Forall2 denotes us vs ->
    evaluates (unfold_with D (Double successor) us) (meaning D depth (Double successor) vs).
  Proof.
    intros Hus. cbn. destruct Hus as [|u v ? ? Hu [|]]; try easy.
    apply (yields_bind _ _ _ _ _ (ask_head_yields _ _ _ successor Hu)). intros ? <-.
    destruct (equal_spec (head v) successor) as [<-|Hother].
    - pose proof (parts_of_denote _ _ _ Hu) as Hparts. destruct v as [c vs].
      cbn [head arguments] in *.
      destruct Hparts as [|a x ? ? Ha [|]]; try easy. cbn [twice]. rewrite equal_refl.
      apply (then_right _ _ (twice c x)); [now apply Hdouble|].
      intros even ?.
      eapply then_right; [apply (made_right c [even] [twice c x])|]; auto using made_right.
    - apply yields_give. destruct v as [c [|x [|]]]; cbn in *; now rewrite ?equal_neq.
  Qed.
End Unfolding.

(** One step, in which each call has a result that the facts know. *)
Definition unfold_call `{Setting} := unfold_with ask_call.

Theorem unfold_call_right `{Setting} {D n unknowns} f us vs :
  Forall2 (denotes (World D n unknowns)) us vs ->
  yields (World D n unknowns) (unfold_call D f us)
         (fun result => relate (denotes (World D n unknowns)) result (meaning D (S n) f vs)).
Proof.
  set (W := World D n unknowns).
  assert (Hdouble : forall c u v, denotes W u v ->
            yields W (ask_call (Double c) [u]) (fun x => relate (denotes W) x (Some (twice c v)))).
  { intros c u v Hu. apply (ask_call_yields W (Double c) [u] [v]). auto. }
  destruct f as [f|successor].
  - exact (unfold_function_right _ W _ (fun g => ask_call_yields W (Function g)) Hdouble D f us vs).
  - now apply unfold_double_right.
Qed.
