(** Building a term: its node is looked up in the store, and made if it is new.

    A new node gets its constructor's entry, its inverses and its marks, and becomes the newest. The
    closed terms are made in the same way when a run starts. *)

From Prstv Require Export Pieces.Store.

Definition inverses_of (v : value) (n : name) : option point :=
  match n with Inv c k => option_map Stored (field c k v) | _ => None end.

Definition mark_index (n : name) : option nat := match n with Mark m => Some m | _ => None end.

Lemma mark_index_iff n m : mark_index n = Some m <-> n = Mark m.
Proof. destruct n; cbn; intuition congruence. Qed.

(** The pointers [family c 0], [family c 1], … from a node of [c] to its arguments. *)
Definition invert (family : constructor -> nat -> name) (c : constructor) (node : term)
    (parts : list term) : code :=
  point_all node (map (fun '(k, u) => (family c k, u)) (numbered parts)).

(** [invert] points the node to each of its arguments. *)
Lemma wp_invert (wanted : name -> option point) (at_ : value -> point) family d c vs node parts
    (Q : state -> Prop) s :
  eval s node = Some (at_ (Node c vs)) -> evals s parts = Some (map at_ vs) ->
  (forall c' k, wanted (family c' k) = option_map at_ (field c' k (Node c vs))) ->
  (forall n b, wanted n = Some b -> exists c' k, n = family c' k) ->
  Q (pointed wanted (at_ (Node c vs)) s) -> wp d (invert family c node parts) Q s.
Proof.
  intros Hnode Hparts Hwanted Honly. apply wp_point_all; [easy | |].
  - intros n u ([k t] & [= <- <-] & Hk%in_numbered)%in_map_iff.
    apply (all_defined_nth _ _ _ k) in Hparts. rewrite Hk, nth_error_map in Hparts.
    rewrite Hwanted, field_eq, equal_refl. cbn in *. destruct (nth_error vs k); [|easy].
    injection Hparts as ->. cbn. eauto.
  - intros n b Hn. destruct (Honly _ _ Hn) as (c' & k & ->). rewrite Hwanted in Hn.
    destruct (field c' k _) eqn:E; [|easy]. apply field_some in E as [<- E]. cbn in E.
    apply (all_defined_nth _ _ _ k) in Hparts. rewrite nth_error_map, E in Hparts.
    destruct (nth_error parts k) as [t|] eqn:Ht; [|easy]. rewrite map_map.
    apply in_map_iff. exists (k, t). now rewrite in_numbered.
Qed.

Lemma pointed_grows wanted a s : grows s (pointed wanted a s).
Proof. intros n k b E. cbn. destruct (wanted n); [split_test|]; now rewrite E. Qed.

(** Filling an empty place loses no entry. *)
Lemma set_grows n k b s : graph s n k = None -> grows s (set n k b s).
Proof. intros E m l a. rewrite graph_set. split_tests. Qed.

Lemma evals_grow s t ts k : grows s t -> evals s ts = Some k -> evals t ts = Some k.
Proof. intros H. apply all_defined_mono. eauto using eval_grows. Qed.

Lemma map_stored_equal vs ws : (map Stored vs == map Stored ws) = (vs == ws).
Proof.
  apply eq_true_iff_eq. rewrite !equal_eq. split; [|congruence]. apply map_injective_on. congruence.
Qed.

Section Build.
  Context `{Setting}.

  Definition create (c : constructor) (node : name) (parts : list term) : code :=
    node ⇓ ;; match parts with [] => Idle | _ => App (Cons c) parts ↓ node end ;;
    invert Inv c node parts ;; mark_all Mark (birthmarks c) node ;;
    Older @ node ↓ Newest ;; Newest ::= node ;; Idle.

  Definition marks_of (sets : list nat) (a : point) (n : name) : option point :=
    let? m := mark_index n in if member m sets then Some a else None.

  Definition created (v : value) (s : state) : state :=
    let a := Stored v in
    set Newest [] (Some a) (set Older [a] (graph s Newest [])
      (pointed (marks_of (birthmarks (head v)) a) a (pointed (inverses_of v) a
        (set (Cons (head v)) (map Stored (arguments v)) (Some a) (bear v s))))).

  (** A new term, whose arguments are in the store, goes to the front of its contents. *)
  Lemma contents_created l v s :
    closed s -> Contents l s -> ~ In v l -> incl (arguments v) l -> well v ->
    Contents (v :: l) (created v s).
  Proof.
    intros Hs Hcontents Hnew Hparts Hv. pose proof (contents_ordered Hcontents) as Hordered.
    pose proof (contents_well Hcontents) as Hwell. pose proof (contents_alive Hcontents) as Halive.
    pose proof (contents_newest Hcontents) as Hnewest.
    pose proof (contents_older Hcontents) as Holder.
    pose proof (contents_constructors Hcontents) as Hcons.
    pose proof (contents_inverses Hcontents) as Hinv.
    assert (Hnone : forall n, graph s n [Stored v] = None).
    { intros n.
      apply (closed_none _ _ _ (Stored v) Hs); [now rewrite Halive, member_false | now left]. }
    unfold Contents. conjuncts.
    - easy.
    - intros u [<-|]; auto.
    - intros u. cbn. now rewrite member_cons, Halive.
    - reflexivity.
    - intros u. cbn. rewrite Holder. split_tests.
    - intros c vs. destruct v as [d ws]. rewrite member_cons. unfold created. rewrite !graph_set.
      cbn [andb]. change (graph (pointed _ _ (pointed _ _ ?t)) (Cons c)) with (graph t (Cons c)).
      rewrite graph_set, map_stored_equal. cbn [graph bear head arguments]. rewrite Hcons.
      change (Newest == Cons c) with false. change (Older == Cons c) with false. split_tests.
    - intros c k u Hu. cbn. destruct (equal_spec v u) as [<-|].
      + destruct (field c k v); cbn; now rewrite ?equal_refl, Hnone.
      + destruct Hu; [easy|]. destruct (field c k v); cbn; rewrite ?equal_neq by congruence; auto.
  Qed.

  (** A new node is born with its marks. *)
  Lemma marked_created exempt v s :
    closed s -> alive s (Stored v) = false -> Marked exempt s -> Marked exempt (created v s).
  Proof.
    intros Hs Hnew Hmarked u m. cbn. destruct (equal_spec v u) as [<-|].
    - intros _ Hm%member_iff. right. rewrite Hm, equal_refl.
      now rewrite (closed_none _ _ _ _ Hs Hnew) by now left.
    - intros Hu Hm. destruct member; [rewrite equal_neq by congruence|]; now apply Hmarked.
  Qed.

  (** A new node takes no token away. *)
  Lemma named_created vs v s : Named vs s -> Named vs (created v s).
  Proof. intros Hnamed u [Hu ?]%Hnamed. split; [|easy]. cbn. rewrite Hu. auto with bool. Qed.

  Lemma store_created exempt v s :
    closed s -> Store exempt s -> well v -> alive s (Stored v) = false ->
    (forall u, In u (arguments v) -> alive s (Stored u) = true) -> Store exempt (created v s).
  Proof.
    intros Hs Hstore Hwell Hnew Hparts. destruct (store_contents Hstore) as [l Hcontents].
    pose proof (store_is_marked Hstore). pose proof (store_is_named Hstore).
    split; [|auto using marked_created, named_created]. exists (v :: l).
    pose proof (contents_alive Hcontents) as Halive. apply contents_created; auto.
    - now rewrite <- member_false, <- Halive.
    - intros u Hu. rewrite <- member_iff, <- Halive. auto.
  Qed.

  (** The tokens that can take a new node. *)
  Definition takes_node (n : name) : bool :=
    match n with Var _ | Copy | Built | Literal _ => true | _ => false end.

  (** [create] leads to [created], with the new node in its token. *)
  Lemma wp_create vs d c node parts (Q : state -> Prop) s :
    let v := Node c vs in
    evals s parts = Some (map Stored vs) -> alive s (Stored v) = false -> graph s node [] = None ->
    graph s (Cons c) (map Stored vs) = None ->
    match vs with [] => node = Cons c | _ => takes_node node = true end ->
    Q (set node [] (Some (Stored v)) (created v s)) -> wp d (create c node parts) Q s.
  Proof.
    intros v Hparts Hnew Hnode Hentry Hkind HQ. apply wp_closed. intros Hs.
    apply wp_then, (wp_incept _ _ _ _ v Hnode Hnew).
    set (s1 := set node [] (Some (Stored v)) (bear v s)).
    assert (Hparts1 : evals s1 parts = Some (map Stored vs))
      by (revert Hparts; apply evals_grow, (set_grows _ _ _ (bear v s) Hnode)).
    assert (Hnode1 : eval s1 node = Some (Stored v)) by solve_known.
    pose (s2 := match vs with [] => s1 | _ => set (Cons c) (map Stored vs) (Some (Stored v)) s1
      end).
    assert (Hgrows : grows s1 s2).
    { destruct vs; [easy|]. apply set_grows. destruct node; try discriminate; exact Hentry. }
    apply wp_then, wp_weaken with (Q := eq s2).
    { destruct vs, parts; try (apply all_defined_iff in Hparts; discriminate); [now apply wp_idle|].
      eapply wp_extend; [exact Hparts1 | | reflexivity]. rewrite Hnode1.
      replace (graph s1 _ _) with (@None point); [easy|].
      destruct node; try discriminate; exact (eq_sym Hentry). }
    intros ? _ <-. apply (eval_grows _ _ _ _ Hgrows) in Hnode1.
    apply (evals_grow _ _ _ _ Hgrows) in Hparts1.
    apply wp_then, (wp_invert (inverses_of v) Stored _ _ _ vs); try easy;
      [intros []; try easy; eauto|].
    apply (eval_grows _ _ _ _ (pointed_grows (inverses_of v) (Stored v) s2)) in Hnode1.
    apply wp_then, (wp_mark_all mark_index (Stored v)); [easy | apply mark_index_iff |].
    assert (Holder : graph s Older [Stored v] = None)
      by (apply (closed_none _ _ _ _ Hs Hnew); now left).
    clear Hnode1 Hparts1 Hgrows. subst s1 s2.
    destruct vs as [|u us]; [subst node | destruct node; try discriminate]; do 2 step;
      eapply wp_alike, HQ;
      (split; [|easy]); intros [] l; try reflexivity; cbn;
      repeat (rewrite ?same_key_eqb; split_test; cbn [andb]; try congruence).
  Qed.

  (** * Building *)

  Definition find_or_create (c : constructor) (node : name) (parts : list term) : code :=
    node ::= App (Cons c) parts ;; Branch (Neg (Has node)) (create c node parts) Idle.

  (** A token takes the new node at once, unless the arguments still need its old one. *)
  Definition build (target : term) (c : constructor) (parts : list term) : code :=
    match parts, target with
    | [], _ => target ::= Cons c
    | _, App n [] =>
        if existsb (mentions (same_name n)) parts then find_or_create c Built parts ;;
          target ::= Built
        else find_or_create c n parts
    | _, _ => find_or_create c Built parts ;; target ::= Built
    end ;; Idle.

  (** [s], with the store of [t]. *)
  Definition restocked (t s : state) : state :=
    {| graph n := if in_store n then graph t n else graph s n;
       alive a := match a with Stored _ => alive t a | Given _ _ => alive s a end; spent :=
         spent s |}.

  (** From [s] to [t], the node of [v] has been put at [n k]. Nothing else outside the store has
      changed. *)
  Record has_built {exempt} {n : name} {k : list point} {v : value} {s t : state} : Prop := {
    built_store : Store exempt t;
    built_target : graph t n k = Some (Stored v);
    built_others :
      forall m l, in_store m = false -> graph t m l = graph (set n k (Some (Stored v)) s) m l;
    built_given : forall i u, alive t (Given i u) = alive s (Given i u);
    built_spent : spent t = spent s }.
  Global Arguments has_built : clear implicits.

  (** The token gets the node of the term, whether or not the store had it. *)
  Lemma wp_find_or_create exempt d c vs node parts s :
    Store exempt s -> evals s parts = Some (map Stored vs) -> vs <> [] -> well (Node c vs) ->
    match node with Var _ | Copy | Built => True | _ => False end ->
    existsb (mentions (same_name node)) parts = false ->
    wp d (find_or_create c node parts) (has_built exempt node [] (Node c vs) s) s.
  Proof.
    intros Hstore Hparts Hvs Hwell Hkind Hfree. apply wp_closed. intros Hs. apply wp_then.
    eapply wp_assign; [reflexivity | cbn; now rewrite Hparts, (store_constructor Hstore) |].
    destruct (alive s (Stored (Node c vs))) eqn:Hnew; step.
    - step. split; [destruct node; try easy; exact Hstore | solve_known | easy..].
    - apply wp_closed. intros Hs'. apply (wp_create vs).
      + revert Hparts. apply all_defined_mono. intros t a Ht. apply (eval_mono (same_name node)).
        * intros n k b Hn. cbn. now rewrite Hn.
        * revert Hfree. rewrite <- !not_true_iff_false, existsb_exists. eauto.
      + easy.
      + solve_known.
      + pose proof (store_constructor Hstore c vs) as E. rewrite Hnew in E.
        destruct node; try easy; exact E.
      + now destruct vs, node.
      + split; [| solve_known | | easy..].
        * assert (Hcreated : Store exempt (created (Node c vs) s));
            [|destruct node; try easy; exact Hcreated].
          apply store_created; auto. intros u Hu.
          apply (evals_alive _ _ _ _ Hs Hparts), in_map, Hu.
        * intros m l Hm. rewrite !graph_set.
          replace (graph (created _ _) m l) with (graph (set node [] None s) m l) by now destruct m.
          rewrite graph_set. now destruct (_ && _).
  Qed.

  Definition is_target (t : term) : bool :=
    match t with
    | App (Var _ | Copy) [] | App (Results _) [App (Var _) []] | App CopyOf [App Here []] => true
    | _ => false
    end.

  (** The target gets the node of the term, and nothing else outside the store changes. *)
  Lemma wp_build exempt vs k d n ts c parts (Q : state -> Prop) s :
    Store exempt s -> is_target (App n ts) = true -> evals s ts = Some k ->
    evals s parts = Some (map Stored vs) -> existsb (mentions (same_name Built)) parts = false ->
    well (Node c vs) -> (vs = [] -> In (Node c []) literals) ->
    (forall t, Store exempt t -> Q (set n k (Some (Stored (Node c vs))) (restocked t s))) ->
    wp d (build (App n ts) c parts) Q s.
  Proof.
    intros Hstore Htarget Hk Hparts Hbuilt Hwell Hliteral HQ.
    assert (Hn : in_store n = false) by now destruct n.
    apply wp_then, wp_weaken with (Q := has_built exempt n k (Node c vs) s).
    2: { intros t _ Hdone. pose proof (built_store Hdone) as Ht.
         pose proof (built_others Hdone) as Hgraph. pose proof (built_given Hdone) as Halive.
         pose proof (built_spent Hdone) as Hspent. eapply wp_alike, (HQ t Ht). repeat split.
         - intros m l.
           destruct (in_store m) eqn:Hm; [|rewrite Hgraph by easy]; rewrite !graph_set; cbn;
             rewrite Hm; split_tests.
         - intros []; cbn; auto.
         - cbn. congruence. }
    destruct parts as [|p parts].
    { destruct vs; [|easy].
      eapply wp_assign; [exact Hk | apply (store_literal Hstore (Node c [])); auto |].
      split; [now apply store_set | solve_known | easy..]. }
    assert (Hvs : vs <> []) by (intros ->; now apply all_defined_iff in Hparts).
    assert (Hvia : wp d (find_or_create c Built (p :: parts) ;; App n ts ::= Built)
      (has_built exempt n k (Node c vs) s) s).
    { eapply wp_then, wp_weaken; [now apply (wp_find_or_create exempt d c vs)|].
      intros t _ Hdone. pose proof (built_store Hdone) as Ht.
      pose proof (built_target Hdone) as Hnode. pose proof (built_others Hdone) as Hgraph.
      pose proof (built_given Hdone) as Halive. pose proof (built_spent Hdone) as Hspent.
      apply wp_assign with (k := k) (b := Some (Stored (Node c vs))); [|easy|].
      - destruct ts as [|[x [|]] [|]]; try easy; destruct n; try discriminate; destruct x;
          try discriminate;
          cbn in *; now rewrite Hgraph.
      - split; [now apply store_set | solve_known | | easy..].
        intros m l Hm. rewrite !graph_set, Hgraph by easy. now destruct m. }
    destruct ts; [|exact Hvia].
    destruct (existsb (mentions (same_name n)) _) eqn:Hfree; [exact Hvia|].
    injection Hk as <-. apply wp_find_or_create; auto. now destruct n.
  Qed.

  (** * The closed terms, with which the store starts *)

  Definition start_store : code :=
    each (fun v => create (head v) (literal v) (map (fun u => token (literal u)) (arguments v)))
      literals.

  (** From an empty store, making the closed terms in order establishes [Store]. *)
  Lemma wp_start_store d s :
    NoDup literals -> parts_first arguments literals -> (forall v, In v literals -> well v) ->
    (forall v, alive s (Stored v) = false) ->
    (forall n k, in_store n = true -> graph s n k = None) ->
    wp d start_store (Store nothing_exempt) s.
  Proof.
    intros Hdistinct Hfirst Hwell Halive Hempty.
    apply (wp_each (fun done t => Contents (rev done) t /\ Marked nothing_exempt t /\
      Named done t /\
                                  forall v, ~ In v done -> graph t (Literal v) [] = None)).
    - unfold Contents. conjuncts; try easy; try (intros; now apply Hempty). intros v m.
      now rewrite Halive.
    - clear s Halive Hempty. intros done v rest s E (Hcontents & Hmarked & Hnamed & Hfree).
      apply wp_closed. intros Hs. pose proof (contents_alive Hcontents) as Halive.
      pose proof (contents_constructors Hcontents) as Hcons.
      pose proof (Hfirst _ _ _ E) as Hparts. rewrite E in Hdistinct.
      apply NoDup_middle in Hdistinct as [Hnew _].
      assert (Habsent : member v (rev done) = false) by now rewrite member_false, <- in_rev.
      assert (Hcreated : Contents (rev (done ++ [v])) (created v s)).
      { rewrite rev_unit.
        apply contents_created; auto; [now rewrite <- in_rev | intros u; rewrite <- in_rev; auto |].
        apply Hwell. rewrite E. auto with datatypes. }
      pose proof (marked_created _ v s Hs (eq_trans (Halive v) Habsent) Hmarked) as Hmarked'.
      apply (named_created _ v) in Hnamed as Hnamed'.
      destruct v as [c vs]. specialize (Hcons c vs). rewrite Habsent in Hcons.
      apply (wp_create vs); auto.
      + apply all_defined_map. intros u Hu. eapply named_literal; eauto.
      + now rewrite Halive.
      + destruct vs; [easy | now apply Hfree].
      + now destruct vs.
      + assert (Hsame : forall n k, (forall v, n <> Literal v) ->
                  graph (set (literal (Node c vs)) [] (Some (Stored (Node c vs)))
                    (created (Node c vs) s)) n k
                  = graph (created (Node c vs) s) n k).
        { intros n k Hn. rewrite graph_set. split_tests.
          destruct vs; [solve_known | now edestruct Hn]. }
        split; [|split; [|split]].
        * pose proof (contents_ordered Hcreated). pose proof (contents_well Hcreated).
          pose proof (contents_alive Hcreated). pose proof (contents_newest Hcreated).
          pose proof (contents_older Hcreated). pose proof (contents_constructors Hcreated).
          pose proof (contents_inverses Hcreated). unfold Contents.
          conjuncts; intros; rewrite Hsame; auto; easy.
        * intros u m. rewrite Hsame by easy. apply Hmarked'.
        * intros u [Hu| ->]%in_snoc;
            [destruct (Hnamed' u Hu) as [? Htoken]; split; [easy|] | split; [solve_known|]].
          -- intros ?%Htoken. rewrite graph_set. split_test; [|easy].
             destruct vs; [easy | cbn in *; congruence].
          -- destruct vs; [easy | intros _; solve_known].
        * intros u. rewrite in_snoc, graph_set. intros Hu.
          split_test; [destruct vs; cbn in *; intuition congruence|].
          apply Hfree. tauto.
    - intros t _ (? & ? & ? & _). split; eauto.
  Qed.
End Build.
