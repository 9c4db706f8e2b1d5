(** A call at level l takes a ceiling m to at most F (l + 2) (F (l + 2) m).

    The proof is by induction on the level, and within it on the potential. Each unit of potential
    multiplies by a constant how often the bound of the level below is applied. The potential is
    polynomial in m, so the next function of the hierarchy covers all those applications. *)

From Coq Require Import Lia.
From Prstv Require Import Statement.Equations.
From Prstv Require Import Clock.Hierarchy Clock.Sizes Clock.Shrinking Clock.Growth.
Set Default Goal Selector "!".

Section Grades.
  (** The [limit] exceeds each number in the witness, and what each expression climbs. *)
  Variables (D : definitions) (W : standings) (limit : nat).
  Hypothesis Hlimit : 8 <= limit.

  (** What the checker has found of one function. *)
  Record is_justified (f : string) (s : standing) : Prop := {
    level_positive : 1 <= level s;
    credit_small : N.to_nat (credit s) <= limit;
    weights_small : Forall (fun k => N.to_nat k <= limit) (weights s);
    equations_fall : forall equations q, assigned f D = Some equations -> In q equations ->
      equation_falls W s q = true /\ Forall (fun e => climb e < limit) (terms_of q) }.

  Hypothesis Hjustified : forall f s, assigned f W = Some s -> is_justified f s.

  (** If the call has a value, neither that value's size nor the depth that it needs passes [n]. *)
  Definition ends_under (n : nat) (f : string) (vs : list value) : Prop :=
    forall v depth, gives D f vs v -> n <= depth -> term_size v <= n /\ apply D depth f vs = Some v.

  Lemma ends_under_more m n f vs : ends_under m f vs -> m <= n -> ends_under n f vs.
  Proof.
    intros H Hmn v depth Hv Hdepth. destruct (H v depth Hv) as [Hsize Hsame]; [lia|].
    split; [lia | exact Hsame].
  Qed.

  (** If each call below this one takes at most [n] rungs, this one takes at most [limit * n]. *)
  Lemma one_call k n f s vs m :
    2 <= k -> 1 <= n -> assigned f W = Some s -> limit <= m -> total_size vs < m ->
    (forall g ws m', stands_below W (level s) (potential s vs) g ws -> limit <= m' ->
       total_size ws < m' -> ends_under (rung k m' n) g ws) ->
    ends_under (rung k m (limit * n)) f vs.
  Proof.
    intros Hk Hn Hs Hm Hvs Hbelow v depth [[|deep] Hv] Hdepth; [discriminate Hv|].
    set (ceiling i := rung k m (i * n)).
    assert (Hnext : forall i, ceiling (S i) = rung k (ceiling i) n) by (intros; apply iterate_sum).
    assert (Hstart : forall i, m <= ceiling i).
    { intros i. apply (below_later_rung k m 0); [reflexivity | lia]. }
    assert (Hdoubles : forall i, 2 * ceiling i <= ceiling (S i)).
    { intros i. rewrite Hnext. apply (below_later_rung _ _ 1); [apply F_outgrows, Hk | exact Hn]. }
    assert (Hlast : ceiling (limit - 1) < rung k m (limit * n)).
    { specialize (Hdoubles (limit - 1)). specialize (Hstart (limit - 1)).
      replace (S (limit - 1)) with limit in Hdoubles by lia. fold (ceiling limit). lia. }
    destruct depth as [|depth]; [lia|]. cbn [apply] in *. defined Hv as equations Hequations.
    enough (term_size v <= ceiling (limit - 1) /\ first_match (apply D depth) equations vs = Some v)
      as [Hsize Hsame] by (split; [lia | exact Hsame]).
    apply equations_climb
      with (deep := apply D deep) (allowed := stands_below W (level s) (potential s vs)).
    - specialize (Hstart 0). lia.
    - exact Hdoubles.
    - intros i g ws w Hi Hallowed Hws Hw.
      assert (Hlow : ceiling (S i) <= ceiling (limit - 1)).
      { apply (below_later_rung k m (S i * n)); [reflexivity | apply Nat.mul_le_mono_r, Hi]. }
      rewrite Hnext in *. specialize (Hstart i).
      apply (Hbelow g ws (ceiling i) Hallowed); [lia | exact Hws | exists deep; exact Hw | lia].
    - intros q env Hq Hmatch.
      destruct (equations_fall _ _ (Hjustified _ _ Hs) _ _ Hequations Hq) as [Hfalls Hclimbs].
      apply Forall_and; [exact (equation_falls_below _ _ _ _ _ _ Hfalls Hmatch)|].
      revert Hclimbs. apply Forall_impl. lia.
    - exact Hvs.
    - exact Hv.
  Qed.

  (** Each call at a level up to [top] takes at most two rungs of [F (2 + top)]. *)
  Definition has_grade (top : nat) : Prop :=
    forall f s vs m, assigned f W = Some s -> level s <= top -> limit <= m -> total_size vs < m ->
      ends_under (rung (2 + top) m 2) f vs.

  Lemma by_potential top : has_grade top -> forall room f vs m,
    stands_below W (S top) room f vs -> limit <= m -> total_size vs < m ->
    ends_under (rung (2 + top) m (limit ^ room * 2)) f vs.
  Proof.
    intros Hlower.
    assert (Hpower : forall p, limit ^ p <> 0) by (intros; apply Nat.pow_nonzero; lia).
    induction room as [|room IH]; intros f vs m (s & Hs & [Hlevel|[Hlevel Hroom]]) Hm Hvs.
    1, 3: eapply ends_under_more; [apply (Hlower f s vs m); try assumption; lia|].
    - reflexivity.
    - apply (below_later_rung _ _ 2); [reflexivity|]. specialize (Hpower (S room)). lia.
    - lia.
    - rewrite Nat.pow_succ_r', <- Nat.mul_assoc. specialize (Hpower room).
      apply (one_call _ _ f s); try assumption; try lia.
      intros g ws m' (t & Ht & Hbelow). apply IH. exists t. split; [exact Ht | lia].
  Qed.

  (** The applications that [by_potential] counts are no more than the next level makes. *)
  Lemma applications_few f s vs m : is_justified f s -> limit <= m -> total_size vs < m ->
    limit ^ S (potential s vs) * 2 <= F 3 m.
  Proof.
    intros Hs Hm Hvs. assert (Hlow : forall x i, x <= m -> x <= rung 2 m i).
    { intros x i Hx. apply (below_later_rung 2 m 0); [exact Hx | lia]. }
    assert (Hpotential : S (potential s vs) <= rung 2 m 1).
    { pose proof (value_at_most limit (map term_size vs) _ (weights_small _ _ Hs)) as Hsum.
      pose proof (credit_small _ _ Hs) as Hcredit. fold (total_size vs) in Hsum.
      pose proof (product_below_rung 2 m 0 limit (S (total_size vs)) (le_n 2) Hm Hvs).
      unfold potential. lia. }
    apply (below_later_rung 2 m 4 (S m)); [|lia].
    apply Nat.lt_le_incl, product_below_rung; [reflexivity | | apply Hlow; lia].
    apply power_below_rung; [reflexivity | apply Hlow, Hm | exact Hpotential].
  Qed.

  Theorem every_level_has_its_grade top : has_grade top.
  Proof.
    induction top as [|top IH]; intros f s vs m Hs Hlevel Hm Hvs.
    - pose proof (level_positive _ _ (Hjustified _ _ Hs)). lia.
    - eapply ends_under_more.
      + apply (by_potential top IH (S (potential s vs)) f vs m); [|exact Hm | exact Hvs].
        exists s. split; [exact Hs | lia].
      + change (rung (2 + S top) m 2) with (F (S (2 + top)) (F (3 + top) m)). rewrite F_next.
        apply iterate_in_order; [apply F_grows | | apply Nat.lt_le_incl, F_above].
        rewrite (applications_few f s vs m (Hjustified _ _ Hs) Hm Hvs).
        apply Nat.le_le_succ_r, F_in_order; lia.
  Qed.
End Grades.
