(** What the three ways of taking in an input have in common.

    Each way starts from [Offered] and ends in [Taken]: the term is in the store, and the nodes of
    the input are gone. Here are those invariants, and the code that copies and deletes nodes. *)

From Prstv Require Export Pieces.Build.

(** Input [i] is still T(w), with its inverses or without, and nothing else touches its nodes. *)
Record Offered {i : nat} {has_inverses : bool} {w : value} {s : state} : Prop := {
  offered_alive : forall v, alive s (Given i v) = member v (subterms w);
  offered_root : graph s (Var i) [] = Some (Given i w);
  offered_made :
    forall c vs, graph s (Made i c) (map (Given i) vs) =
      if member (Node c vs) (subterms w) then Some (Given i (Node c vs)) else None;
  offered_parts :
    forall c k v, graph s (Part i c k) [Given i v] =
      if has_inverses && member v (subterms w) then option_map (Given i) (field c k v) else None;
  offered_isolated : isolated i s }.
Arguments Offered : clear implicits.

(** No other identifier has an entry at a node of an isolated input. *)
Lemma isolated_none i s n v :
  isolated i s -> belongs_to i n = false -> graph s n [Given i v] = None.
Proof.
  intros H Hn. destruct (graph s n _) eqn:E; [|easy]. destruct (H _ _ _ v Hn E). cbn. auto.
Qed.

Lemma map_given_equal i vs ws : (map (Given i) vs == map (Given i) ws) = (vs == ws).
Proof.
  apply eq_true_iff_eq. rewrite !equal_eq. split; [|congruence]. apply map_injective_on. congruence.
Qed.

Definition constants (cs : list constructor) := filter is_constant cs.
Definition builders (cs : list constructor) := filter (fun c => negb (is_constant c)) cs.

Lemma in_builders c cs : In c (builders cs) <-> In c cs /\ is_constant c = false.
Proof. unfold builders. now rewrite filter_In, negb_true_iff. Qed.

Lemma in_constants c cs : In c (constants cs) <-> In c cs /\ is_constant c = true.
Proof. apply filter_In. Qed.

(** Moves [cursor] to the next node of a list, and contracts the link that led there. *)
Definition advance (cursor link : name) : code :=
  Passed ::= cursor ;; cursor ::= link @ cursor ;; link @ Passed ↑.

Definition consume_list (cursor link : name) (body : code) : code :=
  Loop (Has cursor) [link] (body ;; advance cursor link).

(** The rule for a loop over a linked list, with an invariant over the items that are done. The loop
    leaves the list unlinked. *)
Lemma wp_consume_list (at_ : value -> point) l (I : list value -> state -> Prop) d cursor link body
    (Q : state -> Prop) s :
  (forall u v, at_ u = at_ v -> u = v) -> cursor <> Passed -> link <> Passed -> cursor <> link ->
  NoDup l ->
  graph s cursor [] = option_map at_ (hd_error l) ->
  (forall v, In v l -> graph s link [at_ v] = option_map at_ (following v l)) ->
  I [] s ->
  (forall done x rest t, l = done ++ x :: rest -> I done t -> graph t cursor [] = Some (at_ x) ->
     wp d body (fun u => graph u cursor [] = Some (at_ x) /\
       (forall k, graph u link k = graph t link k) /\
       forall next has_removed, I (done ++ [x])
         (spend link has_removed
           (set link [at_ x] None (set cursor [] next (set Passed [] (Some (at_ x)) u))))) t) ->
  (forall t, I l t ->
    (forall v, graph t link [at_ v] = if member v l then None else graph s link [at_ v]) -> Q t) ->
  wp d (consume_list cursor link body) Q s.
Proof.
  intros Hinjective ? ? ? Hdistinct Hcursor Hlinks HI Hbody HQ.
  apply (wp_loop _ _ _ (fun t => exists done rest, l = done ++ rest /\ I done t /\
    graph t cursor [] = option_map at_ (hd_error rest) /\
    forall v, graph t link [at_ v] = if member v done then None else graph s link [at_ v])).
  - now exists [], l.
  - intros t _ (done & [|x rest] & E & HIt & Hx & Hleft); cbn; rewrite Hx; [easy|]. intros _.
    eapply wp_then, wp_spent, wp_weaken; [now apply (Hbody done x rest)|].
    intros u _ (Hu & Hsame & HIu) Hspent.
    assert (Hnext : graph u link [at_ x] = option_map at_ (hd_error rest)).
    { pose proof Hdistinct as Hx'. rewrite E in Hx'. apply NoDup_middle in Hx' as [Hx' _].
      rewrite Hsame, Hleft, (proj2 (member_false _ _) Hx'), Hlinks, E, following_middle; subst;
        auto with datatypes. }
    unfold advance. steps. split.
    + exists (done ++ [x]), rest. rewrite <- app_assoc. conjuncts; [apply HIu | solve_known |].
      intros v. known. rewrite member_snoc, Hsame, Hleft.
      split_test; [apply Hinjective in H2 as ->|]; split_tests.
    + known. intros Hgoes. exists link. split; [now left|]. known. rewrite Hgoes.
      specialize (Hspent link). cbn. lia.
  - intros t _ (done & [|x rest] & E & HIt & Hx & Hleft); cbn; rewrite Hx; [|easy].
    rewrite app_nil_r in E. subst. auto.
Qed.

Section Input.
  Context `{Setting} (i : nat).

  (** The constructors [cs] are all that the term [w] needs, and the store has each constant. *)
  Record spells (cs : list constructor) (w : value) : Prop := {
    input_well : forall v, sub v w -> well v;
    input_heads : forall v, sub v w -> In (head v) cs;
    input_constants : forall c, In c cs -> is_constant c = true -> In (Node c []) literals }.

  (** A constant in the input is among [cs], and has a token in the store. *)
  Lemma spelled_constant cs w c :
    spells cs w -> sub (Node c []) w -> In c (constants cs) /\ In (Node c []) literals.
  Proof.
    intros Hspells Hc. pose proof (input_well _ _ Hspells _ Hc) as Hwell.
    assert (is_constant c = true) by now apply (constant_iff _ _ Hwell).
    apply (input_heads _ _ Hspells) in Hc. rewrite in_constants. eauto using input_constants.
  Qed.

  (** The head of any other subterm is among the builders of [cs]. *)
  Lemma spelled_builder cs w v :
    spells cs w -> sub v w -> arguments v <> [] -> In (head v) (builders cs).
  Proof.
    intros Hspells Hv. pose proof (input_well _ _ Hspells _ Hv) as Hwell.
    rewrite in_builders, <- not_true_iff_false, (constant_iff _ _ Hwell). eauto using input_heads.
  Qed.

  (** The enumerator's lists start nowhere but in this input, so they go when it is deleted. *)
  Definition Stocked (s : state) : Prop :=
    Store nothing_exempt s /\ forall stratum a, graph s (First stratum) [] = Some a ->
    exists v, a = Given i v.

  (** The input's root has moved to the store's node for [w], and none of the input's nodes is
      left. *)
  Record Taken {w : value} {s : state} : Prop := {
    taken_stocked : Stocked s;
    taken_root : graph s (Var i) [] = Some (Stored w);
    taken_gone : forall v, alive s (Given i v) = false }.
  Global Arguments Taken : clear implicits.

  Lemma stocked_kill v s : Stocked s -> Stocked (kill (Given i v) s).
  Proof.
    intros [? ?]. split; [now apply store_kill|]. intros ? ? [? _]%unless_touched_some. eauto.
  Qed.

  (** The licence for an input allows the deletion of any of its nodes. *)
  Lemma wp_delete_given v n (Q : state -> Prop) s :
    graph s n [] = Some (Given i v) -> Q (kill (Given i v) s) -> wp (of_input i) (n ⇑) Q s.
  Proof. intros E. apply (wp_delete _ _ _ _ _ E), equal_refl. Qed.

  (** A node that is alive after a deletion is another node, and was alive before. *)
  Lemma alive_kill u v s :
    alive (kill (Given i u) s) (Given i v) = true -> u <> v /\ alive s (Given i v) = true.
  Proof. cbn. split_test; [easy|]. split; [congruence | easy]. Qed.

  (** A token at another node survives a deletion. *)
  Lemma kill_token v n a s :
    graph s n [] = Some a -> a <> Given i v -> graph (kill (Given i v) s) n [] = Some a.
  Proof. intros E ?. cbn. rewrite E. apply unless_touched_apart; [easy | congruence]. Qed.

  (** * The list of the nodes that have been copied, by which they are deleted *)

  (** The nodes [copied] are linked from [Last] through [Before], each once. *)
  Definition Noted (copied : list value) (s : state) : Prop :=
    NoDup copied /\ graph s Last [] = option_map (Given i) (hd_error copied) /\
    forall v, graph s Before [Given i v] = option_map (Given i) (following v copied).

  Lemma noted_distinct {copied s} : Noted copied s -> NoDup copied.
  Proof. project. Qed.

  Lemma noted_last {copied s} :
    Noted copied s -> graph s Last [] = option_map (Given i) (hd_error copied).
  Proof. project. Qed.

  Lemma noted_before {copied s} :
    Noted copied s ->
    forall v, graph s Before [Given i v] = option_map (Given i) (following v copied).
  Proof. project. Qed.

  Definition note : code := Before @ Here ↓ Last ;; Last ::= Here.

  (** [note] puts the node at [Here] at the front of the list. *)
  Lemma wp_note copied v d (Q : state -> Prop) s :
    Noted copied s -> graph s Here [] = Some (Given i v) -> ~ In v copied ->
    (forall before, let t := set Last [] (Some (Given i v)) (set Before [Given i v] before s) in
      Noted (v :: copied) t -> Q t) ->
    wp d note Q s.
  Proof.
    intros Hnoted Hhere Hnew HQ. pose proof (noted_distinct Hnoted).
    pose proof (noted_last Hnoted) as Hlast. pose proof (noted_before Hnoted) as Hbefore.
    unfold note. steps. apply HQ. split; [now constructor|]. split; [easy|].
    intros u. cbn. rewrite !Hbefore, (following_absent v) by easy. split_tests. easy.
  Qed.

  (** Deleting a node outside the list keeps the list. *)
  Lemma noted_kill copied u s :
    Noted copied s -> ~ In u copied -> Noted copied (kill (Given i u) s).
  Proof.
    intros Hnoted Hu. pose proof (noted_distinct Hnoted). pose proof (noted_last Hnoted) as Hlast.
    pose proof (noted_before Hnoted) as Hbefore. split; [easy|].
    split; [|intros v]; cbn; rewrite ?Hlast, ?Hbefore.
    - apply unless_touched_apart; [easy|]. destruct copied; cbn in *; intuition congruence.
    - destruct following eqn:E; [|easy]. apply following_in in E.
      apply unless_touched_apart; cbn; intuition congruence.
  Qed.

  Definition delete_input : code :=
    Loop (Has Last) [Before] (advance Last Before ;; Passed ⇑) ;; Var i ::= Copy.

  (** The copy of [w] is safe in [Copy], and the nodes [copied] are still to be deleted. *)
  Definition Deleting (w : value) (copied : list value) (s : state) : Prop :=
    Stocked s /\ Noted copied s /\ graph s Copy [] = Some (Stored w).

  Lemma deleting_stocked {w copied s} : Deleting w copied s -> Stocked s.
  Proof. project. Qed.

  Lemma deleting_noted {w copied s} : Deleting w copied s -> Noted copied s.
  Proof. project. Qed.

  Lemma deleting_copy {w copied s} : Deleting w copied s -> graph s Copy [] = Some (Stored w).
  Proof. project. Qed.

  (** A node that has left the list may be deleted. *)
  Lemma deleting_kill w copied u s :
    Deleting w copied s -> ~ In u copied -> Deleting w copied (kill (Given i u) s).
  Proof.
    intros Hs ?. pose proof (deleting_stocked Hs). pose proof (deleting_noted Hs).
    pose proof (deleting_copy Hs). split; [|split]; auto using stocked_kill, noted_kill.
    now apply kill_token.
  Qed.

  (** If the list has every node that is left, deleting it finishes the input. *)
  Lemma wp_delete_input w copied s :
    Deleting w copied s -> (forall v, alive s (Given i v) = true -> In v copied) ->
    wp (of_input i) delete_input (Taken w) s.
  Proof.
    intros Hs Halive. apply wp_then.
    apply (wp_loop _ _ _ (fun t => exists rest, Deleting w rest t /\
      forall v, alive t (Given i v) = true -> In v rest)); [eauto | |];
      clear dependent s; intros s _ ([|x rest] & Hs & Halive);
      pose proof (deleting_stocked Hs) as Hstocked;
      pose proof (noted_distinct (deleting_noted Hs)) as Hdistinct;
      pose proof (noted_last (deleting_noted Hs)) as Hlast;
      pose proof (noted_before (deleting_noted Hs)) as Hbefore;
      pose proof (deleting_copy Hs) as Hcopy;
      cbn [holds token eval all_defined]; rewrite Hlast; try easy; intros _.
    - apply NoDup_cons_iff in Hdistinct as [Hx Hdistinct]. pose proof (Hbefore x) as Hnext.
      cbn in Hnext, Hlast.
      rewrite equal_refl in Hnext. unfold advance. steps. apply (wp_delete_given x); [easy|]. split.
      + exists rest. split.
        * apply deleting_kill; [|easy]. split; [exact Hstocked|]. split; [|easy]. split; [easy|].
          split; [easy|].
          intros v. cbn. rewrite Hbefore. cbn. split_tests. now rewrite following_absent.
        * intros v [? [|]%Halive]%alive_kill; easy.
      + destruct rest; [easy|]. intros _. exists Before. cbn. auto.
    - step. split; [exact Hstocked | solve_known |]. intros v. apply not_true_iff_false.
      exact (Halive v).
  Qed.

  (** * The node at [Here], seen through the inverses of the input *)

  Definition parts (c : constructor) : list term :=
    map (fun k => Part i c k @ Here) (seq 0 (arity c)).

  (** [Here] is at the input's node for [v], and that node has its inverses. *)
  Definition Inverted (v : value) (s : state) : Prop :=
    well v /\ graph s Here [] = Some (Given i v) /\
    forall c k, graph s (Part i c k) [Given i v] = option_map (Given i) (field c k v).

  Lemma inverted_well {v s} : Inverted v s -> well v.
  Proof. project. Qed.

  Lemma inverted_here {v s} : Inverted v s -> graph s Here [] = Some (Given i v).
  Proof. project. Qed.

  Lemma inverted_parts {v s} :
    Inverted v s -> forall c k,
      graph s (Part i c k) [Given i v] = option_map (Given i) (field c k v).
  Proof. project. Qed.

  Lemma eval_part v s c k :
    Inverted v s -> eval s (Part i c k @ Here) = option_map (Given i) (field c k v).
  Proof.
    intros Hv. pose proof (inverted_here Hv) as Hhere. pose proof (inverted_parts Hv) as Hparts.
    cbn. now rewrite Hhere.
  Qed.

  (** The first inverse tests which constructor made the node. *)
  Lemma holds_made_by v s c :
    Inverted v s -> is_constant c = false -> holds s (Has (Part i c 0 @ Here)) = (head v == c).
  Proof.
    intros Hv Hc. cbn [holds].
    rewrite (eval_part _ _ _ _ Hv), <- (first_field the_algebra) by (easy || apply Hv).
    now destruct field.
  Qed.

  (** The inverses of a constructor give the node's arguments just if that constructor made it. *)
  Lemma evals_parts v s c :
    Inverted v s -> is_constant c = false ->
    evals s (parts c) = if head v == c then Some (map (Given i) (arguments v)) else None.
  Proof.
    intros Hv Hc. unfold parts. rewrite all_defined_of_map. split_test.
    - rewrite <- (well_sorted_arity the_algebra) by apply Hv. apply all_defined_positions.
      intros k. now rewrite (eval_part _ _ _ _ Hv), field_own.
    - unfold arity, is_constant in *. destruct (fields c); [easy|]. cbn [length seq all_defined].
      now rewrite (eval_part _ _ _ _ Hv), field_eq, equal_neq.
  Qed.

  (** Contracts the entry whose value is the node. *)
  Definition uproot (cs : list constructor) : code :=
    each (fun c => App (Made i c) (parts c) ↑) (builders cs) ;; Idle.

  Definition uprooted (v : value) (s : state) : state :=
    let '(n, k) := (Made i (head v), map (Given i) (arguments v)) in
    spend n (is_defined (graph s n k)) (set n k None s).

  (** Of all the contractions, only that of the node's own constructor acts. *)
  Lemma wp_uproot v d cs (Q : state -> Prop) s :
    Inverted v s -> Q (if member (head v) (builders cs) then uprooted v s else s) ->
    wp d (uproot cs) Q s.
  Proof.
    intros Hv HQ. apply wp_then.
    apply (wp_each (fun done t => alike t (if member (head v) done then uprooted v s else s)));
      [easy | | eauto using wp_alike].
    intros done c rest t E Halike. pose proof (alike_graph Halike) as Hgraph.
    pose proof (alike_alive Halike) as Halive. pose proof (alike_spent Halike) as Hspent.
    assert (Hc : is_constant c = false)
      by (apply (in_builders c cs); rewrite E; auto with datatypes).
    assert (Ht : Inverted v t).
    { split; [apply Hv|]. split; intros; rewrite <- Hgraph; destruct (member _ done); apply Hv. }
    pose proof (evals_parts _ _ _ Ht Hc) as Hparts. rewrite member_snoc.
    destruct (equal_spec (head v) c) as [<-|].
    - eapply wp_contract; [eassumption | reflexivity |]. rewrite equal_refl. cbn [orb].
      unfold uprooted in *. repeat split.
      + intros n k. rewrite !graph_spend, !graph_set, <- Hgraph.
        destruct (member _ done); rewrite ?graph_spend, ?graph_set; now destruct (_ && _).
      + intros a. cbn. rewrite <- Halive. now destruct (member _ done).
      + intros n. cbn [spent spend set]. rewrite <- Hgraph, <- Hspent.
        destruct (member _ done); [|easy].
        rewrite graph_spend, graph_set, !equal_refl. cbn [spent spend set].
        now destruct (same_name _ n).
    - apply wp_contract_nowhere; [easy|]. now rewrite equal_neq by congruence.
  Qed.

  (** Gives the node its copy in the store, from the copies of its arguments. *)
  Definition copy_node (c : constructor) : code :=
    build (CopyOf @ Here) c (map (fun t => CopyOf @ t) (parts c)).

  (** Once its arguments have copies, the node gets its own. *)
  Lemma wp_copy_node cs w v d (Q : state -> Prop) s :
    spells cs w -> sub v w -> Store nothing_exempt s -> Inverted v s ->
    (forall u, In u (arguments v) -> graph s CopyOf [Given i u] = Some (Stored u)) ->
    (forall t, Store nothing_exempt t ->
      Q (set CopyOf [Given i v] (Some (Stored v)) (restocked t s))) ->
    wp d (copy_node (head v)) Q s.
  Proof.
    intros Hspells Hsub Hstore Hv Hcopies HQ. pose proof (inverted_well Hv) as Hwell.
    pose proof (inverted_here Hv) as Hhere.
    apply (wp_build nothing_exempt (arguments v) [Given i v]); rewrite ?node_eta; auto.
    - solve_known.
    - unfold parts. rewrite map_map, all_defined_of_map, <- (well_sorted_arity _ _ Hwell).
      apply all_defined_positions.
      intros k. change (eval s (App CopyOf [?t])) with (let? k := evals s [t] in graph s CopyOf k).
      cbn [all_defined]. rewrite (eval_part _ _ _ _ Hv), field_own.
      destruct nth_error eqn:E; [|easy]. apply Hcopies, (nth_error_In _ _ E).
    - unfold parts. now induction (seq 0 _).
    - destruct v as [c vs]. cbn. intros ->. now apply (spelled_constant cs w).
  Qed.
End Input.
