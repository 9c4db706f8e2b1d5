(** The sorts of expressions. An expression that has one gives only well-sorted values, and makes
    its calls only on well-sorted arguments. *)

From Prstv Require Import Statement.Equations Clock.Sizes Clock.Coverage.
Set Default Goal Selector "!".

(** [unreached] has the positions, counted from 0, of equations that are said never to apply. *)
Record signature := Signature { takes : list sort; returns : sort; unreached : list nat }.
Definition signatures := list (string * signature).
Definition context := list (string * sort).

Definition contexts_of (context_of : pattern -> sort -> context) : row -> list sort -> context :=
  fix each ps sorts :=
    match ps, sorts with p :: ps, s :: sorts => context_of p s ++ each ps sorts | _, _ => [] end.

Fixpoint context_of (p : pattern) (s : sort) : context :=
  match p with
  | Bind x => [(x, s)]
  | Wildcard => []
  | Shape c ps => contexts_of context_of ps (fields c)
  end.

Lemma same_sorts_equal ss : forall ts, same_list String.eqb ss ts = true -> ss = ts.
Proof.
  induction ss as [|s ss IH]; intros [|t ts] H; try discriminate H; [reflexivity|]. cbn in H.
  apply andb_prop in H as [Hfirst Hrest]. apply String.eqb_eq in Hfirst. f_equal; auto.
Qed.

Lemma same_constructor_equal c d : same_constructor c d = true -> c = d.
Proof.
  destruct c as [name s ss], d as [other t ts]. unfold same_constructor. cbn.
  destruct (String.eqb_spec name other) as [->|_]; [|discriminate].
  destruct (String.eqb_spec s t) as [->|_]; [|discriminate].
  intros H. rewrite (same_sorts_equal _ _ H). reflexivity.
Qed.

Section Sorts.
  Variables (A : algebra) (declared : signatures).

  Definition sort_made (c : constructor) (sorts : list sort) : option sort :=
    if existsb (same_constructor c) A && same_list String.eqb sorts (fields c)
    then Some (result_sort c) else None.

  Definition common_sort (first second : option sort) : option sort :=
    let? s := first in let? t := second in if String.eqb s t then Some s else None.

  Fixpoint sort_in (scope : context) (e : expression) : option sort :=
    match e with
    | Use x => assigned x scope
    | Construct c es => let? sorts := all_defined (sort_in scope) es in sort_made c sorts
    | Numeral zero successor _ =>
        common_sort (sort_made zero []) (sort_made successor [result_sort zero])
    | Apply f es =>
        let? sorts := all_defined (sort_in scope) es in
        let? s := assigned f declared in
        if same_list String.eqb sorts (takes s) then Some (returns s) else None
    | LetIn x e rest => let? s := sort_in scope e in sort_in ((x, s) :: scope) rest
    | IfThen l _ r yes no =>
        let? _ := sort_in scope l in
        let? _ := sort_in scope r in
        common_sort (sort_in scope yes) (sort_in scope no)
    end.

  (** The environment has the context's variables, in order, with values of their sorts. *)
  Definition obeys : environment -> context -> Prop :=
    Forall2 (fun entry declaration =>
               fst entry = fst declaration /\ has_sort A (snd entry) (snd declaration)).

  Definition binds_sorts (p : pattern) : Prop :=
    forall v s env, has_sort A v s -> matches p v = Some env -> obeys env (context_of p s).

  Lemma patterns_bind_if ps : Forall binds_sorts ps -> forall vs sorts env,
    Forall2 (has_sort A) vs sorts -> match_all matches ps vs = Some env ->
    obeys env (contexts_of context_of ps sorts).
  Proof.
    induction 1 as [|p ps Hp _ IH]; intros vs sorts env [|v s vs' sorts' Hv Hvs] H;
      try discriminate H; cbn in H.
    - injection H as <-. constructor.
    - defined H as first Hfirst. defined H as rest Hrest. injection H as <-.
      exact (Forall2_app (Hp _ _ _ Hv Hfirst) (IH _ _ _ Hvs Hrest)).
  Qed.

  Lemma pattern_binds p : binds_sorts p.
  Proof.
    induction p as [x| |c ps IH] using pattern_by_parts; intros [d vs] s env Hv H; cbn in H.
    - injection H as <-. constructor; [exact (conj eq_refl Hv) | constructor].
    - injection H as <-. constructor.
    - destruct (same_constructor d c) eqn:Hsame; [|discriminate H].
      apply same_constructor_equal in Hsame as ->.
      exact (patterns_bind_if ps IH _ _ _ (parts_have_sorts _ _ _ (proj1 Hv)) H).
  Qed.

  Lemma made_has_sort c vs sorts s :
    sort_made c sorts = Some s -> Forall2 (has_sort A) vs sorts -> has_sort A (Node c vs) s.
  Proof.
    unfold sort_made. destruct (_ && _) eqn:H; [intros [= <-] Hvs | discriminate].
    apply andb_prop in H as [Hc Hsorts]. apply existsb_exists in Hc as (d & Hd & Hsame).
    apply same_constructor_equal in Hsame as <-. apply same_sorts_equal in Hsorts.
    split; [|reflexivity]. constructor; [exact Hd | rewrite <- Hsorts |]; clear Hsorts.
    - induction Hvs as [|v s vs sorts [_ <-] _ <-]; reflexivity.
    - induction Hvs as [|v s vs sorts [Hv _] _ IH]; constructor; assumption.
  Qed.

  Lemma common_sort_is_both first second s :
    common_sort first second = Some s -> first = Some s /\ second = Some s.
  Proof.
    unfold common_sort. intros H. defined H as t Ht. defined H as u Hu.
    destruct (String.eqb_spec t u) as [<-|_]; [auto | discriminate H].
  Qed.

  (** Two results are the same, and one that is defined has the [property]. *)
  Inductive agree {X} (property : X -> Prop) : option X -> option X -> Prop :=
  | both_undefined : agree property None None
  | both_defined x : property x -> agree property (Some x) (Some x).

  Definition agree_in (s : sort) := agree (fun v => has_sort A v s).

  Definition calls_agree (call other : string -> list value -> option value) : Prop :=
    forall f s vs, assigned f declared = Some s -> Forall2 (has_sort A) vs (takes s) ->
      agree_in (returns s) (call f vs) (other f vs).

  Variables call other : string -> list value -> option value.
  Hypothesis Hcalls : calls_agree call other.

  Definition keeps_sorts (e : expression) : Prop :=
    forall env scope s, obeys env scope -> sort_in scope e = Some s ->
      agree_in s (evaluate call env e) (evaluate other env e).

  Lemma parts_keep_sorts env scope es : Forall keeps_sorts es -> obeys env scope -> forall sorts,
    all_defined (sort_in scope) es = Some sorts ->
    agree (fun vs => Forall2 (has_sort A) vs sorts)
          (all_defined (evaluate call env) es) (all_defined (evaluate other env) es).
  Proof.
    intros Hes Henv. induction Hes as [|e es He _ IH]; intros sorts H; cbn in *.
    - injection H as <-. repeat constructor.
    - defined H as s Hs. defined H as rest Hrest. injection H as <-.
      destruct (He _ _ _ Henv Hs) as [|v Hv]; [constructor|].
      destruct (IH _ eq_refl) as [|vs Hvs]; constructor. constructor; assumption.
  Qed.

  Theorem expression_keeps_sorts e : keeps_sorts e.
  Proof.
    induction e as [x|c es IH|zero successor n|f es IH|x e rest IHe IHrest
                   |l how r yes no IHl IHr IHy IHn] using expression_by_parts;
      intros env scope s Henv H; cbn [evaluate sort_in] in *.
    - induction Henv as [|[y v] [z t] env scope [Hname Hv] _ IH]; [discriminate H|].
      cbn in *. subst z. destruct (String.eqb x y); [|exact (IH H)].
      injection H as <-. constructor. exact Hv.
    - defined H as sorts Hsorts.
      destruct (parts_keep_sorts _ _ _ IH Henv _ Hsorts) as [|vs Hvs]; constructor.
      exact (made_has_sort _ _ _ _ H Hvs).
    - apply common_sort_is_both in H as [Hzero Hsuccessor]. constructor.
      pose proof (made_has_sort _ [] _ _ Hzero (Forall2_nil _)) as Hstart.
      unfold numeral. apply N.iter_invariant; [|exact Hstart].
      intros v Hv. apply (made_has_sort _ _ _ _ Hsuccessor).
      destruct Hstart as [_ <-]. constructor; [exact Hv | constructor].
    - defined H as sorts Hsorts. defined H as own Hown.
      destruct (same_list _ _ _) eqn:Hsame in H; [injection H as <- | discriminate H].
      apply same_sorts_equal in Hsame as ->.
      destruct (parts_keep_sorts _ _ _ IH Henv _ Hsorts) as [|vs Hvs]; [constructor|].
      exact (Hcalls _ _ _ Hown Hvs).
    - defined H as t Ht. destruct (IHe _ _ _ Henv Ht) as [|v Hv]; [constructor|].
      refine (IHrest _ _ _ _ H). constructor; [exact (conj eq_refl Hv) | exact Henv].
    - defined H as sl Hl. defined H as sr Hr. apply common_sort_is_both in H as [Hy Hn].
      destruct (IHl _ _ _ Henv Hl) as [|vl _]; [constructor|].
      destruct (IHr _ _ _ Henv Hr) as [|vr _]; [constructor|].
      destruct (compare how vl vr); [exact (IHy _ _ _ Henv Hy) | exact (IHn _ _ _ Henv Hn)].
  Qed.

  Definition test_has_sorts (scope : context) (test : condition) : bool :=
    is_defined (sort_in scope (left_side test)) && is_defined (sort_in scope (right_side test)).

  Lemma conditions_agree env scope tests : obeys env scope ->
    forallb (test_has_sorts scope) tests = true ->
    all_hold call env tests = all_hold other env tests.
  Proof.
    intros Henv. unfold test_has_sorts. induction tests as [|[l how r] tests IH]; [reflexivity|].
    cbn. destruct (sort_in scope l) eqn:Hl, (sort_in scope r) eqn:Hr; try discriminate. intros H.
    destruct (expression_keeps_sorts _ _ _ _ Henv Hl) as [|vl _]; [reflexivity|].
    destruct (expression_keeps_sorts _ _ _ _ Henv Hr) as [|vr _]; [reflexivity|].
    rewrite (IH H). reflexivity.
  Qed.
End Sorts.
