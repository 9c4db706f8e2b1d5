(** Taking in a number or a word, in one walk from its constant up to its root.

    Each node of such a term has at most one node above it, which a constructor finds. So the walk
    needs no inverses, and deletes each node as it leaves it. *)

From Prstv Require Export Pieces.Input.

(** Every term has a constant in it. *)
Lemma has_constant w : exists c, sub (Node c []) w.
Proof.
  induction w as [c [|v vs] IH] using value_induction; [eauto using sub_refl|].
  destruct (IH v) as [d ?]; [now left|]. exists d. apply sub_unfold. right. exists v. cbn. auto.
Qed.

Definition is_chain (w : value) : Prop := forall v, sub v w -> length (arguments v) <= 1.

(** The subterms of a chain are told apart by their weights. *)
Lemma chain_weights w :
  is_chain w -> forall u v, sub u w -> sub v w -> weight u = weight v -> u = v.
Proof.
  induction w as [c ws IH] using value_induction. intros Hchain u v Hu Hv E.
  destruct (sub_weight _ _ Hu) as [->|], (sub_weight _ _ Hv) as [->|]; try (easy || lia).
  apply sub_unfold in Hu as [->|(x & Hx & Hu)], Hv as [->|(y & Hy & Hv)]; try lia.
  assert (x = y) as <-.
  { specialize (Hchain _ (sub_refl _)).
    destruct ws as [|z [|]]; cbn in *; intuition (congruence || lia). }
  apply (IH x); auto. intros z Hz. apply Hchain, sub_unfold. eauto.
Qed.

(** A letter adds one to the weight. *)
Lemma weight_above c v : weight (Node c [v]) = S (weight v).
Proof. unfold weight at 1. fold weight. cbn. lia. Qed.

Section Chain.
  Context `{Setting} (i : nat) (cs : list constructor).

  Definition climb (c : constructor) : code :=
    Above ::= Made i c @ Here ;; Made i c @ Here ↑ ;; Here ⇑ ;; Here ::= Above ;;
    build Copy c [token Copy].

  Definition take_chain : code :=
    exhaustive_cases (fun c => Has (Made i c))
      (fun c => Here ::= Made i c ;; Copy ::= Cons c) (constants cs) ;;
    match builders cs with
    | [] => Idle
    | _ => Loop (Neg (Equals Here (Var i))) (map (Made i) (builders cs))
                (exhaustive_cases (fun c => Has (Made i c @ Here)) climb (builders cs))
    end ;;
    Here ⇑ ;; Var i ::= Copy.

  Context (w : value) (Hspells : spells cs w) (Hchain : is_chain w).

  (** The walk has copied the subterm [v], and deleted all that is below it. *)
  Record Climbed {v : value} {s : state} : Prop := {
    climbed_sub : sub v w;
    climbed_stocked : Stocked i s;
    climbed_here : graph s Here [] = Some (Given i v);
    climbed_copy : graph s Copy [] = Some (Stored v);
    climbed_root : graph s (Var i) [] = Some (Given i w);
    climbed_alive : forall u, alive s (Given i u) = true -> sub u w /\ weight v <= weight u;
    climbed_letters :
      forall c u, weight v <= weight u -> graph s (Made i c) [Given i u] =
        if member (Node c [u]) (subterms w) then Some (Given i (Node c [u])) else None }.
  Global Arguments Climbed : clear implicits.

  (** Each subterm but the whole has a letter above it. *)
  Lemma has_letter v : sub v w -> v <> w -> exists c, sub (Node c [v]) w /\ In c (builders cs).
  Proof.
    intros [|([c us] & Hu & Hv)]%sub_parent Hne; [easy|]. pose proof (Hchain _ Hu) as Hone.
    destruct us as [|x [|]]; cbn in *; try (easy || lia). destruct Hv as [->|[]].
    exists c. split; [easy|]. now apply (spelled_builder _ _ _ Hspells Hu).
  Qed.

  (** One step up keeps the invariant, and consumes the entry that led there. *)
  Lemma wp_climb v c s :
    Climbed v s -> sub (Node c [v]) w ->
    wp (of_input i) (climb c)
      (fun t => Climbed (Node c [v]) t /\ spent s (Made i c) < spent t (Made i c)) s.
  Proof.
    intros Hclimbed Hc. pose proof (climbed_sub Hclimbed) as Hv.
    pose proof (climbed_stocked Hclimbed) as Hstocked. pose proof (climbed_here Hclimbed) as Hhere.
    pose proof (climbed_copy Hclimbed) as Hcopy. pose proof (climbed_root Hclimbed) as Hroot.
    pose proof (climbed_alive Hclimbed) as Halive. pose proof (climbed_letters Hclimbed) as Hmade.
    pose proof (Hmade c v (le_n _)) as Habove. rewrite member_true in Habove by easy.
    pose proof (weight_above c v) as Hweight.
    unfold climb. steps. apply (wp_delete_given i v); [solve_known|].
    set (s1 := spend _ _ _). apply (stocked_kill i v s1) in Hstocked as [Hstore Hfirsts].
    apply wp_then, wp_assign with (k := []) (b := Some (Given i (Node c [v]))); [easy | |].
    { apply kill_token; [easy|]. intros [= E]. rewrite E in Hweight. lia. }
    apply (wp_build nothing_exempt [v] []); try easy; [| now apply Hspells |].
    { cbn. now rewrite Hcopy, unless_touched_apart. }
    intros t Ht. split; [|subst s1; known; lia]. constructor; conjuncts; try easy.
    - apply (kill_token i v (Var i) _ s1); [easy|]. intros [= <-].
      destruct (sub_weight _ _ Hc) as [E|]; [rewrite E in Hweight|]; lia.
    - intros u [Hne [Hu ?]%Halive]%(alive_kill i v u s1). split; [easy|].
      enough (weight v <> weight u) by lia. now intros ?%(chain_weights w Hchain).
    - intros d u Hu. assert (v <> u) by (intros ->; lia). pose proof (weight_above d u).
      cbn. destruct (_ && _); rewrite ?equal_neq, Hmade by (congruence || lia);
        (apply unless_touched_apart;
          [cbn; intuition congruence | split_test; [intros [= <-]; lia | easy]]).
  Qed.

  (** The walk takes in a chain, whether or not it has inverses. *)
  Theorem wp_take_chain has_inverses s :
    Stocked i s -> Offered i has_inverses w s -> wp (of_input i) take_chain (Taken i w) s.
  Proof.
    intros Hstocked Hoffered. pose proof (offered_alive Hoffered) as Halive.
    pose proof (offered_root Hoffered) as Hroot. pose proof (offered_made Hoffered) as Hmade.
    apply wp_then.
    destruct (has_constant w) as [c Hc], (spelled_constant _ _ _ Hspells Hc)
      as [Hconstant Hliteral].
    pose proof (Hmade c []) as Hbottom. rewrite member_true in Hbottom by easy. cbn in Hbottom.
    pose proof (store_literal (proj1 Hstocked) _ Hliteral) as Hcons. cbn in Hcons.
    apply (wp_exhaustive_cases _ _ _ _ c); [easy | solve_known | |].
    { intros d _. cbn. change [] with (map (Given i) []). rewrite Hmade. split_test; [|easy].
      intros _.
      now injection (chain_weights w Hchain (Node d []) (Node c [])). }
    do 2 step. set (s1 := set _ _ _ _).
    assert (Hstart : Climbed (Node c []) s1).
    { constructor; conjuncts; try easy; [|intros d u _; apply (Hmade d [u])].
      intros [d us]. cbn. rewrite Halive, member_iff. split; [easy | apply le_n_S, Nat.le_0_l]. }
    clearbody s1. apply wp_then, wp_weaken with (Q := Climbed w).
    - destruct (builders cs) eqn:E; [apply wp_idle | rewrite <- E].
      { destruct (equal_spec (Node c []) w) as [<-|Hne]; [easy|].
        destruct (has_letter _ Hc Hne) as (? & _ & Hin). now rewrite E in Hin. }
      apply (wp_loop _ _ _ (fun t => exists v, Climbed v t)); [eauto | |];
        intros t _ [v Hv]; pose proof (climbed_sub Hv) as Hsub;
        pose proof (climbed_here Hv) as Hhere; pose proof (climbed_root Hv) as Htop;
        pose proof (climbed_letters Hv) as Hletters; cbn [holds token eval all_defined];
        rewrite Hhere, Htop; split_test; try easy; intros _.
      destruct (has_letter v) as (d & Hd & Hin); [easy | congruence |].
      apply (wp_exhaustive_cases _ _ _ _ d); [easy | | |].
      + known. now rewrite Hletters, member_true.
      + intros e _. known. rewrite Hletters by easy. split_test; [|easy]. intros _.
        injection (chain_weights w Hchain (Node e [v]) (Node d [v])); auto.
      + eapply wp_weaken; [now apply (wp_climb v)|]. intros u _ []. split; [eauto|].
        exists (Made i d). auto using in_map.
    - intros t _ Hclimbed. pose proof (climbed_stocked Hclimbed) as Ht.
      pose proof (climbed_here Hclimbed) as Hhere. pose proof (climbed_copy Hclimbed) as Hcopy.
      pose proof (climbed_alive Hclimbed) as Hleft. apply wp_then, (wp_delete_given i w); [easy|].
      apply wp_assign with (k := []) (b := Some (Stored w)); [easy | now apply kill_token |].
      split; [exact (stocked_kill i w t Ht) | solve_known |].
      intros v. apply not_true_iff_false.
      intros [Hne [[|]%sub_weight ?]%Hleft]%(alive_kill i w v t); [congruence | lia].
  Qed.
End Chain.
