(** Whether some rows of patterns match all the well-sorted terms that another row matches. This is
    Maranget's test, which takes one column after another. *)

From Coq Require Import Lia.
From Prstv Require Import Statement.Equations Clock.Sizes.
Set Default Goal Selector "!".

Definition row := list pattern.

(** What [p] asks of the arguments of a term that [c] made; [None] if it matches no such term. *)
Definition opened (c : constructor) (p : pattern) : option row :=
  match p with
  | Shape d parts =>
      if same_constructor c d && (length parts =? length (fields c)) then Some parts else None
  | _ => Some (repeat Wildcard (length (fields c)))
  end.

Definition open_first (c : constructor) (r : row) : list row :=
  match r with
  | p :: ps => match opened c p with Some parts => [parts ++ ps] | None => [] end
  | [] => []
  end.

Definition skip_first (r : row) : list row :=
  match r with (Bind _ | Wildcard) :: ps => [ps] | _ => [] end.

Definition starts_with (c : constructor) (r : row) : bool :=
  match r with Shape d _ :: _ => same_constructor c d | _ => false end.

Fixpoint covers_within (fuel : nat) (A : algebra) (sorts : list sort) (rows : list row) (r : row) :=
  match fuel, sorts with
  | 0, _ => false
  | _, [] => existsb (fun other => length other =? 0) rows
  | S fuel, s :: sorts =>
      let cases := filter (fun c => String.eqb (result_sort c) s) A in
      let in_case c :=
        forallb (covers_within fuel A (fields c ++ sorts) (flat_map (open_first c) rows))
                (open_first c r) in
      if existsb (fun c => starts_with c r) cases
         || forallb (fun c => existsb (starts_with c) rows) cases
      then forallb in_case cases
      else covers_within fuel A sorts (flat_map skip_first rows) (tl r)
  end.

(** Each step uses up a column, and each column comes from a part of some pattern. *)
Definition covers (A : algebra) (sorts : list sort) (rows : list row) (r : row) : bool :=
  covers_within (S (list_sum (map pattern_size (concat (r :: rows))))) A sorts rows r.

Definition fits (vs : list value) (r : row) : bool := is_defined (match_all matches r vs).

Lemma fits_cons v vs p ps : fits (v :: vs) (p :: ps) = is_defined (matches p v) && fits vs ps.
Proof.
  unfold fits. cbn. destruct (matches p v); [destruct (match_all matches ps vs)|]; reflexivity.
Qed.

Lemma fits_length vs : forall ps, fits vs ps = true -> length ps = length vs.
Proof.
  induction vs as [|v vs IH]; intros [|p ps] H; try discriminate H; [reflexivity|].
  rewrite fits_cons in H. apply andb_prop in H as [_ H]. exact (f_equal S (IH _ H)).
Qed.

Lemma fits_app ws qs vs : forall ps,
  length ps = length vs -> fits (vs ++ ws) (ps ++ qs) = fits vs ps && fits ws qs.
Proof.
  induction vs as [|v vs IH]; intros [|p ps] H; try discriminate H; [reflexivity|].
  injection H as H. cbn [app]. rewrite !fits_cons, (IH _ H). apply andb_assoc.
Qed.

Lemma fits_wildcards ws qs vs : fits (vs ++ ws) (repeat Wildcard (length vs) ++ qs) = fits ws qs.
Proof.
  induction vs as [|v vs IH]; [reflexivity|]. cbn [length repeat app]. rewrite fits_cons. exact IH.
Qed.

(** Opening the first column changes no row's answer. *)
Lemma fits_opened c vs ws r : length (fields c) = length vs ->
  fits (Node c vs :: ws) r = existsb (fits (vs ++ ws)) (open_first c r).
Proof.
  intros Hlength. destruct r as [|p ps]; [reflexivity|]. rewrite fits_cons.
  destruct p as [x| |d parts]; cbn [open_first opened matches head arguments]; rewrite Hlength.
  1, 2: cbn [existsb]; rewrite fits_wildcards, orb_false_r; reflexivity.
  destruct (same_constructor c d); [|reflexivity]. fold (fits vs parts).
  destruct (Nat.eqb_spec (length parts) (length vs)) as [Hsame|Hother]; cbn [andb existsb].
  - rewrite (fits_app _ _ _ _ Hsame), orb_false_r. reflexivity.
  - destruct (fits vs parts) eqn:Hfits; [destruct (Hother (fits_length _ _ Hfits)) | reflexivity].
Qed.

Lemma parts_have_sorts A c vs : well_sorted A (Node c vs) -> Forall2 (has_sort A) vs (fields c).
Proof.
  inversion_clear 1 as [? ? _ Hsorts Hparts]. rewrite <- Hsorts. clear Hsorts.
  induction Hparts as [|v vs Hv _ IH]; constructor; [exact (conj Hv eq_refl) | exact IH].
Qed.

Lemma covers_within_sound A fuel : forall sorts rows r vs,
  covers_within fuel A sorts rows r = true -> Forall2 (has_sort A) vs sorts -> fits vs r = true ->
  exists other, In other rows /\ fits vs other = true.
Proof.
  induction fuel as [|fuel IH]; intros sorts rows r vs H Hvs Hr; [discriminate H|].
  destruct Hvs as [|[c parts] s vs sorts [Hv Hs] Hvs]; cbn [covers_within] in H.
  - apply existsb_exists in H as ([|] & Hin & Hempty); [|discriminate Hempty].
    exists []. split; [exact Hin | reflexivity].
  - destruct (_ || _) in H.
    + assert (Hc : In c A /\ length (fields c) = length parts).
      { inversion_clear Hv as [? ? Hin Hsorts _]. rewrite <- Hsorts, length_of_map. auto. }
      destruct Hc as [Hc Hlength]. rewrite (fits_opened _ _ _ _ Hlength) in Hr.
      apply existsb_exists in Hr as (wanted & Hwanted & Hr). rewrite forallb_forall in H.
      specialize (H c). rewrite filter_In, String.eqb_eq, forallb_forall in H.
      pose proof (Forall2_app (parts_have_sorts _ _ _ Hv) Hvs) as Hparts.
      destruct (IH _ _ _ _ (H (conj Hc Hs) _ Hwanted) Hparts Hr) as (found & Hfound & Hfits).
      apply in_flat_map in Hfound as (other & Hother & Hfound).
      exists other. split; [exact Hother|].
      rewrite (fits_opened _ _ _ _ Hlength). apply existsb_exists. exists found. auto.
    + destruct r as [|p ps]; [discriminate Hr|]. rewrite fits_cons in Hr.
      apply andb_prop in Hr as [_ Hr]. destruct (IH _ _ _ _ H Hvs Hr) as (found & Hfound & Hfits).
      apply in_flat_map in Hfound as (other & Hother & Hfound).
      exists other. split; [exact Hother|].
      destruct other as [|[x| |d qs] rest]; cbn in Hfound; try contradiction;
        destruct Hfound as [->|[]]; rewrite fits_cons; exact Hfits.
Qed.
