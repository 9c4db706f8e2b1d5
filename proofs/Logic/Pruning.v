(** A listing is the code of its pieces, less some revisions. This checks that each missing revision
    could not act, or changed only what nothing reads any more. *)

From Prstv Require Export Logic.Frames.
Local Open Scope lazy_bool_scope.
Local Transparent wp.

(** * Comparing code *)

Fixpoint same_term (t u : term) : bool :=
  let (m, ts) := t in let (n, us) := u in same_name m n &&& same_list same_term ts us.

Lemma same_term_eq t : forall u, same_term t u = true <-> t = u.
Proof.
  induction t as [m ts IH] using term_induction. intros [n us]. cbn.
  rewrite <- andb_lazy_alt, andb_true_iff, same_name_eq, same_list_eq by exact IH.
  intuition congruence.
Qed.
#[export] Instance term_comparable : Comparable term := { equal_eq := same_term_eq }.

Fixpoint same_test (g h : test) : bool :=
  match g, h with
  | Has t, Has u => t == u
  | Equals t t', Equals u u' => (t == u) && (t' == u')
  | Neg g, Neg h => same_test g h
  | Both g g', Both h h' | Either g g', Either h h' => same_test g h && same_test g' h'
  | _, _ => false
  end.

Lemma same_test_eq g : forall h, same_test g h = true -> g = h.
Proof. induction g; intros []; cbn; try discriminate; intros; checked; f_equal; auto. Qed.

Definition same_action (a b : action) : bool :=
  match a, b with
  | Extension t t', Extension u u' | Assignment t t', Assignment u u' => (t == u) && (t' == u')
  | Contraction t, Contraction u => t == u
  | Inception m, Inception n | Deletion m, Deletion n => m == n
  | _, _ => false
  end.

Lemma same_action_eq a b : same_action a b = true -> a = b.
Proof. destruct a, b; cbn; try discriminate; intros; checked; congruence. Qed.

(** * What code reads, and what it fills *)

Definition names := name -> bool.

Fixpoint test_reads (n : name) (g : test) : bool :=
  match g with
  | Has t => mentions (same_name n) t
  | Equals t u => mentions (same_name n) t || mentions (same_name n) u
  | Neg g => test_reads n g
  | Both g h | Either g h => test_reads n g || test_reads n h
  | Never => false
  end.

Fixpoint reads (n : name) (p : code) : bool :=
  match p with
  | App _ ts ↓ u | App _ ts ::= u => existsb (mentions (same_name n)) (u :: ts)
  | App _ ts ↑ => existsb (mentions (same_name n)) ts
  | m ⇓ | m ⇑ => same_name n m
  | Idle => false
  | p ;; q => reads n p ||| reads n q
  | Branch g p q => test_reads n g ||| reads n p ||| reads n q
  | Loop g variant body => test_reads n g ||| member n variant ||| reads n body
  end.

(** The identifiers that matter before [rest], if [after] are those that matter after it. *)
Definition live (rest : code) (after : names) : names := fun n => reads n rest ||| after n.

Definition never_fills (n : name) : code -> bool :=
  every (fun a => match a with
                  | Extension (App m _) _ | Assignment (App m _) _ | Inception m =>
                      negb (same_name m n)
                  | _ => true
                  end).

(** The identifiers that are still empty after [p], if [before] were so before it. *)
Definition still_empty (before : names) (p : code) : names := fun n => before n &&& never_fills n p.

Definition is_idle (empty : names) (a : action) : bool :=
  match a with
  | Extension (App _ ts) u => existsb (mentions empty) (u :: ts)
  | Contraction t => mentions empty t
  | Nothing => true
  | _ => false
  end.

Definition is_dead (matter : names) (a : action) : bool :=
  match a with
  | Extension (App n _) _ | Contraction (App n _) | Assignment (App n _) _ => negb (matter n)
  | _ => false
  end.

(** * The checker *)

Definition is_used_up (rest : option code) : bool :=
  match rest with Some Idle => true | _ => false end.

(** Finds what is left of [full] at the start of [listing], and gives the rest of the listing. *)
Fixpoint prunes (empty after : names) (full listing : code) : option code :=
  match full with
  | Act a =>
      match (match listing with Act b ;; rest =>
        if same_action a b then Some rest else None | _ => None end) with
      | Some rest => Some rest
      | None => if is_idle empty a ||| is_dead (live listing after) a then Some listing else None
      end
  | p ;; q => let? rest := prunes empty after p listing in prunes (still_empty empty p) after q rest
  | Branch g p q =>
      let leave p' q' rest :=
        if is_used_up (prunes empty (live rest after) p p') &&&
          is_used_up (prunes empty (live rest after) q q')
        then Some rest else None in
      match (match listing with
             | Branch h p' q' ;; rest => if same_test g h then leave p' q' rest else None
             | _ => None
             end) with
      | Some rest => Some rest
      | None => leave Idle Idle listing
      end
  | Loop g variant body =>
      match listing with
      | Loop h variant' body' ;; rest =>
          if same_test g h &&& (variant == variant')
             &&& is_used_up (prunes (still_empty empty body) (live listing after) body body')
          then Some rest else None
      | _ => None
      end
  end.

(** * It is right *)

(** The identifiers that are [empty] have no entries. *)
Definition are_empty (empty : names) (s : state) : Prop :=
  forall n k, empty n = true -> graph s n k = None.

(** The states have the same nodes, and the same entries and counts for the identifiers that
    [matter]. The full code and the listing are run side by side under this relation. *)
Definition agree (matter : names) (s t : state) : Prop :=
  (forall n, matter n = true -> spent t n = spent s n /\ forall k, graph t n k = graph s n k) /\
  forall a, alive t a = alive s a.

Lemma agree_on_fewer (matter fewer : names) s t :
  agree matter s t -> (forall n, fewer n = true -> matter n = true) -> agree fewer s t.
Proof. intros [] ?. split; auto. Qed.

(** An empty identifier that the code never fills is empty after it. *)
Lemma wp_still_empty d p empty Q s :
  are_empty empty s -> wp d p Q s -> wp d p (fun t => Q t /\ are_empty (still_empty empty p) t) s.
Proof.
  intros Hs H. apply (wp_invariant (are_empty (still_empty empty p))).
  - intros n k Hn. apply Hs. unfold still_empty in Hn. now destruct (empty n).
  - intros a t u Ha _ Hacts Ht n k Hn. specialize (Ht n k Hn). unfold still_empty in Hn.
    destruct (empty n); [|easy]. apply (fun H => every_occurs _ _ _ H Ha) in Hn.
    destruct a as [[m ts] ?|[m ts]|[m ts] ?|m|m|]; cbn in Hacts, Hn; checked.
    1-3: rewrite Hacts; destruct (evals t ts); [cbn; rewrite ?Hn | easy]; auto.
    + destruct same_name; [destruct same_key|]; auto.
    + destruct Hacts as (_ & v & _ & ->). cbn. now rewrite Hn.
    + destruct (graph t m []); [destruct Hacts as [_ ->]; cbn; now rewrite Ht | congruence].
    + now rewrite (alike_graph Hacts).
  - eapply wp_weaken; eauto.
Qed.

(** A term that mentions an empty identifier is undefined. *)
Lemma eval_empty empty s :
  are_empty empty s -> forall t, mentions empty t = true -> eval s t = None.
Proof.
  intros Hs t. induction t as [n ts IH] using term_induction. cbn.
  destruct (evals s ts) eqn:E; [|easy]. destruct (empty n) eqn:Hn; [auto|].
  intros (t & Ht & Hnone%IH)%existsb_exists; [|easy].
  destruct (all_defined_in _ _ _ _ E Ht) as (? & ? & _). congruence.
Qed.

(** An action that cannot act changes nothing. *)
Lemma idle_is_alike d empty a s t :
  are_empty empty s -> is_idle empty a = true -> acts d a s t -> alike s t.
Proof.
  intros Hs Hidle H. destruct a as [[n ts] u|[n ts]| | | |]; try easy; cbn [acts] in H;
    destruct (evals s ts) as [k|] eqn:Hk; subst t; try easy.
  - apply existsb_exists in Hidle as (t & Ht & Hnone%(eval_empty _ _ Hs)). destruct Ht as [<-|Ht].
    + repeat split. intros. rewrite graph_set, Hnone. split_tests. now destruct graph.
    + destruct (all_defined_in _ _ _ _ Hk Ht) as (? & ? & _). congruence.
  - apply (eval_empty _ _ Hs) in Hidle. cbn in Hidle. rewrite Hk in Hidle. rewrite Hidle.
    repeat split.
    + intros. rewrite graph_spend, graph_set. split_tests.
    + intros. cbn. now destruct same_name.
Qed.

(** An action on an identifier that does not matter keeps the agreement. *)
Lemma dead_agrees d matter a s s' t :
  is_dead matter a = true -> acts d a s s' -> agree matter s t -> agree matter s' t.
Proof.
  intros Hdead H [Hnames Halive].
  destruct a as [[n ts] u|[n ts]|[n ts] u| | |]; try easy; cbn in *; checked;
    destruct (evals s ts); subst s'; split; auto; intros m Hm; cbn;
    rewrite same_name_eqb, equal_neq by congruence; auto.
Qed.

Section Agreement.
  Variables (matter : names) (s t : state).
  Hypothesis Hagree : agree matter s t.

  Lemma eval_agrees u :
    (forall n, mentions (same_name n) u = true -> matter n = true) -> eval t u = eval s u.
  Proof.
    induction u as [m us IH] using term_induction. cbn. intros Hmatter.
    rewrite (all_defined_ext (eval t) (eval s)).
    - destruct (evals s us); [|easy]. apply Hagree, Hmatter. now rewrite same_name_refl.
    - intros u Hu. apply IH; [easy|]. intros n Hn. apply Hmatter. destruct same_name; [easy|].
      apply existsb_exists. eauto.
  Qed.

  Lemma evals_agree us :
    (forall n, existsb (mentions (same_name n)) us = true -> matter n = true) ->
    evals t us = evals s us.
  Proof.
    intros H. apply all_defined_ext. intros u Hu. apply eval_agrees. intros.
    apply H, existsb_exists. eauto.
  Qed.

  Lemma holds_agrees g :
    (forall n, test_reads n g = true -> matter n = true) -> holds t g = holds s g.
  Proof.
    induction g; cbn; intros H; rewrite ?eval_agrees, ?IHg, ?IHg1, ?IHg2; auto; intros n Hn;
      apply H;
      rewrite Hn; auto with bool.
  Qed.

  Lemma set_agrees n k b b' :
    (matter n = true -> b' = b) -> agree matter (set n k b s) (set n k b' t).
  Proof.
    intros Hb. destruct Hagree as [Hnames Halive]. split; [|easy]. intros m Hm.
    destruct (Hnames m Hm). split; [easy|]. intros. rewrite !graph_set. split_tests; auto.
  Qed.
End Agreement.

(** An action that reads only what matters can be taken on both sides. *)
Lemma acts_agree d matter a s s' t :
  agree matter s t -> (forall n, reads n (Act a) = true -> matter n = true) -> acts d a s s' ->
  exists t', acts d a t t' /\ agree matter s' t'.
Proof.
  intros Hagree Hreads H. pose proof Hagree as [Hnames Halive].
  assert (Hgraph : forall n k, matter n = true -> graph t n k = graph s n k)
    by (intros; now apply Hnames).
  destruct a as [[n ts] u|[n ts]|[n ts] u|n|n|]; cbn in H, Hreads; cbn [acts].
  1-3: eexists; split; [reflexivity|]; subst s';
    rewrite (evals_agree _ _ _ Hagree), ?(eval_agrees _ _ _ Hagree)
      by (intros m Hm; apply Hreads; rewrite Hm; auto with bool);
    destruct (evals s ts) as [k|]; [|easy].
  - apply set_agrees; [easy|]. intros. now rewrite Hgraph.
  - destruct (set_agrees _ _ _ Hagree n k None None) as [Hset _]; [easy|]. split; [|easy].
    intros m Hm. split; [|apply (Hset m Hm)]. cbn. destruct (Hnames m Hm) as [-> _].
    rewrite same_name_eqb. split_test; [now rewrite Hgraph | easy].
  - now apply set_agrees.
  - destruct H as (Hnone & v & Hv & ->). exists (set n [] (Some (Stored v)) (bear v t)).
    rewrite Hgraph by auto using same_name_refl.
    split; [split; [easy|]; exists v; now rewrite Halive|].
    apply set_agrees; [|easy]. split; [easy|]. intros []; cbn; now rewrite Halive.
  - rewrite Hgraph by auto using same_name_refl. destruct (graph s n []) as [a|]; [|subst; eauto].
    destruct H as [? ->]. exists (kill a t). split; [easy|].
    split; cbn; [|intros; now rewrite Halive].
    intros m Hm. split; [now apply Hnames | intros; now rewrite Hgraph].
  - exists t. split; [easy|]. pose proof (alike_graph H) as Hg. pose proof (alike_alive H) as Ha.
    pose proof (alike_spent H) as Hs. split; [|congruence].
    intros n Hn. rewrite Hs. split; [now apply Hnames | intros; rewrite Hg; auto].
Qed.

(** The listing can do what [full] does, and then go on with its rest from a state that agrees. *)
Definition prunes_rightly (full : code) : Prop :=
  forall d empty after listing rest (Q R : state -> Prop) s t,
    prunes empty after full listing = Some rest ->
    closed s -> wp d full Q s -> are_empty empty s -> agree (live listing after) s t ->
    (forall s' t', closed s' -> Q s' -> agree (live rest after) s' t' -> wp d rest R t') ->
    wp d listing R t.

(** The case in which no rest of the listing is left. *)
Lemma used_up_rightly full d empty after listing (Q R : state -> Prop) s t :
  prunes_rightly full -> is_used_up (prunes empty after full listing) = true ->
  closed s -> wp d full Q s -> are_empty empty s -> agree (live listing after) s t ->
  (forall s' t', closed s' -> Q s' -> agree after s' t' -> R t') -> wp d listing R t.
Proof.
  intros Hfull Hused ? ? ? ? HR. destruct prunes as [[[]| | |]|] eqn:E; try easy.
  eapply Hfull; eauto. intros s' t' ? ? ?. apply wp_idle. eauto.
Qed.

Ltac fewer H := eapply agree_on_fewer; [exact H|]; unfold live; cbn [reads]; intros ?;
  rewrite <- ?orb_lazy_alt, ?orb_true_iff; tauto.

Lemma action_prunes_rightly a : prunes_rightly (Act a).
Proof.
  intros d empty after listing rest Q R s t Hprunes Hs H Hempty Hagree Hrest.
  destruct (H Hs) as (s' & Hacts & HQ). pose proof (acts_closed _ _ _ _ Hacts Hs). cbn in Hprunes.
  destruct (match listing with Act b ;; rest => _ | _ => None end) as [kept|] eqn:E.
  - destruct listing as [|[b| | |] q| |]; try easy. destruct (same_action a b) eqn:Hab; [|easy].
    apply same_action_eq in Hab as <-. injection E as <-. injection Hprunes as <-.
    destruct (acts_agree d _ a s s' t Hagree) as (t' & ? & Hagree'); [|easy|].
    + intros n Hn. unfold live. change (reads n (Act a ;; q)) with (reads n (Act a) ||| reads n q).
      now rewrite Hn.
    + intros _ _. exists t'. split; [easy|]. apply (Hrest s'); auto. fewer Hagree'.
  - clear E. destruct (is_idle empty a) eqn:Hidle; [|destruct is_dead eqn:Hdead; [|easy]];
      injection Hprunes as <-; apply (Hrest s'); eauto using dead_agrees.
    pose proof (idle_is_alike _ _ _ _ _ Hempty Hidle Hacts) as Halike.
    pose proof (alike_graph Halike) as Hg. pose proof (alike_alive Halike) as Ha.
    pose proof (alike_spent Halike) as Hsp. destruct Hagree as [Hnames Halive].
    split; [|congruence]. intros n [? ?]%Hnames. split; intros; congruence.
Qed.

Lemma branch_prunes_rightly g p q :
  prunes_rightly p -> prunes_rightly q -> prunes_rightly (Branch g p q).
Proof.
  intros Hp Hq d empty after listing rest Q R s t Hprunes Hs H Hempty Hagree Hrest.
  specialize (H Hs). cbn in Hprunes, H.
  destruct (match listing with Branch h p' q' ;; rest => _ | _ => None end) as [kept|] eqn:E.
  - destruct listing as [|[| |h p' q'|] r| |]; try easy. destruct (same_test g h) eqn:Hgh; [|easy].
    apply same_test_eq in Hgh as <-.
    destruct (is_used_up (prunes _ _ p p')) eqn:Ep; [|easy].
    destruct (is_used_up (prunes _ _ q q')) eqn:Eq; [|easy].
    injection E as <-. injection Hprunes as <-. apply wp_then, wp_branch with (b := holds s g).
    + apply (holds_agrees _ _ _ Hagree). intros n Hn. unfold live. cbn. now rewrite Hn.
    + destruct (holds s g); [eapply (used_up_rightly p) | eapply (used_up_rightly q)]; eauto;
        fewer Hagree.
  - clear E. destruct (is_used_up (prunes _ _ p Idle)) eqn:Ep; [|easy].
    destruct (is_used_up (prunes _ _ q Idle)) eqn:Eq; [|easy].
    injection Hprunes as <-. apply wp_closed. intros Ht.
    assert (Hidle : wp d Idle
      (fun t' => exists s', closed s' /\ Q s' /\ agree (live listing after) s' t') t).
    { destruct (holds s g);
        [apply (used_up_rightly p d _ _ _ Q _ s t Hp Ep)
          | apply (used_up_rightly q d _ _ _ Q _ s t Hq Eq)];
        eauto. }
    destruct (Hidle Ht) as (t' & Halike & s' & ? & ? & Hnames & Halive).
    pose proof (alike_graph Halike) as Hg. pose proof (alike_alive Halike) as Ha.
    pose proof (alike_spent Halike) as Hsp.
    apply (Hrest s'); auto. split; [|congruence]. intros n [? ?]%Hnames. split; intros; congruence.
Qed.

Lemma loop_prunes_rightly g variant body :
  prunes_rightly body -> prunes_rightly (Loop g variant body).
Proof.
  intros Hbody d empty after listing rest Q R s t Hprunes Hs H Hempty Hagree Hrest.
  destruct (H Hs) as (I & HI & Hpass). cbn in Hprunes.
  destruct listing as [|[| | |h variant' body'] r| |]; try easy.
  destruct (same_test g h) eqn:Hgh, (equal_spec variant variant') as [<-|]; try easy.
  apply same_test_eq in Hgh as <-. destruct is_used_up eqn:E; [|easy]. injection Hprunes as <-.
  remember (live (Loop g variant body' ;; r) after) as matter.
  assert (Hg : forall s t, agree matter s t -> holds t g = holds s g).
  { intros ? ? Ha. apply (holds_agrees _ _ _ Ha). intros n Hn. subst. unfold live. cbn.
    now rewrite Hn. }
  apply wp_then, (wp_loop _ _ _
    (fun t => exists s, closed s /\ I s /\ are_empty (still_empty empty body) s /\
      agree matter s t)).
  - exists s. conjuncts. intros n k Hn. apply Hempty. unfold still_empty in Hn.
    now destruct (empty n).
  - clear dependent s. clear t. intros t _ (s & Hs & HI & Hempty & Hagree) Hholds.
    specialize (Hpass s Hs HI). rewrite <- (Hg _ _ Hagree), Hholds in Hpass.
    apply (used_up_rightly _ _ _ _ _ _ _ _ _ Hbody E Hs
      (wp_still_empty _ _ _ _ _ Hempty Hpass) Hempty).
    + subst. fewer Hagree.
    + intros s' t' ? [[? Hconsumed] Hempty'] Hagree'. split.
      * exists s'. conjuncts. intros n k Hn. apply Hempty'. unfold still_empty in *.
        now destruct (empty n), never_fills.
      * rewrite (Hg _ _ Hagree'). intros (n & Hn & ?)%Hconsumed. exists n. split; [easy|].
        assert (Hmatter : matter n = true).
        { subst. unfold live. cbn. apply member_iff in Hn as ->. now destruct test_reads. }
        now destruct (proj1 Hagree n Hmatter) as [-> _], (proj1 Hagree' n Hmatter) as [-> _].
  - clear dependent s. clear t. intros t _ (s & Hs & HI & _ & Hagree) Hholds.
    specialize (Hpass s Hs HI). rewrite <- (Hg _ _ Hagree), Hholds in Hpass.
    apply (Hrest s); auto. subst. fewer Hagree.
Qed.

Lemma all_prunes_rightly full : prunes_rightly full.
Proof.
  induction full as [|p IHp q IHq| |];
    auto using action_prunes_rightly, branch_prunes_rightly, loop_prunes_rightly.
  intros d empty after listing rest Q R s t Hprunes Hs H Hempty Hagree Hrest. cbn in Hprunes.
  destruct (prunes empty after p listing) as [middle|] eqn:E; [|easy].
  apply (IHp d _ _ _ _ _ R s t E Hs (wp_still_empty _ _ _ _ _ Hempty (H Hs))); auto.
  intros s' t' ? [] ?. eapply IHq; eauto.
Qed.

(** A listing that is accepted ends in a state that agrees with one that the full code may reach. *)
Theorem pruning d empty after full listing Q s :
  is_used_up (prunes empty after full listing) = true -> closed s -> are_empty empty s ->
  wp d full Q s -> wp d listing (fun t => exists s', closed s' /\ Q s' /\ agree after s' t) s.
Proof. intros. eapply used_up_rightly; eauto using all_prunes_rightly. easy. Qed.
