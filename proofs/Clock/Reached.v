(** Drops the equations that never apply, since their calls need not shrink. On well-sorted
    arguments, the equations that are left give the same values at the same depths. *)

From Prstv Require Import Statement.Equations Clock.Sizes Clock.Coverage Clock.Sorts.
Set Default Goal Selector "!".

Section Reached.
  Variables (A : algebra) (D : definitions) (declared : signatures).

  (** [earlier] has the patterns of the equations before [position] that have no conditions. *)
  Fixpoint reached_from (s : signature) (position : nat) (earlier : list row) equations :=
    match equations with
    | [] => []
    | q :: rest =>
        if (if existsb (Nat.eqb position) (unreached s)
            then covers A (takes s) earlier (patterns q) else false)
        then reached_from s (S position) earlier rest
        else q :: reached_from s (S position)
                    (if conditions q then patterns q :: earlier else earlier) rest
    end.

  Definition reached_of (f : string) (s : signature) : list equation :=
    match assigned f D with Some equations => reached_from s 0 [] equations | None => [] end.

  Definition reached : definitions := map (fun '(f, s) => (f, reached_of f s)) declared.

  Definition equation_has_sorts (s : signature) (q : equation) : bool :=
    let scope := contexts_of context_of (patterns q) (takes s) in
    forallb (test_has_sorts A declared scope) (conditions q)
    && is_defined (common_sort (sort_in A declared scope (body q)) (Some (returns s))).

  Definition all_have_sorts : bool :=
    forallb (fun '(f, s) => forallb (equation_has_sorts s) (reached_of f s)) declared.

  Lemma first_match_of_reached call other s vs equations :
    calls_agree A declared call other -> Forall2 (has_sort A) vs (takes s) ->
    forall position earlier, Forall (fun r => fits vs r = false) earlier ->
      forallb (equation_has_sorts s) (reached_from s position earlier equations) = true ->
      agree_in A (returns s) (first_match call equations vs)
               (first_match other (reached_from s position earlier equations) vs).
  Proof.
    intros Hcalls Hvs. induction equations as [|[ps tests e] rest IH]; [constructor|].
    intros position earlier Hearlier. cbn [reached_from patterns conditions].
    destruct (if existsb _ _ then _ else _) eqn:Hdropped; cbn [first_match forallb].
    - destruct (match_all matches ps vs) as [env|] eqn:Hmatch; [|exact (IH _ _ Hearlier)].
      destruct (existsb _ _) in Hdropped; [|discriminate Hdropped].
      destruct (covers_within_sound _ _ _ _ _ _ Hdropped Hvs) as (r & Hr & Hfits).
      + unfold fits. rewrite Hmatch. reflexivity.
      + rewrite Forall_forall in Hearlier. rewrite (Hearlier _ Hr) in Hfits. discriminate Hfits.
    - intros H. apply andb_prop in H as [Hq Hrest]. apply andb_prop in Hq as [Htests Hbody].
      cbn [patterns conditions body] in *. destruct (match_all matches ps vs) as [env|] eqn:Hmatch.
      + pose proof (patterns_bind_if A ps (for_each (pattern_binds A) ps) _ _ _ Hvs Hmatch) as Henv.
        rewrite (conditions_agree _ _ _ _ Hcalls _ _ _ Henv Htests).
        destruct (all_hold other env tests) as [[|]|] eqn:Hanswer; [| |constructor].
        * destruct (common_sort _ _) as [t|] eqn:Hsort in Hbody; [|discriminate Hbody].
          apply common_sort_is_both in Hsort as [Hsort [= <-]].
          exact (expression_keeps_sorts _ _ _ _ Hcalls _ _ _ _ Henv Hsort).
        * destruct tests; [discriminate Hanswer | exact (IH _ _ Hearlier Hrest)].
      + refine (IH _ _ _ Hrest). destruct tests; [constructor|]; try exact Hearlier.
        unfold fits. rewrite Hmatch. reflexivity.
  Qed.

  Theorem reached_agrees depth :
    all_have_sorts = true -> calls_agree A declared (apply D depth) (apply reached depth).
  Proof.
    unfold all_have_sorts. rewrite forallb_forall. intros Hsorts.
    induction depth as [|depth IH]; intros f s vs Hs Hvs; [constructor|]. cbn [apply].
    assert (Hreached : assigned f reached = Some (reached_of f s)).
    { unfold reached. clear - Hs. induction declared as [|[g t] rest IH]; [discriminate Hs|].
      cbn [map assigned] in *. destruct (String.eqb_spec f g) as [<-|_]; [congruence | auto]. }
    rewrite Hreached. specialize (Hsorts _ (assigned_is_in _ _ _ Hs)). cbn in Hsorts.
    unfold reached_of in *. destruct (assigned f D) as [equations|]; [|constructor].
    exact (first_match_of_reached _ _ _ _ _ IH Hvs _ _ (Forall_nil _) Hsorts).
  Qed.
End Reached.
