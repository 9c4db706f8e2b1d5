(** The last step: one pass over the store keeps the subterms of the result, and deletes the rest.

    The pass goes from the newest node to the oldest, so it meets each term before its arguments. A
    node that is needed marks its arguments as needed, and any other is deleted. *)

From Prstv Require Export Pieces.Store.

Definition any_deletion : licence := fun _ => true.

Section Collect.
  Context `{Setting} (output : nat) (cs : list constructor).

  Definition need_arguments (c : constructor) : code :=
    each (fun k => mark Needed (Inv c k @ Here)) (seq 0 (arity c)).

  (** With many inverses, it pays to test for a wide constructor first. *)
  Definition keep : code :=
    each (fun c => if (8 <? list_sum (map arity cs)) && (2 <? arity c)
                   then Branch (Has (Inv c 0 @ Here)) (need_arguments c) Idle
                     else need_arguments c) cs.

  Definition collect : code :=
    mark Needed (Var output) ;;
    Loop (Has Newest) [Older]
      (Here ::= Newest ;; Newest ::= Older @ Here ;; Older @ Here ↑ ;;
       if forallb is_constant cs then Branch (Neg (Has (Needed @ Here))) (Here ⇑) Idle
       else Branch (Has (Needed @ Here)) keep (Here ⇑)).

  Context (result : option value).

  Definition kept : list value := match result with Some r => subterms r | None => [] end.

  Hypothesis Hkept : forall v, In v kept -> well v /\ In (head v) cs.

  (** The arguments of a kept term are kept. *)
  Lemma kept_argument u v : In v kept -> In u (arguments v) -> In u kept.
  Proof. unfold kept. destruct result; [apply sub_argument | easy]. Qed.

  (** The nodes [rest] are still to be looked at, and of the others only those that are kept are
      left. *)
  Definition Sweeping (rest : list value) (s : state) : Prop :=
    ordered rest /\ graph s (Var output) [] = option_map Stored result /\
    (forall a, alive s a =
      match a with Stored v => member v rest || member v kept | Given _ _ => false end) /\
    (forall c vs, graph s (Cons c) (map Stored vs) =
                  if member (Node c vs) rest || member (Node c vs) kept
                  then Some (Stored (Node c vs)) else None) /\
    graph s Newest [] = option_map Stored (hd_error rest) /\
    forall v, In v rest -> graph s Older [Stored v] = option_map Stored (following v rest) /\
                           forall c k, graph s (Inv c k) [Stored v] =
                             option_map Stored (field c k v).

  Lemma sweeping_ordered {rest s} : Sweeping rest s -> ordered rest.
  Proof. project. Qed.

  Lemma sweeping_result {rest s} :
    Sweeping rest s -> graph s (Var output) [] = option_map Stored result.
  Proof. project. Qed.

  Lemma sweeping_alive {rest s} :
    Sweeping rest s -> forall a, alive s a =
      match a with Stored v => member v rest || member v kept | Given _ _ => false end.
  Proof. project. Qed.

  Lemma sweeping_constructors {rest s} :
    Sweeping rest s -> forall c vs, graph s (Cons c) (map Stored vs) =
      if member (Node c vs) rest || member (Node c vs) kept then Some (Stored (Node c vs))
      else None.
  Proof. project. Qed.

  Lemma sweeping_newest {rest s} :
    Sweeping rest s -> graph s Newest [] = option_map Stored (hd_error rest).
  Proof. project. Qed.

  Lemma sweeping_rest {rest s} :
    Sweeping rest s -> forall v, In v rest ->
    graph s Older [Stored v] = option_map Stored (following v rest) /\
    forall c k, graph s (Inv c k) [Stored v] = option_map Stored (field c k v).
  Proof. project. Qed.

  (** The set [Needed] has just the nodes that are [needed]. *)
  Definition Needs (needed : value -> Prop) (s : state) : Prop :=
    forall v, graph s Needed [Stored v] = None /\ ~ needed v \/
      graph s Needed [Stored v] = Some (Stored v) /\ needed v.

  (** Only the extension of [needed] matters. *)
  Lemma needs_same (needed needed' : value -> Prop) s :
    Needs needed s -> (forall v, needed v <-> needed' v) -> Needs needed' s.
  Proof. intros Hs E v. rewrite <- E. apply Hs. Qed.

  (** Marking a node adds it to those that are needed. *)
  Lemma needs_more needed u s :
    Needs needed s ->
    Needs (fun v => needed v \/ v = u)
      (set Needed [Stored u] (or_else (graph s Needed [Stored u]) (Some (Stored u))) s).
  Proof.
    intros Hs v. cbn. split_test; destruct (Hs v) as [[-> ?]|[-> ?]]; cbn; intuition congruence.
  Qed.

  (** [keep] marks the arguments of the node at [Here], and keeps any [P] that ignores those
      marks. *)
  Lemma wp_keep d v needed (P : state -> Prop) s :
    (forall k b t, P t -> P (set Needed k b t)) ->
    (forall t, P t -> graph t Here [] = Some (Stored v) /\
      forall c k, graph t (Inv c k) [Stored v] = option_map Stored (field c k v)) ->
    In v kept -> P s -> Needs needed s ->
    wp d keep (fun t => P t /\ Needs (fun u => needed u \/ In u (arguments v)) t) s.
  Proof.
    intros Hstable Hfacts [Hwell Hhead]%Hkept HP Hneeds.
    assert (Hone : forall c needed t, P t -> Needs needed t ->
              wp d (need_arguments c)
                (fun t => P t /\ Needs (fun u => needed u \/ exists k, field c k v = Some u) t) t).
    { clear dependent s. clear needed. intros c needed s HP Hneeds.
      apply (wp_each (fun done t =>
        P t /\ Needs (fun u => needed u \/ exists k, In k done /\ field c k v = Some u) t)).
      - split; [easy|]. apply (needs_same _ _ _ Hneeds). firstorder.
      - intros done k rest t _ [Ht Hn]. destruct (Hfacts t Ht) as [Hhere Hinv].
        specialize (Hinv c k).
        destruct (field c k v) as [u|] eqn:E; step; (split; [auto|]);
          [apply (needs_same _ _ _ (needs_more _ u _ Hn)) | apply (needs_same _ _ _ Hn)]; intros x;
          setoid_rewrite in_snoc.
        + split; [intros [[|(j & ? & ?)]| ->]; eauto 6 | intros [|(j & [| ->] & ?)]; eauto 6].
          right. congruence.
        + split; [intros [|(j & ? & ?)]; eauto 6 | intros [|(j & [| ->] & ?)]; eauto 6]. congruence.
      - intros t _ [Ht Hn]. split; [easy|]. apply (needs_same _ _ _ Hn). intros u.
        apply or_iff_compat_l.
        split; [intros (k & _ & ?); eauto|]. intros [k E]. exists k. split; [|easy].
        apply field_some in E as [<- E].
        apply in_seq. rewrite <- (well_sorted_arity _ _ Hwell). split; [lia|]. apply nth_error_Some.
        cbn. congruence. }
    apply (wp_each (fun done t =>
      P t /\ Needs (fun u => needed u \/ In (head v) done /\ In u (arguments v)) t)).
    - split; [easy|]. apply (needs_same _ _ _ Hneeds). cbn. tauto.
    - intros done c rest t _ [Ht Hn].
      assert (Hnext : forall t', P t' /\
        Needs (fun u => (needed u \/ In (head v) done /\ In u (arguments v)) \/
          exists k, field c k v = Some u) t' ->
                P t' /\ Needs (fun u => needed u \/ In (head v) (done ++ [c]) /\
                  In u (arguments v)) t').
      { intros t' [? Hn']. split; [easy|]. apply (needs_same _ _ _ Hn'). intros u. rewrite in_snoc.
        setoid_rewrite field_some.
        split; [intros [|(k & ? & ?%nth_error_In)]; tauto | intros [|[[|] Hu]]; try tauto].
        apply In_nth_error in Hu as [k ?]. eauto. }
      destruct (_ && _); [|eapply wp_weaken; eauto]. destruct (Hfacts t Ht) as [Hhere Hinv].
      specialize (Hinv c 0).
      destruct (field c 0 v) eqn:E; step; [eapply wp_weaken; eauto|]. step. apply Hnext.
      split; [easy|]. apply (needs_same _ _ _ Hn). intros u. split; [auto|].
      intros [|[k [<- Hk]%field_some]]; [easy|].
      rewrite field_own in E. now destruct (arguments v), k.
    - intros t _ [Ht Hn]. split; [easy|]. apply (needs_same _ _ _ Hn). tauto.
  Qed.

  (** The invariant of the pass. Only kept nodes are marked, and each kept node is marked or is an
      argument of a kept node that is still to come. *)
  Definition Collecting (rest : list value) (s : state) : Prop :=
    Sweeping rest s /\ exists needed, Needs needed s /\ (forall v, needed v -> In v kept) /\
      forall v, In v kept -> needed v \/ exists u, In u rest /\ In u kept /\ In v (arguments u).

  (** The newest node may be deleted if it is not kept. *)
  Lemma sweeping_kill x rest s :
    Sweeping (x :: rest) s -> ~ In x kept -> forall b,
    Sweeping rest (kill (Stored x) (spend Older b (set Older [Stored x] None
                     (set Newest [] (option_map Stored (hd_error rest))
                       (set Here [] (Some (Stored x)) s))))).
  Proof.
    intros Hs Hgone b. pose proof (sweeping_ordered Hs) as (Hx & _ & Hordered).
    pose proof (sweeping_result Hs) as Hresult. pose proof (sweeping_alive Hs) as Halive.
    pose proof (sweeping_constructors Hs) as Hcons. pose proof (sweeping_rest Hs) as Hrest.
    unfold Sweeping. conjuncts; cbn [graph alive kill].
    - known. apply unless_touched_apart; [easy|]. unfold kept in Hgone. destruct result; [|easy].
      intros [= ->]. apply Hgone, sub_refl.
    - intros a. cbn. rewrite Halive. destruct a; [|easy]. rewrite member_cons. now split_tests.
    - intros c vs. cbn. rewrite Hcons, member_cons. destruct (equal_spec x (Node c vs)) as [<-|].
      + cbn. rewrite unless_touched_image. now split_tests.
      + cbn. destruct (_ || _) eqn:E; [|easy]. apply unless_touched_apart; [|congruence].
        intros (? & [= ->] & Hin)%in_map_iff. apply orb_true_iff in E as [E|E]; checked.
        * now apply Hx, (ordered_closed _ _ Hordered E).
        * now apply Hgone, (kept_argument _ _ E).
    - cbn. apply unless_touched_apart; [easy|]. destruct rest; cbn in *; intuition congruence.
    - intros v Hv. assert (x <> v) by congruence. destruct (Hrest v) as [Holder Hinv]; [now right|].
      split; [|intros c k]; known; rewrite ?Hinv.
      + destruct (following v rest) eqn:E; [|easy]. apply following_in in E.
        apply unless_touched_apart; cbn; intuition congruence.
      + destruct field eqn:E; [|easy]. apply field_argument, (ordered_closed _ _ Hordered Hv) in E.
        apply unless_touched_apart; cbn; intuition congruence.
  Qed.

  (** After the pass, the nodes are just the subterms of the result. *)
  Theorem wp_collect exempt s :
    Store exempt s -> graph s (Var output) [] = option_map Stored result ->
    (forall i v, alive s (Given i v) = false) -> (forall k, graph s Needed k = None) ->
    wp any_deletion collect (Sweeping []) s.
  Proof.
    intros Hstore Hresult Hgiven Hempty. apply wp_closed. intros Hs.
    destruct (store_contents Hstore) as [l Hcontents].
    pose proof (contents_ordered Hcontents) as Hordered.
    pose proof (contents_alive Hcontents) as Halive.
    pose proof (contents_newest Hcontents) as Hnewest.
    pose proof (contents_older Hcontents) as Holder.
    pose proof (contents_constructors Hcontents) as Hcons.
    pose proof (contents_inverses Hcontents) as Hinv. assert (Hall : incl kept l).
    { unfold kept. destruct result as [r|]; [|easy]. intros v. apply (sub_closed (fun v => In v l)).
      - intros ? ? ?. now apply ordered_closed.
      - rewrite <- member_iff, <- Halive. eapply token_alive; eauto. }
    assert (Hboth : forall v, member v l || member v kept = member v l)
      by (intros v; split_tests; easy || now apply Hall in i).
    assert (Hstart : Sweeping l s).
    { unfold Sweeping.
      conjuncts; [intros []; now rewrite ?Hboth | intros; now rewrite Hboth | auto]. }
    assert (Hnone : Needs (fun _ => False) s) by (left; auto).
    apply wp_then, wp_weaken with (Q := Collecting l).
    { unfold Collecting, kept in *.
      destruct result as [r|]; step; (split; [easy|]); [|now exists (fun _ => False)].
      eexists. split; [apply (needs_more _ r _ Hnone)|].
      split; [intros v [[]| ->]; apply sub_refl|].
      intros v [|(u & Hu & ?)]%sub_parent; [auto|]. right. exists u. auto. }
    clear dependent s. intros s _ Hs.
    apply (wp_loop _ _ _ (fun t => exists rest, Collecting rest t)); [eauto | |];
      clear dependent s; intros s _ (rest & Hs & needed & Hneeds & Honly & Hfound);
      pose proof (sweeping_ordered Hs) as Hord; pose proof (sweeping_result Hs);
      pose proof (sweeping_alive Hs) as Halive; pose proof (sweeping_constructors Hs) as Hcons;
      pose proof (sweeping_newest Hs) as Hnewest; pose proof (sweeping_rest Hs) as Hrest;
      cbn [holds eval token all_defined]; rewrite Hnewest; destruct rest as [|x rest]; try easy;
      intros _.
    destruct Hord as (Hx & Hparts & Hord), (Hrest x) as [Hnext Hinv]; [now left|].
    cbn in Hnext, Hnewest. rewrite equal_refl in Hnext.
    do 3 step. set (s1 := spend _ _ _).
    assert (Hgoes : forall t, Collecting rest t -> (forall n, spent s1 n <= spent t n) ->
              (exists rest, Collecting rest t) /\
              (is_defined (graph t Newest []) = true -> consumed [Older] s t)).
    { intros t Ht Hspent. split; [eauto|]. rewrite (sweeping_newest (proj1 Ht)).
      destruct rest; [easy|].
      exists Older. split; [now left | exact (Hspent Older)]. }
    apply wp_spent, wp_weaken with (Q := Collecting rest); [|auto]. clear Hgoes.
    destruct (Hneeds x) as [[Hmark Hneeded]|[Hmark Hneeded]].
    - assert (Hgone : ~ In x kept).
      { intros [|(u & [<-|Hu] & _ & Hin)]%Hfound; auto.
        now apply Hx, (ordered_closed _ _ Hord Hu). }
      assert (wp any_deletion (Here ⇑) (Collecting rest) s1); [|destruct forallb; now step].
      apply (wp_delete _ _ _ _ (Stored x)); try easy. split; [now apply sweeping_kill|].
      exists needed. conjuncts.
      + intros v. cbn. destruct (Hneeds v) as [[-> ?]|[-> ?]]; [auto|]. right. split; [|easy].
        apply unless_touched_apart; cbn; intuition congruence.
      + intros v [|(u & [<-|] & ? & ?)]%Hfound; eauto; easy.
    - apply Honly in Hneeded as Hstays.
      assert (Hs1 : Sweeping rest s1).
      { assert (Hsame : forall v, member v (x :: rest) || member v kept = member v rest ||
          member v kept).
        { intros v. rewrite member_cons. now split_tests. }
        unfold Sweeping.
        conjuncts; [intros a; cbn; rewrite Halive; now destruct a
          | intros; now rewrite <- Hsame, <- Hcons | easy |].
        intros v Hv. assert (x <> v) by congruence. destruct (Hrest v) as [? ?]; [now right|].
        split; [solve_known | easy]. }
      assert (Hafter : forall t, Sweeping rest t ->
        Needs (fun u => needed u \/ In u (arguments x)) t -> Collecting rest t).
      { intros t ? ?. split; [easy|]. eexists. split; [eassumption|].
        split; [intros v []; eauto using kept_argument|].
        intros v [|(u & [<-|] & ? & ?)]%Hfound; eauto 6. }
      destruct forallb eqn:Hconstants; step.
      + step. apply Hafter; [easy|]. apply (needs_same _ _ _ Hneeds). checked.
        destruct (Hkept x Hstays) as [Hwell Hhead].
        apply Hconstants, (constant_iff _ _ Hwell) in Hhead as ->. cbn. tauto.
      + eapply wp_weaken;
          [apply (wp_keep _ x needed
            (fun t => Sweeping rest t /\ graph t Here [] = Some (Stored x) /\
          forall c k, graph t (Inv c k) [Stored x] = option_map Stored (field c k x))); easy|].
        intros t _ [[] ?]. auto.
  Qed.
End Collect.
