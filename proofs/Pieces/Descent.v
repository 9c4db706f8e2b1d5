(** Taking in a term that comes with its inverses, in one depth-first walk.

    The walk goes down to an argument that has no copy, or else copies its node and goes back up.
    Going down consumes the entry of a constructor, and going up that of an inverse. *)

From Prstv Require Export Pieces.Input.

(** The nodes from a walk's cursor up to the root: each is lighter than those above it. *)
Fixpoint is_path (stack : list value) : Prop :=
  match stack with
  | [] => True
  | v :: above => (forall u, In u above -> weight v < weight u) /\ is_path above
  end.

(** The cursor's node is not also above it. *)
Lemma path_top v above : is_path (v :: above) -> ~ In v above.
Proof. intros [H _] ?%H. lia. Qed.

(** A path may be extended to an argument of its lowest node. *)
Lemma path_push u v above : is_path (v :: above) -> In u (arguments v) -> is_path (u :: v :: above).
Proof. intros [H ?] ?%argument_weight. repeat split; auto. intros x [<-|?%H]; lia. Qed.

Section Descent.
  Context `{Setting} (i : nat) (cs : list constructor).

  Definition go_down_or_copy (c : constructor) : code :=
    cases (fun k => Neg (Has (CopyOf @ (Part i c k @ Here))))
      (fun k => Below ::= Part i c k @ Here) (seq 0 (arity c))
          (copy_node i c ;; Part i c 0 @ Here ↑).

  Definition move : code :=
    Branch (Has Below) (Parent @ Below ↓ Here ;; Here ::= Below ;; uproot i cs) (note ;;
      Here ::= Parent @ Here).

  Definition descent_variant := flat_map (fun c => [Made i c; Part i c 0]) (builders cs).

  Definition take_by_descent : code :=
    each (fun c => CopyOf @ Made i c ↓ Cons c) (constants cs) ;; Last ↑ ;; Here ::= Var i ;;
    Loop (Neg (Has (CopyOf @ Var i))) descent_variant
      (Below ↑ ;; exhaustive_cases
        (fun c => Has (Part i c 0 @ Here)) go_down_or_copy (builders cs) ;; move) ;;
    Copy ::= CopyOf @ Var i ;; each (fun c => Made i c ⇑) (constants cs) ;; delete_input i.

  Context (w : value) (Hspells : spells cs w).

  Definition is_leaf (v : value) : bool := member v (subterms w) && (arguments v == []).
  Definition has_copy (copied : list value) (v : value) : bool := member v copied || is_leaf v.

  (** [CopyOf] takes just the nodes that [is_copied] to their nodes in the store. *)
  Definition Copies (is_copied : value -> bool) (s : state) : Prop :=
    forall v, graph s CopyOf [Given i v] = if is_copied v then Some (Stored v) else None.

  (** What the walk does not change. *)
  Definition Standing (s : state) : Prop :=
    Stocked i s /\ graph s (Var i) [] = Some (Given i w) /\
    (forall v, alive s (Given i v) = member v (subterms w)) /\
    forall c, graph s (Made i c) [] =
      if member (Node c []) (subterms w) then Some (Given i (Node c [])) else None.

  Lemma standing_stocked {s} : Standing s -> Stocked i s.
  Proof. project. Qed.

  Lemma standing_root {s} : Standing s -> graph s (Var i) [] = Some (Given i w).
  Proof. project. Qed.

  Lemma standing_alive {s} : Standing s -> forall v, alive s (Given i v) = member v (subterms w).
  Proof. project. Qed.

  Lemma standing_constants {s} :
    Standing s -> forall c, graph s (Made i c) [] =
      if member (Node c []) (subterms w) then Some (Given i (Node c [])) else None.
  Proof. project. Qed.

  (** The entries of the nodes that the walk has not finished with. *)
  Definition Unfinished (copied stack : list value) (s : state) : Prop :=
    forall v, sub v w -> ~ In v copied ->
      graph s Parent [Given i v] = option_map (Given i) (following v stack) /\
      (forall c k, graph s (Part i c k) [Given i v] = option_map (Given i) (field c k v)) /\
      (~ In v stack -> is_defined (graph s (Made i (head v)) (map (Given i) (arguments v))) = true).

  (** The invariant of the walk. The [stack] is the path from [Here] to the root, and none of its
      nodes has a copy. The inner nodes [copied] have copies, and so have their arguments. *)
  Record Walking {copied stack : list value} {s : state} : Prop := {
    walking_standing : Standing s;
    walking_copies : Copies (has_copy copied) s;
    walking_noted : Noted i copied s;
    walking_unfinished : Unfinished copied stack s;
    walking_here : forall v above, stack = v :: above -> graph s Here [] = Some (Given i v);
    walking_path : is_path stack;
    walking_stack : forall v, In v stack -> sub v w /\ has_copy copied v = false;
    walking_root : In w stack \/ has_copy copied w = true;
    walking_copied :
      forall v, In v copied -> arguments v <> [] /\ forall u, In u (arguments v) ->
        has_copy copied u = true }.
  Global Arguments Walking : clear implicits.

  (** A subterm without a copy is an inner node that is not yet noted. *)
  Lemma without_copy copied v :
    sub v w -> has_copy copied v = false -> ~ In v copied /\ arguments v <> [].
  Proof. unfold has_copy, is_leaf. intros Hv. rewrite (member_true _ _ Hv). now split_tests. Qed.

  (** A pass has kept the invariant and consumed the variant. *)
  Definition after_pass (s t : state) : Prop :=
    (exists copied stack, Walking copied stack t) /\ consumed descent_variant s t.

  (** The pass that moves to an argument without a copy. *)
  Lemma wp_go_down copied v above u s d :
    Walking copied (v :: above) s -> In u (arguments v) -> has_copy copied u = false ->
    wp d move (after_pass s) (set Below [] (Some (Given i u)) s).
  Proof.
    intros Hwalking Hu Hnone. pose proof (walking_standing Hwalking) as Hstanding.
    pose proof (walking_copies Hwalking) as Hcopies. pose proof (walking_noted Hwalking) as Hnoted.
    pose proof (walking_unfinished Hwalking) as Hunfinished.
    pose proof (walking_here Hwalking) as Hhere. pose proof (walking_path Hwalking) as Hpath.
    pose proof (walking_stack Hwalking) as Hstack. pose proof (walking_root Hwalking) as Hw.
    pose proof (walking_copied Hwalking) as Hcopied.
    specialize (Hhere _ _ eq_refl). destruct (Hstack v) as [Hv _]; [now left|].
    pose proof (sub_argument _ _ _ Hv Hu) as Hsub.
    destruct (without_copy _ _ Hsub Hnone) as [Hnew Hparts].
    pose proof (path_push _ _ _ Hpath Hu) as Hpath'. pose proof (path_top _ _ Hpath') as Hoff.
    destruct (Hunfinished u Hsub Hnew) as (Hparent & Hinverses & Hentry).
    rewrite following_absent in Hparent by easy.
    pose proof (spelled_builder _ _ _ Hspells Hsub Hparts) as Hbuilder.
    unfold move. do 3 step. apply (wp_uproot i u); [split; [now apply Hspells | easy]|].
    rewrite member_true by easy. unfold uprooted. split.
    - exists copied, (u :: v :: above). constructor; conjuncts.
      + pose proof (standing_stocked Hstanding). pose proof (standing_root Hstanding).
        pose proof (standing_alive Hstanding).
        pose proof (standing_constants Hstanding) as Hconstants. unfold Standing. conjuncts.
        intros c. rewrite <- Hconstants.
        cbn. destruct (_ && _); [|easy]. now destruct (arguments u).
      + intros x Hx Hleft. destruct (Hunfinished x Hx Hleft) as (Hp & ? & Hmade).
        split; [|split; [easy|]].
        * cbn. rewrite Hp. cbn. split_tests; easy.
        * intros Hx'. rewrite graph_spend, graph_set, map_given_equal.
          split_tests; try (apply Hmade; cbn in *; tauto). destruct Hx'. left.
          rewrite <- (node_eta u), <- (node_eta x). congruence.
      + now intros ? ? [= <- _].
      + intros x [<-|]; auto.
      + destruct Hw; [left; now right | auto].
    - exists (Made i (head u)). split; [apply in_flat_map; exists (head u); cbn; auto|]. known.
      rewrite Hentry by easy. cbn. lia.
  Qed.

  (** The pass that copies a node whose arguments all have copies. *)
  Lemma wp_go_up copied v above s d :
    Walking copied (v :: above) s -> graph s Below [] = None ->
    (forall u, In u (arguments v) -> has_copy copied u = true) ->
    wp d (copy_node i (head v) ;; Part i (head v) 0 @ Here ↑) (wp d move (after_pass s)) s.
  Proof.
    intros Hwalking Hbelow Hready.
    pose proof (standing_stocked (walking_standing Hwalking)) as Hstocked.
    pose proof (standing_root (walking_standing Hwalking)).
    pose proof (standing_alive (walking_standing Hwalking)).
    pose proof (standing_constants (walking_standing Hwalking)).
    pose proof (walking_copies Hwalking) as Hcopies. pose proof (walking_noted Hwalking) as Hnoted.
    pose proof (walking_unfinished Hwalking) as Hunfinished.
    pose proof (walking_here Hwalking) as Hhere. pose proof (walking_path Hwalking) as Hpath.
    pose proof (walking_stack Hwalking) as Hstack. pose proof (walking_root Hwalking) as Hw.
    pose proof (walking_copied Hwalking) as Hcopied.
    specialize (Hhere _ _ eq_refl). destruct (Hstack v) as [Hv Hnone]; [now left|].
    destruct (without_copy _ _ Hv Hnone) as [Hnew Hparts], (Hunfinished v Hv Hnew)
      as (Hparent & Hinverses & _).
    cbn in Hparent. rewrite equal_refl in Hparent.
    assert (Hmore : forall x, has_copy (v :: copied) x = (v == x) || has_copy copied x).
    { intros x. unfold has_copy. now rewrite member_cons, orb_assoc. }
    apply wp_then, (wp_copy_node i cs w); try easy;
      [apply Hstocked | split; [now apply Hspells | easy] | |].
    { intros u Hu. now rewrite Hcopies, Hready. }
    intros t Ht. unfold move. do 2 step. apply wp_then, (wp_note i copied v); try easy.
    intros before ? Hnoted'. subst t0. step. split.
    - exists (v :: copied), above. constructor; conjuncts.
      + unfold Standing. conjuncts. split; [exact Ht | apply Hstocked].
      + intros x. cbn. rewrite Hmore, Hcopies. split_tests.
      + intros x Hx [Hne Hleft]%not_in_cons.
        destruct (Hunfinished x Hx Hleft) as (Hp & Hinv & Hmade). split; [|split].
        * cbn in Hp. now rewrite equal_neq in Hp by congruence.
        * intros c k. cbn. destruct (_ && _); [rewrite equal_neq by congruence|]; apply Hinv.
        * intros ?. apply Hmade. cbn. intuition congruence.
      + now intros ? ? ->.
      + apply Hpath.
      + intros x Hx. destruct (Hstack x); [now right|]. split; [easy|].
        rewrite Hmore, equal_neq; [easy|]. intros <-. now apply (path_top _ _ Hpath).
      + rewrite Hmore. destruct Hw as [[->|]| ->]; rewrite ?equal_refl; auto with bool.
      + intros x Hx.
        enough (arguments x <> [] /\ forall u, In u (arguments x) -> has_copy copied u = true)
          as [? Hall].
        { split; [easy|]. intros u Hu. rewrite Hmore, Hall; auto with bool. }
        destruct Hx as [<-|]; auto.
    - exists (Part i (head v) 0).
      split; [apply in_flat_map; exists (head v); split;
        [eapply spelled_builder; eauto | cbn; auto]|].
      known. rewrite Hinverses, field_own. destruct (arguments v); [easy | cbn; lia].
  Qed.

  (** Each pass is one of those two. *)
  Lemma wp_pass copied v above s d :
    Walking copied (v :: above) s -> graph s Below [] = None ->
    wp d (exhaustive_cases (fun c => Has (Part i c 0 @ Here)) go_down_or_copy (builders cs) ;;
      move) (after_pass s) s.
  Proof.
    intros Hwalking Hbelow. pose proof (walking_copies Hwalking) as Hcopies.
    pose proof (walking_unfinished Hwalking) as Hunfinished.
    pose proof (walking_here Hwalking) as Hhere. pose proof (walking_stack Hwalking) as Hstack.
    specialize (Hhere _ _ eq_refl). destruct (Hstack v) as [Hv Hnone]; [now left|].
    destruct (without_copy _ _ Hv Hnone) as [Hnew Hparts].
    assert (Hinverted : Inverted i v s)
      by (split; [now apply Hspells | split; [easy | now apply Hunfinished]]).
    pose proof (spelled_builder _ _ _ Hspells Hv Hparts) as Hbuilder.
    assert (Htest : forall k, k < arity (head v) -> exists u, nth_error (arguments v) k = Some u /\
              holds s (Neg (Has (CopyOf @ (Part i (head v) k @ Here)))) = negb (has_copy copied u)).
    { intros k Hk. rewrite <- (well_sorted_arity the_algebra) in Hk by apply Hinverted.
      destruct (nth_error (arguments v) k) as [u|] eqn:E; [|now apply nth_error_Some in Hk].
      exists u. split; [easy|].
      known. rewrite (inverted_parts _ Hinverted), field_own, E. cbn. rewrite Hcopies.
      now destruct (has_copy copied u). }
    apply wp_then, (wp_exhaustive_cases _ _ _ _ (head v)); [easy | | |].
    - rewrite (holds_made_by i v), equal_refl; try easy. now apply in_builders in Hbuilder.
    - intros c [_ ?]%in_builders. rewrite (holds_made_by i v), equal_eq; easy.
    - apply wp_cases.
      + intros k [_ (u & Hu & ->)%Htest]%in_seq ?%negb_true_iff.
        eapply wp_assign; [easy | now rewrite (eval_part i v), field_own, Hu |].
        eapply wp_go_down; eauto using nth_error_In.
      + intros Hall. eapply wp_go_up; eauto. intros u [k Hk]%In_nth_error.
        assert (Hlt : k < arity (head v)).
        { rewrite <- (well_sorted_arity the_algebra) by apply Hinverted. apply nth_error_Some.
          congruence. }
        destruct (Htest k Hlt) as (u' & ? & E). rewrite Hall in E by (apply in_seq; lia).
        replace u with u' by congruence. now destruct (has_copy copied u').
  Qed.

  (** Once the root has a copy, every node has one, and the input is deleted. *)
  Lemma wp_finish copied stack s :
    Walking copied stack s -> has_copy copied w = true ->
    wp (of_input i) (Copy ::= CopyOf @ Var i ;; each (fun c => Made i c ⇑) (constants cs) ;;
      delete_input i) (Taken i w) s.
  Proof.
    intros Hwalking Hw. pose proof (standing_stocked (walking_standing Hwalking)) as Hstocked.
    pose proof (standing_root (walking_standing Hwalking)) as Hroot.
    pose proof (standing_alive (walking_standing Hwalking)) as Halive.
    pose proof (standing_constants (walking_standing Hwalking)) as Hconstants.
    pose proof (walking_copies Hwalking) as Hcopies. pose proof (walking_noted Hwalking) as Hnoted.
    pose proof (walking_copied Hwalking) as Hcopied.
    specialize (Hcopies w). rewrite Hw in Hcopies. step. apply wp_then.
    assert (Hall : forall v, sub v w -> has_copy copied v = true).
    { intros v. apply (sub_closed (fun v => has_copy copied v = true)); [|easy].
      intros x u [Hx|Hx]%orb_true_iff Hu; unfold is_leaf in Hx; checked;
        [now apply (Hcopied x) | now destruct (arguments x)]. }
    apply (wp_each (fun done t => Deleting i w copied t /\
      (forall v, alive t (Given i v) = true ->
        sub v w /\ (arguments v = [] -> ~ In (head v) done)) /\
      forall c, graph t (Made i c) [] =
        if alive t (Given i (Node c [])) then Some (Given i (Node c [])) else None)).
    - split; [easy|].
      split; [intros v | intros c]; cbn; rewrite Halive; [now rewrite member_iff | easy].
    - clear dependent s. intros done c rest s _ (Hdeleting & Halive & Hconstants).
      pose proof (Hconstants c) as Hc. destruct (alive s (Given i (Node c []))) eqn:E.
      + apply (wp_delete_given _ _ _ _ _ Hc).
        split; [apply deleting_kill; [easy | now intros [? _]%Hcopied]|]. split.
        * intros v [Hne [? ?]%Halive]%alive_kill. split; [easy|]. rewrite in_snoc. destruct v.
          cbn in *. intuition congruence.
        * intros d. cbn. rewrite Hconstants. split_test; [rewrite E; apply unless_touched_image|].
          apply unless_touched_apart; [easy|].
          destruct (alive s (Given i (Node d []))); cbn; congruence.
      + apply (wp_delete_nothing _ _ _ _ Hc). conjuncts. intros v Hv. destruct (Halive v Hv).
        split; [easy|]. rewrite in_snoc. destruct v. cbn in *. intuition congruence.
    - intros t _ (Hdeleting & Hleft & _). apply (wp_delete_input _ _ _ _ Hdeleting).
      intros v [Hv Hdone]%Hleft. apply Hall in Hv as Hcopy.
      apply orb_true_iff in Hcopy as [Hcopy|Hcopy]; unfold is_leaf in Hcopy; checked; [easy|].
      destruct Hdone; [easy|]. destruct v as [c vs]. cbn in *. subst.
      now apply (spelled_constant cs w).
  Qed.

  (** The walk takes in any term that has its inverses. *)
  Theorem wp_take_by_descent s :
    Stocked i s -> Offered i true w s -> wp (of_input i) take_by_descent (Taken i w) s.
  Proof.
    intros Hstocked Hoffered. pose proof (offered_alive Hoffered) as Halive.
    pose proof (offered_root Hoffered) as Hroot. pose proof (offered_made Hoffered) as Hmade.
    pose proof (offered_parts Hoffered) as Hparts.
    pose proof (offered_isolated Hoffered) as Hisolated. apply wp_then.
    apply (wp_each (fun done t => Standing t /\ Unfinished [] [] t /\
      (forall v, graph t Before [Given i v] = None) /\
                                  Copies (fun v => is_leaf v && member (head v) done) t)).
    - conjuncts.
      + unfold Standing. conjuncts. intros c. apply (Hmade c []).
      + intros v Hv%member_iff _.
        conjuncts; [now apply isolated_none | intros; now rewrite Hparts, Hv |].
        intros _. now rewrite Hmade, node_eta, Hv.
      + intros v. now apply isolated_none.
      + intros v. rewrite andb_false_r. now apply isolated_none.
    - clear dependent s. intros done c rest s _ (Hstanding & ? & ? & Hcopies).
      pose proof (standing_stocked Hstanding) as [Hstore _].
      pose proof (standing_constants Hstanding) as Hc.
      specialize (Hc c). destruct (member_spec (Node c []) (subterms w)) as [Hsub|Hsub].
      + pose proof (store_literal Hstore _ (proj2 (spelled_constant _ _ _ Hspells Hsub))) as Hcons.
        cbn in Hcons.
        step. conjuncts. intros [d vs]. cbn. rewrite member_snoc, !Hcopies. unfold is_leaf.
        cbn [head arguments]. split_tests; easy.
      + step. conjuncts. intros [d vs]. rewrite member_snoc, Hcopies. unfold is_leaf.
        cbn [head arguments]. split_tests.
    - clear dependent s. intros s _ (Hstanding & Hunfinished & Hbefore & Hcopies).
      pose proof (standing_root Hstanding) as Hroot. do 2 step. apply wp_then.
      assert (Hguard : forall copied stack t, Walking copied stack t ->
        holds t (Neg (Has (CopyOf @ Var i))) = negb (has_copy copied w)).
      { intros copied stack t Hwalking.
        pose proof (standing_root (walking_standing Hwalking)) as Ht.
        pose proof (walking_copies Hwalking) as Hc. known. rewrite Hc.
        now destruct (has_copy copied w). }
      apply (wp_loop _ _ _ (fun t => exists copied stack, Walking copied stack t)).
      + exists [], (if has_copy [] w then [] else [w]). constructor; conjuncts; try easy.
        * intros v. cbn. rewrite Hcopies. unfold has_copy, is_leaf. rewrite member_nil.
          destruct v as [c vs]. cbn [head arguments].
          split_tests. now destruct (spelled_constant _ _ c Hspells).
        * split; [constructor | easy].
        * intros v Hv Hleft. destruct (Hunfinished v Hv Hleft) as (Hp & ? & ?). conjuncts; [|auto].
          cbn. rewrite Hp. destruct (has_copy [] w); cbn; [easy | now split_test].
        * destruct (has_copy [] w); [easy | now intros ? ? [= <- _]].
        * now destruct (has_copy [] w).
        * destruct (has_copy [] w) eqn:E; [easy|]. intros v [<-|[]]. auto using sub_refl.
        * destruct (has_copy [] w); cbn; auto.
      + intros t _ (copied & stack & Hwalking). rewrite (Hguard _ _ _ Hwalking), negb_true_iff.
        intros Hw.
        destruct stack as [|v above]; [destruct (walking_root Hwalking); easy || congruence|].
        step.
        eapply wp_weaken;
          [apply (wp_pass copied v above); [destruct Hwalking; constructor; assumption | easy]|].
        intros u _ [? (n & ? & Hspent)]. split; [easy|]. exists n. split; [easy|]. cbn in Hspent.
        destruct (same_name Below n); lia.
      + intros t _ (copied & stack & Hwalking). rewrite (Hguard _ _ _ Hwalking), negb_false_iff.
        eapply wp_finish, Hwalking.
  Qed.
End Descent.
