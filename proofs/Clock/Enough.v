(** The tower is high enough for all inputs, if the checker accepts a witness.

    Count applications of G, the function that the outermost level applies. Three of them pass every
    number that the checker lets through. N + 4 pass the size of inputs of height N, and two more
    pass the depth of the call. The last three turn that depth into passes of the machine. *)

From Coq Require Import Lia.
From Prstv Require Import Statement.Equations.
From Prstv Require Import Clock.Hierarchy Clock.Sizes Clock.Shrinking Clock.Growth Clock.Grades.
From Prstv Require Import Clock.Sorts Clock.Reached.
Set Default Goal Selector "!".

(** * The checker *)

Definition most_bits : nat := 1000.
Definition is_small (n : N) : bool := N.to_nat (N.size n) <=? most_bits.
Definition is_short {X} (xs : list X) : bool := is_small (N.of_nat (length xs)).

Definition justifies (D : definitions) (W : standings) '((f, s) : string * standing) : bool :=
  let is_tame q := forallb (fun e => is_small (N.of_nat (climb e))) (terms_of q) in
  ((1 <=? level s) && forallb is_small (credit s :: weights s))
  && match assigned f D with
     | Some equations => forallb (fun q => equation_falls W s q && is_tame q) equations
     | None => true
     end.

Definition all_calls_fall (D : definitions) (W : standings) (f : string) (levels : nat) : bool :=
  forallb (justifies D W) W
  && match assigned f W with Some s => level s + 4 <=? levels | None => false end.

(** An entry for each function that can be called. *)
Definition witness := list (string * signature * standing).

(** A tower of so many [levels] is enough for [f], on arguments of these [sorts]. *)
Definition clock_suffices (A : algebra) (D : definitions) (f : string) (sorts : list sort)
    (levels : nat) (W : witness) : bool :=
  let declared := map fst W in
  (is_short sorts && forallb (fun c => is_short (fields c)) A)
  && (all_have_sorts A D declared
      && match assigned f declared with
         | Some s => same_list String.eqb sorts (takes s)
         | None => false
         end)
  && all_calls_fall (reached A D declared) (map (fun '(g, _, s) => (g, s)) W) f levels.

(** * What it shows *)

Section Limit.
  (** This stands for a power that no tactic must try to compute. *)
  Variable limit : nat.
  Hypothesis Hsmall : forall n, is_small n = true -> N.to_nat n < limit.

  Lemma short_below {X} (xs : list X) : is_short xs = true -> length xs <= limit.
  Proof. intros H. apply Hsmall in H. lia. Qed.

  Lemma all_justified D W : forallb (justifies D W) W = true ->
    forall f s, assigned f W = Some s -> is_justified D W limit f s.
  Proof.
    intros H f s Hs. rewrite forallb_forall in H. specialize (H _ (assigned_is_in _ _ _ Hs)).
    cbn [justifies forallb] in H. rewrite !andb_true_iff, forallb_forall in H.
    destruct H as [(Hlevel & Hcredit & Hweights) Hequations]. split.
    - apply Nat.leb_le, Hlevel.
    - apply Nat.lt_le_incl, Hsmall, Hcredit.
    - apply Forall_forall. intros k Hk. apply Nat.lt_le_incl, Hsmall, Hweights, Hk.
    - intros equations q Hf Hq. rewrite Hf, forallb_forall in Hequations.
      apply Hequations, andb_prop in Hq as [Hfalls Htame]. split; [exact Hfalls|].
      rewrite forallb_forall in Htame. apply Forall_forall. intros e He.
      apply Htame, Hsmall in He. lia.
  Qed.

  Variables (A : algebra) (k : nat).
  Hypothesis Hk : 2 <= k.
  Hypothesis Hlimit : limit <= rung k 0 3.
  Hypothesis Hfields : forallb (fun c => is_short (fields c)) A = true.

  Lemma total_size_by_height vs :
    Forall (fun v => term_size v <= rung k 0 (3 + height v)) vs -> length vs <= limit ->
    total_size vs < rung k 0 (4 + list_max (map height vs)).
  Proof.
    intros Hsizes Hlength. set (tallest := list_max (map height vs)).
    assert (Hheights : Forall (fun h => h <= tallest) (map height vs)) by apply list_max_le, le_n.
    clearbody tallest. apply Nat.le_lt_trans with (length vs * rung k 0 (3 + tallest)).
    - clear Hlength. induction Hsizes as [|v vs Hv _ IH]; [reflexivity|].
      apply Forall_cons_iff in Hheights as [Hheight Hheights].
      apply Nat.add_le_mono; [|exact (IH Hheights)]. apply (below_later_rung _ _ _ _ _ Hv). lia.
    - apply (product_below_rung k 0 (3 + tallest)); [exact Hk | | reflexivity].
      apply (below_later_rung _ _ 3); lia.
  Qed.

  Lemma size_by_height v : well_sorted A v -> term_size v <= rung k 0 (3 + height v).
  Proof.
    induction v as [c vs IH] using value_by_parts. intros Hsorted.
    inversion_clear Hsorted as [? ? Hc Hsorts Hparts]. apply total_size_by_height.
    - rewrite Forall_forall in *. intros v Hv. exact (IH v Hv (Hparts v Hv)).
    - rewrite forallb_forall in Hfields. apply Hfields, short_below in Hc.
      rewrite <- Hsorts, length_of_map in Hc. exact Hc.
  Qed.

  Lemma inputs_by_height xs sorts : Forall2 (has_sort A) xs sorts -> is_short sorts = true ->
    total_size xs < rung k 0 (4 + list_max (map height xs)).
  Proof.
    intros Hxs Hshort. apply short_below in Hshort. apply total_size_by_height.
    - clear Hshort. induction Hxs as [|x s xs sorts [Hx _] _ IH]; constructor.
      + exact (size_by_height x Hx).
      + exact IH.
    - replace (length xs) with (length sorts); [exact Hshort|]. clear Hshort.
      induction Hxs as [|x s xs sorts _ _ IH]; [reflexivity | exact (f_equal S IH)].
  Qed.
End Limit.

Lemma there_is_a_limit : exists limit,
  (forall n, is_small n = true -> N.to_nat n < limit) /\ (forall k, 3 <= k -> limit <= rung k 0 3).
Proof.
  unfold is_small. generalize (le_n most_bits : most_bits <= 1000). generalize most_bits.
  intros bits Hbits. exists (2 ^ bits). split.
  - intros n H. apply Nat.leb_le in H.
    exact (numeral_under (Nat.pow 2) (le_n 1) (fun i => le_n _) n bits H).
  - intros k Hk. exact (third_rung k bits Hk Hbits).
Qed.

Lemma depth_is_bounded A D f sorts levels W xs v :
  is_short sorts = true -> forallb (fun c => is_short (fields c)) A = true ->
  all_calls_fall D W f levels = true -> Forall2 (has_sort A) xs sorts -> gives D f xs v ->
  5 <= levels /\ apply D (rung (levels - 2) 0 (6 + list_max (map height xs))) f xs = Some v.
Proof.
  intros Hsorts Hfields H Hxs Hv. apply andb_prop in H as [HW Hf]. defined Hf as s Hs.
  apply Nat.leb_le in Hf. destruct there_is_a_limit as (limit & Hsmall & Hlimit).
  pose proof (all_justified limit Hsmall D W HW) as Hjustified.
  pose proof (level_positive _ _ _ _ _ (Hjustified _ _ Hs)) as Hlevel. split; [lia|].
  replace (levels - 2) with (2 + (levels - 4)) by lia. specialize (Hlimit (2 + (levels - 4))).
  set (start := rung (2 + (levels - 4)) 0 (4 + list_max (map height xs))).
  assert (H8 : 8 <= limit) by exact (Hsmall 7%N eq_refl).
  apply (every_level_has_its_grade D W limit H8 Hjustified (levels - 4) f s xs start Hs).
  - lia.
  - apply (below_later_rung _ _ 3); lia.
  - apply (inputs_by_height limit Hsmall A) with sorts; try assumption; lia.
  - exact Hv.
  - apply Nat.eq_le_incl. symmetry. exact (iterate_sum _ 2 _ 0).
Qed.

Theorem clock_is_enough A D f sorts levels W : clock_suffices A D f sorts levels W = true ->
  forall K xs v, K <= 2 ^ 64 -> Forall2 (has_sort A) xs sorts -> gives D f xs v ->
    exists depth,
      apply D depth f xs = Some v /\ K ^ (depth + K) <= allowance levels (list_max (map height xs)).
Proof.
  unfold clock_suffices. rewrite !andb_true_iff.
  intros [[[Hshort Hfields] [Hsorted Hf]] Hfall] K xs v HK Hxs [deep Hv].
  defined Hf as s Hs. apply same_sorts_equal in Hf as ->.
  assert (Hsame : forall depth, apply D depth f xs = apply (reached A D (map fst W)) depth f xs).
  { intros depth. destruct (reached_agrees A D _ depth Hsorted f s xs Hs Hxs); reflexivity. }
  rewrite Hsame in Hv.
  destruct (depth_is_bounded _ _ _ _ _ _ _ _ Hshort Hfields Hfall Hxs (ex_intro _ deep Hv))
    as [Hlevels Hdepth].
  rewrite <- Hsame in Hdepth.
  eexists. split; [exact Hdepth | exact (passes_within_allowance _ _ _ _ Hlevels HK (le_n _))].
Qed.
