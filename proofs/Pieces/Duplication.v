(** Taking in a bare term: it is enumerated, and then duplicated into the store, arguments first.

    The enumerator leaves each stratum as a list in which arguments come first. One walk along each
    list copies its nodes, and then the input is deleted. *)

From Prstv Require Export Pieces.Strata.

Section Duplication.
  Context `{Setting} (i : nat) (cs : list constructor) (groups : list (list sort)).
  Let layers := layering_of groups cs.
  Notation stratum := (stratum layers).

  Definition is_made_by (c : constructor) : test :=
    if is_constant c then Equals Here (Made i c) else Has (Part i c 0 @ Here).

  Definition copy_stratum (own : sort) : code :=
    Here ::= First own ;;
    consume_list Here Next (exhaustive_cases is_made_by (copy_node i) (symbols layers cs own) ;;
      note).

  Definition take_by_probing : code :=
    each (fun own => list_stratum i layers cs own (seeds_of groups cs own) (nests_of groups cs own))
      (strata groups) ;;
    Last ↑ ;; each copy_stratum (strata groups) ;; Copy ::= CopyOf @ Var i ;; delete_input i.

  Definition strata_are_right : bool :=
    distinct cs && forallb
      (fun c => member (stratum_of layers (result_sort c)) (strata groups)) cs &&
    each_after (fun earlier own =>
      stratum_is_right layers cs own (seeds_of groups cs own) (nests_of groups cs own) earlier)
        (strata groups).

  Context (w : value) (Hspells : spells cs w) (Hright : strata_are_right = true).

  Section Copying.
    Context (listed : list value) (Hlisting : is_listing w listed) (Hall : forall v, sub v w ->
      In v listed).

    (** The nodes [copied] have their copies and are noted. The input still has its nodes, its
        constants, and the inverses and list heads that the enumerator gave it. *)
    Definition Copying (copied : list value) (s : state) : Prop :=
      Store nothing_exempt s /\ Noted i copied s /\
      (forall v, In v copied -> graph s CopyOf [Given i v] = Some (Stored v)) /\
      graph s (Var i) [] = Some (Given i w) /\
      (forall v, alive s (Given i v) = member v (subterms w)) /\
      (forall own, graph s (First own) [] =
        option_map (Given i) (hd_error (of_stratum layers own listed))) /\
      (forall c k v, In v listed ->
        graph s (Part i c k) [Given i v] = option_map (Given i) (field c k v)) /\
      forall c, graph s (Made i c) [] =
        if member (Node c []) (subterms w) then Some (Given i (Node c [])) else None.

    Lemma copying_store {copied s} : Copying copied s -> Store nothing_exempt s.
    Proof. project. Qed.

    Lemma copying_noted {copied s} : Copying copied s -> Noted i copied s.
    Proof. project. Qed.

    Lemma copying_copies {copied s} :
      Copying copied s -> forall v, In v copied -> graph s CopyOf [Given i v] = Some (Stored v).
    Proof. project. Qed.

    Lemma copying_root {copied s} : Copying copied s -> graph s (Var i) [] = Some (Given i w).
    Proof. project. Qed.

    Lemma copying_alive {copied s} :
      Copying copied s -> forall v, alive s (Given i v) = member v (subterms w).
    Proof. project. Qed.

    Lemma copying_firsts {copied s} :
      Copying copied s -> forall own,
        graph s (First own) [] = option_map (Given i) (hd_error (of_stratum layers own listed)).
    Proof. project. Qed.

    Lemma copying_parts {copied s} :
      Copying copied s -> forall c k v, In v listed ->
      graph s (Part i c k) [Given i v] = option_map (Given i) (field c k v).
    Proof. project. Qed.

    Lemma copying_constants {copied s} :
      Copying copied s -> forall c, graph s (Made i c) [] =
        if member (Node c []) (subterms w) then Some (Given i (Node c [])) else None.
    Proof. project. Qed.

    (** Just the strata [done] are copied, and the lists of the others are still linked. *)
    Definition HasCopied (done : list sort) (s : state) : Prop :=
      (exists copied, Copying copied s /\ forall v, In v copied <->
        In v listed /\ In (stratum v) done) /\
      forall v, ~ In (stratum v) done ->
        graph s Next [Given i v] =
          option_map (Given i) (following v (of_stratum layers (stratum v) listed)).

    (** One more stratum is copied. *)
    Lemma wp_copy_stratum d earlier own s :
      stratum_is_right layers cs own (seeds_of groups cs own) (nests_of groups cs own) earlier =
        true ->
      HasCopied earlier s -> wp d (copy_stratum own) (HasCopied (earlier ++ [own])) s.
    Proof.
      intros Hown ((copied & Hs & Hcopied) & Hnext).
      pose proof (listing_distinct _ Hlisting) as Hdistinct.
      pose proof (listing_subterms _ Hlisting) as Hsubs.
      pose proof (listing_parts_first _ Hlisting) as Hfirst.
      assert (Hnew : ~ In own earlier) by (unfold stratum_is_right in Hown; now checked).
      apply (NoDup_filter (fun v => stratum v == own)) in Hdistinct. unfold copy_stratum. step.
      apply (wp_consume_list (Given i) (of_stratum layers own listed)
        (fun done => Copying (rev done ++ copied))); try easy; [congruence | apply Hs | | |].
      - intros v [_ <-]%in_stratum. now apply Hnext.
      - intros done x rest t E Hcopying Hhere. pose proof (copying_store Hcopying) as Hstore.
        pose proof (copying_noted Hcopying) as Hnoted.
        pose proof (copying_copies Hcopying) as Hcopies. pose proof (copying_root Hcopying).
        pose proof (copying_alive Hcopying). pose proof (copying_firsts Hcopying).
        pose proof (copying_parts Hcopying) as Hparts.
        pose proof (copying_constants Hcopying) as Hconstants.
        assert (Hx : In x (of_stratum layers own listed)) by (rewrite E; auto with datatypes).
        apply in_stratum in Hx as [Hx Hxown].
        pose proof (Hsubs _ Hx) as Hsub. pose proof (input_well _ _ Hspells _ Hsub) as Hwell.
        assert (Hinverted : Inverted i x t) by (split; auto).
        assert (Hmade : forall c, holds t (is_made_by c) = (head x == c)).
        { intros c. unfold is_made_by. destruct (is_constant c) eqn:Hc; [|now apply holds_made_by].
          known. rewrite Hconstants.
          destruct (equal_spec (head x) c) as [<-|]; [|split_tests; now subst].
          apply (constant_iff _ _ Hwell) in Hc. rewrite <- Hc, node_eta, member_true by easy.
          apply equal_refl. }
        apply wp_then, (wp_exhaustive_cases _ _ _ _ (head x));
          [apply in_symbols; split; [now apply Hspells | easy] | now rewrite Hmade, equal_refl
            | intros c _; now rewrite Hmade, equal_eq |].
        apply (wp_copy_node i cs w); try easy.
        { intros u Hu. apply Hcopies. rewrite in_app_iff, <- in_rev, Hcopied.
          destruct (proj1 (complete_at layers cs own _ _ w Hspells earlier Hown x Hsub Hxown) u Hu)
            as [Hu'|]; [left | right].
          - apply (parts_first_filter _ _ _ _ _ _ Hfirst E _ Hu). now apply equal_eq.
          - eauto using sub_argument. }
        intros t' Ht'. apply (wp_note i (rev done ++ copied) x); try easy.
        { rewrite in_app_iff, <- in_rev, Hcopied, Hxown. unfold of_stratum in E.
          rewrite E in Hdistinct. apply NoDup_middle in Hdistinct. tauto. }
        intros before ? ?. subst t0. conjuncts; [easy|]. intros next has_removed. rewrite rev_unit.
        unfold Copying. conjuncts.
        intros v Hv. cbn. split_test; [easy|]. apply Hcopies. destruct Hv; [congruence | easy].
      - intros t Ht Hleft. split.
        + eexists. split; [exact Ht|]. intros v.
          rewrite in_app_iff, <- in_rev, in_stratum, Hcopied, in_snoc. tauto.
        + intros v. rewrite in_snoc, Hleft. intros ?.
          rewrite (proj2 (member_false _ _)) by (rewrite in_stratum; tauto). apply Hnext. tauto.
    Qed.
  End Copying.

  (** Enumeration and copying take in a term that has no inverses. *)
  Theorem wp_take_by_probing s :
    Store nothing_exempt s -> (forall own, graph s (First own) [] = None) -> Offered i false w s ->
    wp (of_input i) take_by_probing (Taken i w) s.
  Proof.
    intros Hstore Hfirsts Hoffered. pose proof (offered_alive Hoffered) as Halive.
    pose proof (offered_root Hoffered) as Hroot. pose proof (offered_made Hoffered) as Hmade.
    pose proof (offered_parts Hoffered) as Hparts.
    pose proof (offered_isolated Hoffered) as Hisolated.
    apply andb_true_iff in Hright as [[Hcs%distinct_NoDup Hstrata]%andb_true_iff Heach].
    rewrite forallb_forall in Hstrata. assert (Hnone := fun n v => isolated_none i s n v Hisolated).
    apply wp_then, (wp_each (fun done t => exists listed, Enumerated i layers w done listed t)).
    - assert (is_listing w []) by (split; [constructor | easy | apply parts_first_nil]). exists [].
      constructor; unfold Enumerating, Untouched, Discovered, Linked, Rested, Entries;
        conjuncts; auto; try easy; try (intros; now rewrite !Hnone).
      intros c vs. now rewrite Hmade, member_nil, orb_true_r, andb_true_r.
    - intros done own rest t E [listed ?]. rewrite E in Heach. apply each_after_split in Heach.
      eapply wp_list_stratum; eauto.
    - clear dependent s. intros s _ (listed & Henumerated).
      pose proof (enumerating_listing _ _ _ (enumerated_enumerating _ _ _ Henumerated)) as Hlisting.
      pose proof (untouched_store _ _
        (enumerating_untouched _ _ _ (enumerated_enumerating _ _ _ Henumerated))).
      pose proof (untouched_root _ _
        (enumerating_untouched _ _ _ (enumerated_enumerating _ _ _ Henumerated))).
      pose proof (untouched_alive _ _
        (enumerating_untouched _ _ _ (enumerated_enumerating _ _ _ Henumerated))).
      pose proof (untouched_copies _ _
        (enumerating_untouched _ _ _ (enumerated_enumerating _ _ _ Henumerated))).
      pose proof (untouched_before _ _
        (enumerating_untouched _ _ _ (enumerated_enumerating _ _ _ Henumerated))).
      pose proof (enumerating_entries _ _ _ (enumerated_enumerating _ _ _ Henumerated)) as Hentries.
      pose proof (discovered_parts _ _
        (enumerating_discovered _ _ _ (enumerated_enumerating _ _ _ Henumerated))) as Hparts.
      pose proof (enumerating_linked _ _ _ (enumerated_enumerating _ _ _ Henumerated)) as [? Hnext].
      pose proof (enumerated_listed _ _ _ Henumerated) as Hlisted.
      assert (Hall : forall v, sub v w -> In v listed /\ In (stratum v) (strata groups)).
      { intros v Hv. rewrite Hlisted.
        now pose proof (proj1 (member_iff _ _) (Hstrata _ (input_heads _ _ Hspells _ Hv))). }
      step. apply wp_then, (wp_each (HasCopied listed)).
      + split; [|now intros v _; apply Hnext]. exists []. split; [|cbn; tauto].
        unfold Copying, Noted. conjuncts; try easy; [constructor | |].
        * intros c k v Hv. cbn. now rewrite Hparts, member_true.
        * intros c. specialize (Hentries c []). now rewrite equal_refl, andb_true_r in Hentries.
      + intros done own rest t E. rewrite E in Heach. apply each_after_split in Heach.
        apply wp_copy_stratum; auto. now apply Hall.
      + intros t _ ((copied & Hcopying & Hcopied) & _). pose proof (copying_store _ Hcopying).
        pose proof (copying_noted _ Hcopying). pose proof (copying_copies _ Hcopying) as Hcopies.
        pose proof (copying_root _ Hcopying). pose proof (copying_alive _ Hcopying) as Halive.
        pose proof (copying_firsts _ Hcopying) as Hfirsts.
        specialize (Hcopies w (proj2 (Hcopied w) (Hall w (sub_refl w)))). step.
        apply (wp_delete_input i w copied).
        * split; [split|]; try easy. intros own a. cbn. rewrite Hfirsts.
          destruct hd_error; [intros [= <-]; eauto | easy].
        * intros v. cbn. rewrite Halive, member_iff, Hcopied. apply Hall.
  Qed.
End Duplication.
