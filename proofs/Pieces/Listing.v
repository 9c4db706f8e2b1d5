(** Listing the subterms that a recurrence descends to, each after its own.

    A term whose recursion never branches is listed on the way down, and any other by a depth-first
    search. Both consume marks, which the scan puts back as it visits the nodes. *)

From Prstv Require Export Pieces.Descent.

(** The arguments that a recursion descends through: each a constructor and a position. *)
Definition descent := list (constructor * nat).

Definition children (steps : descent) (v : value) : list value :=
  flat_map (fun '(c, k) => match field c k v with Some u => [u] | None => [] end) steps.

Lemma in_children steps u v :
  In u (children steps v) <-> exists c k, In (c, k) steps /\ field c k v = Some u.
Proof.
  unfold children. rewrite in_flat_map. split.
  - intros ([c k] & ? & Hu). exists c, k. destruct (field c k v); [destruct Hu as [->|[]]|]; easy.
  - intros (c & k & ? & E). exists (c, k). rewrite E. cbn. auto.
Qed.

Lemma child_is_argument steps u v : In u (children steps v) -> In u (arguments v).
Proof. now intros (c & k & _ & ?%field_argument)%in_children. Qed.

(** The marks that a walk consumes. One that never branches needs only one. *)
Inductive marks := OneMark (unlisted : nat) | TwoMarks (unlisted unseen : nat).

Definition mark_list (ms : marks) : list nat :=
  match ms with OneMark a => [a] | TwoMarks a b => [a; b] end.

Section Subterms.
  Context `{Setting} (steps : descent) (cursor link : nat).

  Definition child (step : constructor * nat) : term := Inv (fst step) (snd step) @ Var cursor.

  Definition list_chain (unlisted : nat) : code :=
    let move below := Link link @ below ↓ Var cursor ;; Var cursor ::= below in
    Loop (any (map (fun step => Has (child step)) steps)) [Mark unlisted]
      (Mark unlisted @ Var cursor ↑ ;;
       match steps with
       | [only] => move (child only)
       | _ => Below ↑ ;; (each (fun step => Below ↓ child step) steps ;; Idle) ;; move (token Below)
       end).

  Definition list_depth_first (unlisted unseen : nat) : code :=
    Parent @ Var cursor ↑ ;; Front ↑ ;; Last ↑ ;;
    Loop (Has (Var cursor)) [Mark unlisted; Mark unseen]
      (cases (fun step => Has (Mark unseen @ child step))
             (fun step => Parent @ child step ::= Var cursor ;; Var cursor ::= child step ;;
               Mark unseen @ Var cursor ↑)
             steps
             (Mark unlisted @ Var cursor ↑ ;; Front ↓ Var cursor ;; Link link @ Last ↓ Var cursor ;;
              Last ::= Var cursor ;; Var cursor ::= Parent @ Var cursor)) ;;
    Var cursor ::= Front.

  Definition list_subterms (ms : marks) : code :=
    match ms with OneMark a => list_chain a | TwoMarks a b => list_depth_first a b end.

  (** [sorts] are those of the subterms that are listed. *)
  Definition can_walk (sorts : list sort) (ms : marks) : bool :=
    forallb (fun '(c, k) =>
      match nth_error (fields c) k with Some s => member s sorts | None => true end) steps &&
    match ms with
    | OneMark a =>
        distinct (map fst steps) && forallb (fun '(c, _) => member a (birthmarks c)) steps
    | TwoMarks a b =>
        negb (a == b) &&
        forallb (fun c =>
          if member (result_sort c) sorts then member a (birthmarks c) && member b (birthmarks c)
          else true)
                the_algebra
    end.

  (** The pointer [Link link] links just the nodes [l]. *)
  Definition Links (l : list value) (s : state) : Prop :=
    forall v, graph s (Link link) [Stored v] = option_map Stored (following v l).

  Definition also (exempt : exemption) (sets : list nat) (vs : list value) : exemption :=
    fun m v => exempt m v \/ In m sets /\ In v vs.

  Context (exempt : exemption) (sorts : list sort) (root : value).

  (** [v] is in the store, and has one of the sorts that are listed. *)
  Definition is_walked (s : state) (v : value) : Prop :=
    alive s (Stored v) = true /\ In (sort_of v) sorts.

  (** The cursor is at the start of the list [l], which has the root, and each node after its
      children. Only the nodes of that list may lack the walk's marks. *)
  Record SubtermList {ms : marks} {l : list value} {s : state} : Prop := {
    list_store : Store (also exempt (mark_list ms) l) s;
    list_links : Links l s;
    list_cursor : graph s (Var cursor) [] = option_map Stored (hd_error l);
    list_distinct : NoDup l;
    list_root : In root l;
    list_parts_first : parts_first (children steps) l;
    list_walked : forall v, In v l -> is_walked s v }.
  Global Arguments SubtermList : clear implicits.

  (** The walk has made such a list. *)
  Definition HasListed (ms : marks) (s : state) : Prop := exists l, SubtermList ms l s.

  Lemma eval_child X s v step :
    Store X s -> alive s (Stored v) = true -> graph s (Var cursor) [] = Some (Stored v) ->
    eval s (child step) = option_map Stored (field (fst step) (snd step) v).
  Proof. intros Hstore Hv Hcursor. cbn. rewrite Hcursor. now apply (store_inverse Hstore). Qed.

  Lemma child_is_walked X ms s u v :
    can_walk sorts ms = true -> Store X s -> is_walked s v -> In u (children steps v) ->
    is_walked s u.
  Proof.
    intros [Hsorts _]%andb_true_iff Hstore [Hv _] Hu.
    split; [eapply store_argument, child_is_argument; eauto|].
    apply in_children in Hu as (c & k & Hstep & [_ E]%(field_sort the_algebra));
      [|eapply store_well; eauto].
    rewrite forallb_forall in Hsorts. apply Hsorts in Hstep. rewrite E in Hstep.
    now apply member_iff.
  Qed.

  (** A mark may be taken off a node if it is then exempt. *)
  Lemma store_unmark (X Y : exemption) m v s :
    Store X s -> (forall m v, X m v -> Y m v) -> Y m v -> Store Y (set (Mark m) [Stored v] None s).
  Proof.
    intros Hstore ? ?. pose proof (store_contents Hstore).
    pose proof (store_is_marked Hstore) as Hmarked. pose proof (store_is_named Hstore).
    split; [easy|]. split; [|easy]. intros u m' Hu Hm. cbn.
    destruct (Hmarked u m' Hu Hm) as [[]|]; split_tests; auto.
  Qed.

  (** A node has each of its birthmarks that is not exempt. *)
  Lemma store_marked X s m v :
    Store X s -> alive s (Stored v) = true -> In m (birthmarks (head v)) -> ~ X m v ->
    graph s (Mark m) [Stored v] = Some (Stored v).
  Proof.
    intros Hstore ? ? ?. pose proof (store_is_marked Hstore) as Hmarked.
    now destruct (Hmarked v m) as [[]|].
  Qed.

  (** The invariant of the walk that never branches. The cursor is at [v], and the nodes [above] it
      are linked, each after its child. *)
  Record Descending {unlisted : nat} {v : value} {above : list value} {s : state} : Prop := {
    descending_store : Store (also exempt [unlisted] above) s;
    descending_links : Links (v :: above) s;
    descending_cursor : graph s (Var cursor) [] = Some (Stored v);
    descending_path : is_path (v :: above);
    descending_root : In root (v :: above);
    descending_walked : forall x, In x (v :: above) -> is_walked s x;
    descending_children :
      forall front x rest, above = front ++ x :: rest -> incl (children steps x) (v :: front) }.
  Global Arguments Descending : clear implicits.

  (** The walk that never branches lists the subterms. *)
  Lemma wp_list_chain d unlisted s :
    can_walk sorts (OneMark unlisted) = true -> (forall v, ~ exempt unlisted v) ->
    Store exempt s -> Links [] s -> graph s (Var cursor) [] = Some (Stored root) ->
    is_walked s root ->
    wp d (list_chain unlisted) (HasListed (OneMark unlisted)) s.
  Proof.
    intros Hcan Hfree Hstore Hlinks Hcursor Hroot.
    pose proof Hcan as [_ [Hlinear Hborn]%andb_true_iff]%andb_true_iff.
    apply distinct_NoDup in Hlinear. rewrite forallb_forall in Hborn.
    assert (Hguard : forall X t v, Store X t -> alive t (Stored v) = true ->
      graph t (Var cursor) [] = Some (Stored v) ->
              holds t (any (map (fun step => Has (child step)) steps)) = true <->
                exists u, In u (children steps v)).
    { intros X t v Ht Hv Hc. rewrite holds_any, existsb_exists. setoid_rewrite in_children. split.
      - intros (g & ([c k] & <- & ?)%in_map_iff & Hholds). cbn [holds] in Hholds.
        rewrite (eval_child X t v) in Hholds by easy.
        cbn in Hholds. destruct (field c k v) eqn:?; [eauto | easy].
      - intros (u & c & k & ? & E). exists (Has (child (c, k))).
        split; [now apply (in_map (fun step => Has (child step)))|].
        cbn [holds]. rewrite (eval_child X t v) by easy. cbn. now rewrite E. }
    apply (wp_loop _ _ _ (fun t => exists v above, Descending unlisted v above t)).
    - exists root, [].
      constructor; conjuncts; try easy;
        [apply (store_exempt Hstore); now left | | now left | now intros x [<-|] | now intros []].
      intros v. rewrite Hlinks. cbn. now split_test.
    - clear dependent s. intros s _ (v & above & Hs). pose proof (descending_store Hs) as Hstore.
      pose proof (descending_links Hs) as Hlinks. pose proof (descending_cursor Hs) as Hcursor.
      pose proof (descending_path Hs) as Hpath. pose proof (descending_root Hs) as Hroot.
      pose proof (descending_walked Hs) as Hwalked. pose proof (descending_children Hs) as Hfirst.
      destruct (Hwalked v) as [Hv Hsort]; [now left|].
      intros [u Hu]%(Hguard _ _ _ Hstore Hv Hcursor).
      pose proof Hu as (c & k & Hstep & Hfield)%in_children.
      assert (Honly : forall step x, In step steps -> field (fst step) (snd step) v = Some x ->
        step = (c, k)).
      { intros step x ? [? _]%field_some. apply field_some in Hfield as [? _].
        apply (NoDup_map_eq fst steps); cbn; congruence. }
      assert (Hmark : graph s (Mark unlisted) [Stored v] = Some (Stored v)).
      { apply (store_marked _ _ _ _ Hstore Hv);
          [apply field_some in Hfield as [-> _]; apply member_iff, (Hborn _ Hstep)|].
        intros [?%Hfree|[_ ?%(path_top _ _ Hpath)]]; easy. }
      pose proof (path_push _ _ _ Hpath (child_is_argument _ _ _ Hu)) as Hpath'.
      pose proof (Hlinks u) as Hunlinked.
      rewrite following_absent in Hunlinked by now apply path_top.
      step. set (s1 := spend _ _ _). set (Q := fun t : state => _).
      assert (Hstore1 : Store (also exempt [unlisted] (v :: above)) s1).
      { apply (store_unmark _ _ _ _ _ Hstore); unfold also; cbn; tauto. }
      assert (Hdone : forall t, t = s1 \/
        (exists b, t = set Below [] (Some (Stored u)) (spend Below b s1)) ->
                Q (set (Var cursor) [] (Some (Stored u))
                  (set (Link link) [Stored u] (Some (Stored v)) t))).
      { intros t Ht. split; [exists u, (v :: above); constructor; conjuncts|].
        - now destruct Ht as [->|[? ->]].
        - intros x. destruct Ht as [->|[? ->]]; known; rewrite Hlinks; cbn; split_tests; easy.
        - solve_known.
        - now right.
        - assert (forall x, In x (u :: v :: above) -> is_walked s x);
            [|now destruct Ht as [->|[? ->]]].
          intros x [<-|]; [now apply (child_is_walked _ _ _ _ v Hcan Hstore) | auto].
        - intros [|y front] x rest [= <- E]; [|apply incl_tl; eauto].
          intros y (c' & k' & Hin & Hy)%in_children. injection (Honly _ _ Hin Hy) as -> ->. left.
          cbn in Hy. congruence.
        - intros _. exists (Mark unlisted). split; [now left|].
          destruct Ht as [->|[? ->]]; known; lia. }
      pose proof (store_inverse Hstore c k v Hv) as Hchild. rewrite Hfield in Hchild. clearbody Q.
      assert (Hseveral : wp d (Below ↑ ;; (each (fun step => Below ↓ child step) steps ;; Idle) ;;
                               Link link @ Below ↓ Var cursor ;; Var cursor ::= Below) Q s1).
      { step. set (b := is_defined _). do 2 apply wp_then.
        apply (wp_each (fun done t =>
          alike t (set Below [] (if member (c, k) done then Some (Stored u) else None)
            (spend Below b s1)))); [easy | |].
        - intros done step rest t E Halike. pose proof (alike_graph Halike) as Hgraph.
          pose proof (alike_alive Halike) as Halive. pose proof (alike_spent Halike) as Hspent.
          eapply wp_extend; [easy | reflexivity |]. split; [|easy].
          intros n l. cbn [eval child token all_defined].
          rewrite !graph_set, <- !Hgraph, !graph_set.
          destruct (_ && _); [|easy]. known. rewrite <- Hgraph, member_snoc. known.
          rewrite (store_inverse Hstore) by easy.
          destruct (equal_spec step (c, k)) as [->|Hother];
            [cbn; rewrite Hfield; now destruct (member _ done)|].
          destruct (field (fst step) _ v) eqn:Hx; [|now destruct (member _ done)].
          destruct Hother. eapply Honly, Hx. rewrite E. auto with datatypes.
        - intros t _ Ht. rewrite member_true in Ht by easy. apply (wp_alike _ _ _ _ Ht). steps.
          eauto. }
      destruct steps as [|only [|]]; try exact Hseveral. destruct Hstep as [->|[]]. unfold child.
      steps. auto.
    - clear dependent s. intros s _ (v & above & Hs) Hstop.
      pose proof (descending_store Hs) as Hstore. pose proof (descending_links Hs) as Hlinks.
      pose proof (descending_cursor Hs) as Hcursor. pose proof (descending_path Hs) as Hpath.
      pose proof (descending_root Hs) as Hroot. pose proof (descending_walked Hs) as Hwalked.
      pose proof (descending_children Hs) as Hfirst. exists (v :: above). constructor; conjuncts.
      + apply (store_exempt Hstore). unfold also. cbn. tauto.
      + clear - Hpath.
        induction (v :: above) as [|x l IH]; constructor; [now apply path_top | apply IH, Hpath].
      + intros [|y front] x rest [= <- E]; [|eauto]. intros u Hu. apply not_true_iff_false in Hstop.
        destruct Hstop. apply (Hguard _ _ v Hstore); eauto. apply Hwalked. now left.
  Qed.

  Section DepthFirst.
    Context (unlisted unseen : nat) (Hcan : can_walk sorts (TwoMarks unlisted unseen) = true).
    Context (Hfree : forall v, ~ exempt unlisted v /\ ~ exempt unseen v).

    Definition searched (l stack : list value) : exemption :=
      also (also exempt [unlisted] l) [unseen] (l ++ stack).

    (** The invariant of the search. The nodes [l] are listed, and the [stack] is the path from the
        cursor to the root. Each of these but the root has lost the mark [unseen]. *)
    Record Searching {l stack : list value} {s : state} : Prop := {
      searching_store : Store (searched l stack) s;
      searching_links : Links l s;
      searching_cursor : graph s (Var cursor) [] = option_map Stored (hd_error stack);
      searching_front : graph s Front [] = option_map Stored (hd_error l);
      searching_last : graph s Last [] = option_map Stored (final l);
      searching_stack :
        forall v, In v stack ->
          ~ In v l /\ graph s Parent [Stored v] = option_map Stored (following v stack);
      searching_seen :
        forall v, In v (l ++ stack) -> is_walked s v /\ weight v <= weight root /\
          (v = root \/ graph s (Mark unseen) [Stored v] = None);
      searching_path : is_path stack;
      searching_distinct : NoDup l;
      searching_root : In root (l ++ stack);
      searching_parts_first : parts_first (children steps) l }.
    Global Arguments Searching : clear implicits.

    (** The two marks differ, and each node that the search can reach is born with both. *)
    Lemma walked_has_marks X s v :
      Store X s -> is_walked s v -> unlisted <> unseen /\ In unlisted (birthmarks (head v)) /\
      In unseen (birthmarks (head v)).
    Proof.
      intros Hstore [[Hv _]%(store_well Hstore)%well_sorted_iff Hsort%member_iff].
      apply andb_true_iff in Hcan as [_ [Hne Hborn]%andb_true_iff]. rewrite forallb_forall in Hborn.
      apply Hborn in Hv. unfold sort_of in Hsort. rewrite Hsort in Hv. revert Hne.
      split_test; [easy|]. now checked.
    Qed.

    (** A pass has kept the invariant and consumed a mark. *)
    Definition has_searched (s t : state) : Prop :=
      (exists l stack, Searching l stack t) /\ consumed [Mark unlisted; Mark unseen] s t.

    (** The pass that moves to a child which is still unseen. *)
    Lemma wp_descend d l v above step s :
      Searching l (v :: above) s -> In step steps ->
      holds s (Has (Mark unseen @ child step)) = true ->
      wp d (Parent @ child step ::= Var cursor ;; Var cursor ::= child step ;;
        Mark unseen @ Var cursor ↑) (has_searched s) s.
    Proof.
      intros Hs Hstep. pose proof (searching_store Hs) as Hstore.
      pose proof (searching_links Hs) as Hlinks. pose proof (searching_cursor Hs) as Hcursor.
      pose proof (searching_front Hs). pose proof (searching_last Hs).
      pose proof (searching_stack Hs) as Hstack. pose proof (searching_seen Hs) as Hseen.
      pose proof (searching_path Hs) as Hpath. pose proof (searching_distinct Hs).
      pose proof (searching_root Hs) as Hroot. pose proof (searching_parts_first Hs).
      destruct step as [c k]. destruct (Hseen v) as (Hv & Hlight & _); [auto with datatypes|].
      pose proof (store_inverse Hstore c k v (proj1 Hv)) as Hchild.
      cbn in Hcursor. cbn [holds eval child token all_defined fst snd]. rewrite Hcursor, Hchild.
      destruct (field c k v) as [u|] eqn:Hfield; [|easy]. cbn. intros Hmark.
      assert (Hu : In u (children steps v)) by (apply in_children; eauto).
      pose proof (child_is_argument _ _ _ Hu) as Hargument.
      pose proof (argument_weight _ _ Hargument).
      assert (Hnew : ~ In u (l ++ v :: above))
        by (intros (_ & _ & [->|E])%Hseen; [lia | now rewrite E in Hmark]).
      unfold child. steps. split; [exists l, (u :: v :: above); constructor; conjuncts|].
      - apply (store_unmark _ (searched l (u :: v :: above)) unseen u _ Hstore);
          unfold searched, also; setoid_rewrite in_app_iff; cbn; tauto.
      - solve_known.
      - rewrite in_app_iff in Hnew. intros x Hx.
        change (following x (u :: v :: above)) with
          (if u == x then Some v else following x (v :: above)).
        cbn [graph spend set same_name same_key].
        destruct (equal_spec u x) as [<-|]; [rewrite equal_refl; tauto|].
        rewrite equal_neq by congruence. apply Hstack. now destruct Hx.
      - intros x Hx. known. destruct (equal_spec u x) as [<-|].
        + rewrite equal_refl.
          split; [exact (child_is_walked _ _ _ _ v Hcan Hstore Hv Hu) | split; [lia | auto]].
        + rewrite equal_neq by congruence. apply Hseen. rewrite in_app_iff in *. cbn in *. tauto.
      - now apply path_push.
      - rewrite in_app_iff in *. cbn in *. tauto.
      - exists (Mark unseen). split; [cbn; auto|]. known. rewrite Hmark. cbn. lia.
    Qed.

    (** The pass that lists a node with no unseen child, and goes back up. *)
    Lemma wp_append d l v above s :
      Searching l (v :: above) s ->
      (forall step, In step steps -> holds s (Has (Mark unseen @ child step)) = false) ->
      wp d (Mark unlisted @ Var cursor ↑ ;; Front ↓ Var cursor ;; Link link @ Last ↓ Var cursor ;;
            Last ::= Var cursor ;; Var cursor ::= Parent @ Var cursor) (has_searched s) s.
    Proof.
      intros Hs Hnone. pose proof (searching_store Hs) as Hstore.
      pose proof (searching_links Hs) as Hlinks. pose proof (searching_cursor Hs) as Hcursor.
      pose proof (searching_front Hs) as Hfront. pose proof (searching_last Hs) as Hlast.
      pose proof (searching_stack Hs) as Hstack. pose proof (searching_seen Hs) as Hseen.
      pose proof (searching_path Hs) as Hpath. pose proof (searching_distinct Hs) as Hdistinct.
      pose proof (searching_root Hs) as Hroot. pose proof (searching_parts_first Hs) as Hfirst.
      destruct (Hseen v) as (Hv & _); [auto with datatypes|].
      destruct (Hstack v) as [Hnew Hparent]; [now left|].
      cbn in Hcursor, Hparent. rewrite equal_refl in Hparent.
      destruct (walked_has_marks _ _ _ Hstore Hv) as (Hne & Hborn & _).
      assert (Hmark : graph s (Mark unlisted) [Stored v] = Some (Stored v)).
      { apply (store_marked _ _ _ _ Hstore (proj1 Hv) Hborn). specialize (Hfree v).
        unfold searched, also. cbn. intuition. }
      assert (Hchildren : incl (children steps v) l).
      { intros u Hu. pose proof (child_is_walked _ _ _ _ v Hcan Hstore Hv Hu) as Hwalked.
        pose proof (path_top _ _ (path_push _ _ _ Hpath (child_is_argument _ _ _ Hu))).
        apply in_children in Hu as (c & k & Hstep%Hnone & Hfield). cbn in Hstep.
        rewrite Hcursor, (store_inverse Hstore), Hfield in Hstep by apply Hv. cbn in Hstep.
        destruct (member_spec u l); [easy|].
        rewrite (store_marked _ _ _ _ Hstore (proj1 Hwalked)) in Hstep;
          [easy | eapply walked_has_marks; eauto |].
        specialize (Hfree u). unfold searched, also. rewrite in_app_iff. tauto. }
      assert (Hsame : (l ++ [v]) ++ above = l ++ v :: above) by now rewrite <- app_assoc.
      assert (Hstore' : Store (searched (l ++ [v]) above) (set (Mark unlisted) [Stored v] None s)).
      { apply (store_unmark _ _ _ _ _ Hstore); unfold searched, also; rewrite Hsame;
          setoid_rewrite in_snoc; cbn; tauto. }
      assert (Hstack' : forall x, In x above -> ~ In x (l ++ [v]) /\
        graph s Parent [Stored x] = option_map Stored (following x above)).
      { intros x Hx. assert (v <> x) by (intros <-; now apply (path_top _ _ Hpath)).
        destruct (Hstack x) as [? ->]; [now right|].
        rewrite in_snoc. known. intuition. }
      pose proof (NoDup_snoc _ _ Hdistinct Hnew).
      pose proof (parts_first_snoc _ _ _ Hfirst Hchildren). destruct Hpath.
      destruct (final_cases l) as [E|(front & last & E)]; rewrite E in Hlast;
        [change (final []) with (@None value) in Hlast | rewrite final_snoc in Hlast];
        steps;
        (split; [exists (l ++ [v]), above; constructor; rewrite ?Hsame, ?final_snoc, ?hd_error_snoc;
          conjuncts
                       | exists (Mark unlisted); split; [now left | known; lia]]).
      all: try solve [solve_known | now destruct l | intros x Hx; known; now apply Hseen].
      - intros x. cbn. rewrite Hlinks, E. cbn. now split_test.
      - intros x. known. rewrite !Hlinks. subst l. apply NoDup_middle in Hdistinct as [? _].
        rewrite following_snoc, following_middle by easy. now split_tests.
    Qed.

    (** The search lists the subterms. *)
    Lemma wp_list_depth_first d s :
      Store exempt s -> Links [] s -> graph s (Var cursor) [] = Some (Stored root) ->
      is_walked s root ->
      wp d (list_depth_first unlisted unseen) (HasListed (TwoMarks unlisted unseen)) s.
    Proof.
      intros Hstore Hlinks Hcursor Hroot. unfold list_depth_first. do 3 step. apply wp_then.
      apply (wp_loop _ _ _ (fun t => exists l stack, Searching l stack t)).
      - exists [], [root].
        constructor; conjuncts; try easy; [| | | constructor | now left | apply parts_first_nil].
        + apply (store_exempt Hstore). now do 2 left.
        + intros v [<-|[]]. now known.
        + intros v [<-|[]]. auto.
      - clear dependent s. intros s _ (l & stack & Hs). pose proof (searching_cursor Hs) as Hcursor.
        cbn [holds eval token all_defined]. rewrite Hcursor. destruct stack as [|v above]; [easy|].
        intros _. apply wp_weaken with (Q := has_searched s); [|now intros t _ []].
        apply wp_cases; eauto using wp_descend, wp_append.
      - clear dependent s. intros s _ (l & stack & Hs). pose proof (searching_store Hs) as Hstore.
        pose proof (searching_links Hs). pose proof (searching_cursor Hs) as Hcursor.
        pose proof (searching_front Hs). pose proof (searching_seen Hs) as Hseen.
        pose proof (searching_distinct Hs). pose proof (searching_root Hs) as Hroot.
        pose proof (searching_parts_first Hs).
        cbn [holds eval token all_defined]. rewrite Hcursor. destruct stack; [|easy]. intros _.
        rewrite app_nil_r in *.
        step. exists l. constructor; conjuncts; [| solve_known | now intros v []%Hseen].
        apply (store_exempt Hstore). unfold searched, also. rewrite app_nil_r. cbn. tauto.
    Qed.
  End DepthFirst.

  (** Either walk lists the subterms, if no scan around it holds its marks. *)
  Theorem wp_list_subterms d ms s :
    can_walk sorts ms = true -> (forall m v, In m (mark_list ms) -> ~ exempt m v) ->
    Store exempt s -> Links [] s -> graph s (Var cursor) [] = Some (Stored root) ->
    is_walked s root ->
    wp d (list_subterms ms) (HasListed ms) s.
  Proof.
    intros ? Hfree.
    destruct ms; [apply wp_list_chain | apply wp_list_depth_first]; cbn in Hfree; auto 6.
  Qed.
End Subterms.
