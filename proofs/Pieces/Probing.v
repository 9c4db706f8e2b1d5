(** The probes of the enumerator (Theorems 2 and 3): each tries some constructors on all tuples of
    taken nodes that have a certain form, and lists the nodes that it finds. *)

From Prstv Require Export Pieces.Input.

(** How the sorts of an input are grouped into strata. Each stratum is named by one of its sorts,
    and has a list of its own. [walkers] gives the levels of the walkers that visit its nodes. *)
Record layering := { stratum_of : sort -> sort; walkers : sort -> list nat }.

(** Where an argument of a probe comes from. *)
Inductive slot := AtCursor | Over (stratum : sort).

Inductive place_in_list := Opening | Anywhere | Later.

Section Probing.
  Context `{Setting} (i : nat) (layers : layering).

  Definition stratum (v : value) : sort := stratum_of layers (sort_of v).
  Definition of_stratum (own : sort) : list value -> list value :=
    filter (fun v => stratum v == own).

  Lemma in_stratum own v l : In v (of_stratum own l) <-> In v l /\ stratum v = own.
  Proof. unfold of_stratum. now rewrite filter_In, equal_eq. Qed.

  Lemma of_stratum_app own l l' : of_stratum own (l ++ l') = of_stratum own l ++ of_stratum own l'.
  Proof. apply filter_app. Qed.

  (** A tuple that can hold the cursor twice is probed twice, so such nodes are marked as listed. *)
  Definition is_found_twice (c : constructor) : bool :=
    1 <? length (filter (fun s => stratum_of layers s == stratum_of layers (result_sort c))
      (fields c)).

  (** * The lists *)

  (** Each stratum's share of the nodes [listed] is linked from its [First] through [Next]. *)
  Definition Linked (listed : list value) (s : state) : Prop :=
    (forall own, graph s (First own) [] =
      option_map (Given i) (hd_error (of_stratum own listed))) /\
    forall v, graph s Next [Given i v] =
      option_map (Given i) (following v (of_stratum (stratum v) listed)).

  (** [Last] is at the end of the list of the stratum [own]. *)
  Definition Tail (own : sort) (listed : list value) (s : state) : Prop :=
    graph s Last [] = option_map (Given i) (final (of_stratum own listed)).

  Definition enqueue (own : sort) (place : place_in_list) (node : name) : code :=
    match place with
    | Opening => First own ↓ node
    | Anywhere => First own ↓ node ;; Next @ Last ↓ node
    | Later => Next @ Last ↓ node
    end ;; Last ::= node ;; Idle.

  Definition links_lists (n : name) : bool :=
    match n with First _ | Next | Last => true | _ => false end.

  (** What the code for each [place] takes for granted about the list. *)
  Definition fits_place own place listed s : Prop :=
    match place with
    | Opening => of_stratum own listed = []
    | Anywhere => Tail own listed s
    | Later => Tail own listed s /\ of_stratum own listed <> []
    end.

  (** The changes to [First] and [Next] that append a node to its stratum's list. *)
  Lemma linked_snoc listed v s t :
    Linked listed s -> NoDup listed -> ~ In v listed ->
    (forall own, graph t (First own) [] =
                 if stratum v == own then or_else (graph s (First own) []) (Some (Given i v))
                 else graph s (First own) []) ->
    (forall u, graph t Next [Given i u] =
               if final (of_stratum (stratum v) listed) == Some u then Some (Given i v)
               else graph s Next [Given i u]) ->
    Linked (listed ++ [v]) t.
  Proof.
    intros [Hfirst Hnext] Hdistinct Hnew Hfirst' Hnext'. split.
    - intros own. rewrite Hfirst', Hfirst, of_stratum_app. cbn.
      split_test; [now destruct (of_stratum _ listed) | now rewrite app_nil_r].
    - intros u. rewrite Hnext', Hnext, of_stratum_app. cbn.
      pose proof (in_stratum (stratum v) u listed) as Hu.
      pose proof (in_stratum (stratum v) v listed) as Hv.
      apply (NoDup_filter (fun u => stratum u == stratum v)) in Hdistinct.
      fold (of_stratum (stratum v) listed) in Hdistinct.
      destruct (equal_spec (stratum v) (stratum u)) as [<-|];
        destruct (final_cases (of_stratum (stratum v) listed)) as [E|(front & last & E)];
        rewrite E in *;
        rewrite ?final_snoc, ?app_nil_r; try easy.
      + change (final []) with (@None value). cbn. now split_tests.
      + apply NoDup_middle in Hdistinct. rewrite following_snoc by tauto. now split_tests.
      + split_test; [|easy]. rewrite in_snoc in Hu. intuition congruence.
  Qed.

  (** [enqueue] appends the node, and changes only the identifiers that link the lists. *)
  Lemma wp_enqueue listed v d place node (Q : state -> Prop) s :
    Linked listed s -> NoDup listed -> ~ In v listed -> fits_place (stratum v) place listed s ->
    graph s node [] = Some (Given i v) -> links_lists node = false ->
    (forall t, Linked (listed ++ [v]) t -> Tail (stratum v) (listed ++ [v]) t ->
      Q (overlay links_lists t s)) ->
    wp d (enqueue (stratum v) place node) Q s.
  Proof.
    intros Hlinked Hdistinct Hnew Hplace Hnode Hkind HQ. pose proof Hlinked as [Hfirst Hnext].
    assert (node <> First (stratum v) /\ node <> Next) as [] by (split; now intros ->).
    assert (Htail : forall t, graph t Last [] = Some (Given i v) ->
      Tail (stratum v) (listed ++ [v]) t).
    { intros t. unfold Tail. rewrite of_stratum_app. cbn. now rewrite equal_refl, final_snoc. }
    unfold fits_place, Tail in Hplace. unfold enqueue.
    destruct (final_cases (of_stratum (stratum v) listed)) as [E|(front & last & E)];
      rewrite E, ?final_snoc in Hplace.
    - change (final []) with (@None value) in Hplace.
      destruct place; [do 2 step | do 3 step | easy];
        (apply (wp_overlay links_lists s); [now intros [] | easy | easy |]; apply HQ;
          [|now apply Htail];
         apply (linked_snoc _ _ s); try easy;
         [intros own; cbn; split_tests | intros u; now rewrite E]).
    - assert (Hlast : graph s Next [Given i last] = None).
      { assert (Hin : In last (of_stratum (stratum v) listed)) by (rewrite E; apply in_snoc; auto).
        apply in_stratum in Hin as [_ Hown].
        apply (NoDup_filter (fun u => stratum u == stratum v)) in Hdistinct.
        fold (of_stratum (stratum v) listed) in Hdistinct. rewrite E in Hdistinct.
        apply NoDup_middle in Hdistinct.
        now rewrite Hnext, Hown, E, following_middle. }
      destruct place; [now destruct front | do 3 step | destruct Hplace; do 2 step];
        (apply (wp_overlay links_lists s); [now intros [] | easy | easy |]; apply HQ;
          [|now apply Htail];
         apply (linked_snoc _ _ s); try easy;
         [intros own; cbn; split_tests | intros u; rewrite E, final_snoc; cbn; split_tests]).
      rewrite Hfirst, E. now destruct front.
  Qed.

  (** * The state of the enumerator *)

  Context (w : value).

  (** What the enumerator does not change. *)
  Definition Untouched (s : state) : Prop :=
    Store nothing_exempt s /\ graph s (Var i) [] = Some (Given i w) /\
    (forall v, alive s (Given i v) = member v (subterms w)) /\
    (forall v, graph s CopyOf [Given i v] = None) /\ (forall v, graph s Before [Given i v] = None).

  Lemma untouched_store {s} : Untouched s -> Store nothing_exempt s.
  Proof. project. Qed.

  Lemma untouched_root {s} : Untouched s -> graph s (Var i) [] = Some (Given i w).
  Proof. project. Qed.

  Lemma untouched_alive {s} : Untouched s -> forall v, alive s (Given i v) = member v (subterms w).
  Proof. project. Qed.

  Lemma untouched_copies {s} : Untouched s -> forall v, graph s CopyOf [Given i v] = None.
  Proof. project. Qed.

  Lemma untouched_before {s} : Untouched s -> forall v, graph s Before [Given i v] = None.
  Proof. project. Qed.

  (** A pass has consumed the entry of each node that is [taken], unless that is a constant. *)
  Definition Entries (taken : list value) (s : state) : Prop :=
    forall c vs, graph s (Made i c) (map (Given i) vs) =
      if member (Node c vs) (subterms w) && ((vs == []) || negb (member (Node c vs) taken))
      then Some (Given i (Node c vs)) else None.

  (** The nodes [listed] have their inverses, and their mark if they can be found twice. A constant
      has [Start] until it is taken, so that its pass has something to consume. *)
  Definition Discovered (taken listed : list value) (s : state) : Prop :=
    (forall c k v, graph s (Part i c k) [Given i v] =
      if member v listed then option_map (Given i) (field c k v) else None) /\
    (forall v, is_found_twice (head v) = true ->
      is_defined (graph s Listed [Given i v]) = member v listed) /\
    (forall v, In v listed -> ~ In v taken -> arguments v = [] ->
      is_defined (graph s Start [Given i v]) = true).

  Lemma discovered_parts {taken listed s} :
    Discovered taken listed s -> forall c k v, graph s (Part i c k) [Given i v] =
      if member v listed then option_map (Given i) (field c k v) else None.
  Proof. project. Qed.

  Lemma discovered_listed {taken listed s} :
    Discovered taken listed s -> forall v, is_found_twice (head v) = true ->
    is_defined (graph s Listed [Given i v]) = member v listed.
  Proof. project. Qed.

  Lemma discovered_start {taken listed s} :
    Discovered taken listed s -> forall v, In v listed -> ~ In v taken -> arguments v = [] ->
    is_defined (graph s Start [Given i v]) = true.
  Proof. project. Qed.

  (** Distinct subterms of the input, each after its arguments. *)
  Record is_listing {listed : list value} : Prop := {
    listing_distinct : NoDup listed;
    listing_subterms : forall v, In v listed -> sub v w;
    listing_parts_first : parts_first arguments listed }.
  Global Arguments is_listing : clear implicits.

  Lemma listing_snoc listed v :
    is_listing listed -> ~ In v listed -> sub v w -> incl (arguments v) listed ->
    is_listing (listed ++ [v]).
  Proof.
    intros Hlisting ? ? ?. destruct Hlisting.
    split; [now apply NoDup_snoc | | now apply parts_first_snoc]. intros u [| ->]%in_snoc; auto.
  Qed.

  (** The invariant of the enumerator. The nodes [listed] have been found, and those that are
      [taken] have had their pass of the main loop. *)
  Definition Enumerating (taken listed : list value) (s : state) : Prop :=
    is_listing listed /\ Untouched s /\ Entries taken s /\ Discovered taken listed s /\
    Linked listed s.

  Lemma enumerating_listing {taken listed s} : Enumerating taken listed s -> is_listing listed.
  Proof. project. Qed.

  Lemma enumerating_untouched {taken listed s} : Enumerating taken listed s -> Untouched s.
  Proof. project. Qed.

  Lemma enumerating_entries {taken listed s} : Enumerating taken listed s -> Entries taken s.
  Proof. project. Qed.

  Lemma enumerating_discovered {taken listed s} :
    Enumerating taken listed s -> Discovered taken listed s.
  Proof. project. Qed.

  Lemma enumerating_linked {taken listed s} : Enumerating taken listed s -> Linked listed s.
  Proof. project. Qed.

  (** The walkers from [level] on are ready for a walk over the taken nodes. *)
  Definition Rested (taken : list value) (level : nat) (s : state) : Prop :=
    forall l v, level <= l ->
      is_defined (graph s (Ahead l) [Given i v]) = member v taken &&
      member l (walkers layers (stratum v)) /\
      is_defined (graph s (Behind l) [Given i v]) = false.

  (** * One nest of probes *)

  Context (own : sort) (place : place_in_list) (taken : list value).

  Definition probe (tuple : list name) (c : constructor) : code :=
    let entry := App (Made i c) (map token tuple) in
    Branch (Has entry)
      (Found ::= entry ;; invert (Part i) c Found (map token tuple) ;;
       if is_found_twice c then Branch (Neg (Has (Listed @ Found))) (mark Listed Found ;;
         enqueue own place Found) Idle
       else enqueue own place Found)
      Idle.

  Definition walk (level : nat) (over : sort) (from to : name) (inner : code) : code :=
    Walker level ::= First over ;;
    Loop (Has (from @ Walker level)) [from]
      (inner ;; from @ Walker level ↑ ;; mark to (Walker level) ;;
        Walker level ::= Next @ Walker level).

  Fixpoint probe_tuples (family : list constructor) (slots : list slot) (level : nat)
      (tuple : list name) : code :=
    match slots with
    | [] => each (probe tuple) family
    | AtCursor :: rest => probe_tuples family rest level (tuple ++ [Here])
    | Over over :: rest =>
        walk level over (Ahead level) (Behind level)
          (probe_tuples family rest (S level) (tuple ++ [Walker level])) ;;
        walk level over (Behind level) (Ahead level) Idle
    end.

  (** The invariant inside a nest of probes. The nodes [pending] are listed but not yet taken, and
      the walkers from [level] on are free. *)
  Definition Probing (pending : list value) (level : nat) (s : state) : Prop :=
    Enumerating taken (taken ++ pending) s /\ Rested taken level s /\ place <> Opening /\
    fits_place own place (taken ++ pending) s.

  Lemma probing_enumerating {pending level s} :
    Probing pending level s -> Enumerating taken (taken ++ pending) s.
  Proof. project. Qed.

  Lemma probing_rested {pending level s} : Probing pending level s -> Rested taken level s.
  Proof. project. Qed.

  Lemma probing_opened {pending level s} : Probing pending level s -> place <> Opening.
  Proof. project. Qed.

  Lemma probing_place {pending level s} :
    Probing pending level s -> fits_place own place (taken ++ pending) s.
  Proof. project. Qed.

  (** The identifiers that a nest at [level] leaves to the code around it. *)
  Definition is_outer (level : nat) (n : name) : Prop :=
    match n with Here => True | Walker l | Ahead l | Behind l => l < level | _ => False end.

  (** From [s] to [t], the cursor and the walkers below [level] have not changed. *)
  Definition keeps_outer level (s t : state) : Prop :=
    forall n k, is_outer level n -> graph t n k = graph s n k.

  (** What a nest leaves to the code around it, a deeper nest leaves too. *)
  Lemma outer_deeper level n : is_outer level n -> is_outer (S level) n.
  Proof. destruct n; cbn; auto. Qed.

  (** [after] has what [before] has, and each subterm that is [wanted]. *)
  Record adds {wanted : value -> Prop} {before after : list value} : Prop := {
    adds_keeps : incl before after;
    adds_only : forall v, In v after -> In v before \/ wanted v;
    adds_all : forall v, wanted v -> sub v w -> In v (taken ++ after) }.
  Global Arguments adds : clear implicits.

  (** No wanted node is listed yet, unless it is of a kind that is tested before it is listed. *)
  Definition is_new (wanted : value -> Prop) (pending : list value) : Prop :=
    forall v, wanted v -> is_found_twice (head v) = false -> ~ In v (taken ++ pending).

  (** From [s] to [t], probes have listed the wanted subterms and kept the invariant. *)
  Definition has_found wanted pending level (s t : state) : Prop :=
    exists after, Probing after level t /\ keeps_outer level s t /\ adds wanted pending after.

  (** If all that is wanted is listed, nothing need be added. *)
  Lemma adds_nothing (wanted : value -> Prop) pending :
    (forall v, wanted v -> sub v w -> In v (taken ++ pending)) -> adds wanted pending pending.
  Proof. split; auto using incl_refl. Qed.

  (** Only the extension of [wanted] matters. *)
  Lemma adds_same (wanted wanted' : value -> Prop) before after :
    (forall v, wanted v <-> wanted' v) -> adds wanted before after -> adds wanted' before after.
  Proof. intros E Hadds. destruct Hadds. split; try setoid_rewrite <- E; assumption. Qed.

  Section Items.
    (** Probes are made for each of some items in turn, and no two of them find the same node. *)
    Context {X : Type} (wanted : X -> value -> Prop).
    Definition wanted_by (items : list X) (v : value) : Prop := exists x, In x items /\ wanted x v.

    (** What the probes for one more item add joins what the earlier ones added. *)
    Lemma adds_snoc done x before middle after :
      adds (wanted_by done) before middle -> adds (wanted x) middle after ->
      adds (wanted_by (done ++ [x])) before after.
    Proof.
      intros Hadds Hadds'. pose proof (adds_keeps Hadds) as Hincl.
      pose proof (adds_only Hadds) as Honly. pose proof (adds_all Hadds) as Hall.
      pose proof (adds_keeps Hadds') as Hincl'. pose proof (adds_only Hadds') as Honly'.
      pose proof (adds_all Hadds') as Hall'. split; [eauto using incl_tran | |].
      - intros v [[|(y & ? & ?)]%Honly|]%Honly'; auto; right; [exists y | exists x];
          rewrite in_snoc; auto.
      - intros v (y & [Hy| ->]%in_snoc & Hv) Hsub; [|auto].
        specialize (Hall v (ex_intro _ y (conj Hy Hv)) Hsub). rewrite in_app_iff in *. intuition.
    Qed.

    (** The probes for earlier items have not listed what the next item wants. *)
    Lemma still_new done x rest before middle :
      is_new (wanted_by (done ++ x :: rest)) before -> adds (wanted_by done) before middle ->
      (forall y v, In y done -> wanted y v -> wanted x v -> is_found_twice (head v) = true) ->
      is_new (wanted x) middle.
    Proof.
      intros Hnew Hadds Hapart v Hv Honce Hin. pose proof (adds_only Hadds) as Honly.
      apply (Hnew v); [exists x; auto with datatypes | easy |]. rewrite in_app_iff in *.
      destruct Hin as [|[|(y & ? & ?)]%Honly]; auto. now rewrite (Hapart y) in Honce.
    Qed.

    (** Probes for each item in turn find what any item wants. *)
    Lemma wp_find_each d f items pending level s :
      Probing pending level s -> is_new (wanted_by items) pending ->
      (forall done x rest y v, items = done ++ x :: rest -> In y done -> wanted y v -> wanted x v ->
        is_found_twice (head v) = true) ->
      (forall x middle t, In x items -> Probing middle level t -> keeps_outer level s t ->
        is_new (wanted x) middle ->
         wp d (f x) (has_found (wanted x) middle level t) t) ->
      wp d (each f items) (has_found (wanted_by items) pending level s) s.
    Proof.
      intros Hs Hnew Hapart Hf.
      apply (wp_each (fun done => has_found (wanted_by done) pending level s)); [| |easy].
      - exists pending. conjuncts; [easy|]. apply adds_nothing. now intros v (? & [] & _).
      - intros done x rest t -> (middle & Ht & Hkeeps & Hadds).
        eapply wp_weaken; [apply (Hf x middle); eauto using still_new with datatypes|].
        intros u _ (after & ? & Hkeeps' & ?). exists after. conjuncts; [|eauto using adds_snoc].
        intros n k Hn. rewrite Hkeeps', Hkeeps; easy.
    Qed.
  End Items.

  Definition input_inverses (v : value) (n : name) : option point :=
    match n with
    | Part j c k => if i == j then option_map (Given i) (field c k v) else None
    | _ => None
    end.

  (** One probe lists the node of [c] at the tuple, if the input has it. *)
  Lemma wp_probe d tuple vs c pending level s :
    Probing pending level s -> is_new (eq (Node c vs)) pending ->
    evals s (map token tuple) = Some (map (Given i) vs) ->
    (forall n, In n tuple -> is_outer level n) ->
    incl vs taken -> vs <> [] -> stratum_of layers (result_sort c) = own ->
    wp d (probe tuple c) (has_found (eq (Node c vs)) pending level s) s.
  Proof.
    intros Hs Hnew Htuple Houter Htaken Hvs Hown. set (v := Node c vs) in *.
    pose proof (enumerating_listing (probing_enumerating Hs)) as Hlisting.
    pose proof (enumerating_untouched (probing_enumerating Hs)) as Huntouched.
    pose proof (enumerating_entries (probing_enumerating Hs)) as Hentries.
    pose proof (discovered_parts (enumerating_discovered (probing_enumerating Hs))) as Hparts.
    pose proof (discovered_listed (enumerating_discovered (probing_enumerating Hs))) as Hlisted.
    pose proof (discovered_start (enumerating_discovered (probing_enumerating Hs))) as Hstart.
    pose proof (enumerating_linked (probing_enumerating Hs)) as Hlinked.
    pose proof (probing_rested Hs) as Hrested. pose proof (probing_opened Hs) as Hplace.
    pose proof (probing_place Hs) as Hfits. pose proof (Hentries c vs) as Hentry. fold v in Hentry.
    rewrite (equal_neq vs []) in Hentry by easy. destruct (member v (subterms w) && _) eqn:Hthere.
    2: { apply wp_branch with (b := false); [cbn; now rewrite Htuple, Hentry|]. step.
         exists pending. conjuncts; [easy|].
         apply adds_nothing. intros ? <- Hsub%member_iff. rewrite Hsub in Hthere.
         apply negb_false_iff in Hthere. checked. auto with datatypes. }
    apply andb_true_iff in Hthere as [Hsub%member_iff _].
    apply wp_branch with (b := true); [cbn; now rewrite Htuple, Hentry|].
    eapply wp_then, wp_assign; [easy | cbn; now rewrite Htuple, Hentry |].
    apply wp_then, (wp_invert (input_inverses v) (Given i) _ _ _ vs);
      [easy | | cbn; intros; now rewrite equal_refl | |].
    { rewrite <- Htuple, !all_defined_of_map. apply all_defined_ext. intros n Hn%Houter.
      now destruct n. }
    { intros []; try easy. cbn. split_test; [eauto | easy]. }
    fold v. set (s1 := pointed _ _ _).
    assert (Hinverted : forall c' k u, graph s1 (Part i c' k) [Given i u] =
              if (v == u) || member u (taken ++ pending) then option_map (Given i) (field c' k u)
              else None).
    { intros c' k u. known.
      destruct (equal_spec v u) as [<-|]; destruct (field c' k v) eqn:E; known; rewrite Hparts, ?E;
        try easy;
        now destruct (member v _). }
    assert (Hadd : forall t, ~ In v (taken ++ pending) ->
      (t = s1 /\ is_found_twice c = false \/ t = set Listed [Given i v] (Some (Given i v)) s1) ->
              wp d (enqueue own place Found) (has_found (eq v) pending level s) t).
    { intros t Hv Ht. rewrite <- Hown in *. apply (wp_enqueue (taken ++ pending) v); try easy;
        [now destruct Ht as [[-> _]| ->] | apply Hlisting | now destruct Ht as [[-> _]| ->], place
          | now destruct Ht as [[-> _]| ->] |].
      intros u Hlinked' Htail. exists (pending ++ [v]). unfold Probing, Enumerating, Discovered.
      rewrite app_assoc. conjuncts.
      all: try (destruct Ht as [[-> _]| ->]; assumption).
      - apply listing_snoc; auto. now apply incl_appl.
      - intros c' k x. rewrite member_snoc, <- Hinverted. now destruct Ht as [[-> _]| ->].
      - intros x Hx. rewrite member_snoc, <- Hlisted by easy.
        destruct Ht as [[-> ?]| ->]; cbn; split_tests; cbn in *; congruence.
      - intros x [| ->]%in_snoc; [|easy]. destruct Ht as [[-> _]| ->]; now apply Hstart.
      - rewrite <- Hown. destruct place; [easy | exact Htail | split; [exact Htail|]].
        rewrite of_stratum_app. intros [? _]%app_eq_nil. now apply Hfits.
      - intros n k Hn. destruct Ht as [[-> _]| ->]; now destruct n.
      - split; [now apply incl_appl | intros x [| ->]%in_snoc; auto |]. intros ? <- _.
        auto with datatypes. }
    destruct (is_found_twice c) eqn:Htwice; [|apply Hadd; auto].
    specialize (Hlisted v Htwice) as Hmark.
    destruct (graph s Listed [Given i v]) eqn:E; symmetry in Hmark; cbn in Hmark; checked; subst s1.
    - do 2 step. exists pending. unfold Probing, Enumerating, Discovered.
      conjuncts; [| now intros [] | apply adds_nothing; now intros ? <-].
      intros c' k x. rewrite Hinverted.
      destruct (equal_spec v x) as [<-|]; [now rewrite member_true | easy].
    - do 2 step. apply Hadd; auto.
  Qed.

  Section Walk.
    Context (level : nat) (over : sort) (from to : name).
    Hypothesis Hdirection :
      from = Ahead level /\ to = Behind level \/ from = Behind level /\ to = Ahead level.

    (** From [s] to [t], the marks of the nodes [done] have moved from one set to the other. *)
    Definition has_moved (done : list value) (s t : state) : Prop :=
      forall v, is_defined (graph t from [Given i v]) = negb (member v done) &&
        is_defined (graph s from [Given i v]) /\
                is_defined (graph t to [Given i v]) = member v done ||
                  is_defined (graph s to [Given i v]).

    (** The point is the first of [rest] or, if that is empty, no node that is taken. *)
    Definition starts (rest : list value) (a : option point) : Prop :=
      exists beyond, a = option_map (Given i) (hd_error (rest ++ beyond)) /\
        forall v, In v beyond -> ~ In v taken.

    (** The invariant of a walk that began at [s]. It has visited the nodes [done] and stands before
        [rest], and its probes have turned [pending] into [middle]. *)
    Record Visiting {wanted : value -> value -> Prop} {pending done rest middle : list value}
      {s t : state} : Prop := {
      visiting_probing : Probing middle (S level) t;
      visiting_outer : keeps_outer level s t;
      visiting_adds : adds (wanted_by wanted done) pending middle;
      visiting_moved : has_moved done s t;
      visiting_walker : starts rest (graph t (Walker level) []) }.
    Global Arguments Visiting : clear implicits.

    (** A walk runs [inner] at each taken node of a stratum, and moves the marks that it
        consumes. *)
    Lemma wp_walk (wanted : value -> value -> Prop) d inner pending s :
      let visited := of_stratum over taken in
      Probing pending (S level) s -> is_new (wanted_by wanted visited) pending ->
      (forall v, In v visited -> is_defined (graph s from [Given i v]) = true) ->
      (forall v, ~ In v taken -> is_defined (graph s from [Given i v]) = false) ->
      (forall u u' v, wanted u v -> wanted u' v -> u = u') ->
      (forall u middle t, In u visited -> Probing middle (S level) t -> keeps_outer level s t ->
         graph t (Walker level) [] = Some (Given i u) -> is_new (wanted u) middle ->
         wp d inner (has_found (wanted u) middle (S level) t) t) ->
      wp d (walk level over from to inner)
         (fun t => exists after, Probing after (S level) t /\ keeps_outer level s t /\
                                 adds (wanted_by wanted visited) pending after /\
                                 has_moved visited s t) s.
    Proof.
      intros visited Hs Hnew Hmarked Hunmarked Hapart Hinner.
      assert (Hdistinct : NoDup visited).
      { pose proof (listing_distinct (enumerating_listing (probing_enumerating Hs))) as Hd.
        apply (NoDup_filter (fun v => stratum v == over)) in Hd.
        rewrite filter_app in Hd. clear - Hd. fold (of_stratum over taken) in Hd.
        fold visited in Hd.
        induction (filter _ pending) as [|x l IH];
          [now rewrite app_nil_r in Hd | eauto using NoDup_remove_1]. }
      assert (Hbeyond : forall middle t, Probing middle (S level) t ->
        forall v, In v (of_stratum over middle) -> ~ In v taken).
      { intros middle t Hprobing v [Hv _]%in_stratum ?.
        pose proof (listing_distinct (enumerating_listing (probing_enumerating Hprobing))) as Hd.
        now apply (NoDup_apart _ _ v Hd). }
      assert (Hstop : forall done t, has_moved done s t -> starts [] (graph t (Walker level) []) ->
        holds t (Has (from @ Walker level)) = false).
      { intros done t Hmoved ([|y beyond] & E & Hy); cbn; rewrite E; [easy|]. cbn.
        rewrite (proj1 (Hmoved y)), Hunmarked, andb_false_r; auto with datatypes. }
      unfold walk. step.
      apply (wp_loop _ _ _ (fun t => exists done rest middle, visited = done ++ rest /\
        Visiting wanted pending done rest middle s t)).
      - exists [], visited, pending. split; [easy|]. constructor; conjuncts; try easy.
        + intros [] key Hn; try easy. cbn in *. now rewrite equal_neq by lia.
        + apply adds_nothing. now intros v (? & [] & _).
        + intros v. now destruct Hdirection as [[-> ->]|[-> ->]].
        + exists (of_stratum over pending). split; [|eauto]. known.
          pose proof (enumerating_linked (probing_enumerating Hs)) as [-> _].
          now rewrite of_stratum_app.
      - intros t _ (done & [|u rest] & middle & E & Hvisiting);
          pose proof (visiting_moved Hvisiting) as Hmoved;
          pose proof (visiting_walker Hvisiting) as Hat; [now rewrite (Hstop done)|].
        pose proof (visiting_probing Hvisiting) as Ht.
        pose proof (visiting_outer Hvisiting) as Hkeeps.
        pose proof (visiting_adds Hvisiting) as Hadds. intros _.
        destruct Hat as (_beyond & Hwalker & _). cbn in Hwalker. rewrite E in Hdistinct, Hnew.
        apply NoDup_middle in Hdistinct as [Hu _].
        assert (Hvisited : In u visited) by (rewrite E; auto with datatypes).
        eapply wp_then, wp_spent, wp_weaken; [apply (Hinner u middle); auto|].
        { apply (still_new wanted _ _ _ _ _ Hnew Hadds). intros y v Hy ? ?. destruct Hu.
          now rewrite (Hapart u y v). }
        intros t' _ (after & Ht' & Hkeeps' & Hadds') Hspent.
        rewrite <- Hkeeps' in Hwalker by (cbn; lia). assert (Hmoved' : has_moved done s t').
        { intros v.
          rewrite !Hkeeps'
            by (destruct Hdirection as [[E1 E2]|[E1 E2]]; rewrite ?E1, ?E2; cbn; lia).
          apply Hmoved. }
        assert (Hnext : graph t' Next [Given i u] =
          option_map (Given i) (hd_error (rest ++ of_stratum over after))).
        { pose proof (enumerating_linked (probing_enumerating Ht')) as [_ ->].
          apply in_stratum in Hvisited as [_ ->].
          rewrite of_stratum_app. fold visited. rewrite E, <- app_assoc. cbn.
          now rewrite following_middle. }
        assert (Hhad : is_defined (graph t' from [Given i u]) = true).
        { rewrite (proj1 (Hmoved' u)), Hmarked by easy. now apply member_false in Hu as ->. }
        pose proof (Hbeyond _ _ Ht') as Hafter. pose proof (probing_enumerating Ht').
        pose proof (probing_rested Ht') as Hrested. pose proof (probing_opened Ht').
        pose proof (probing_place Ht'). clear Hstop Hinner Hbeyond Hmoved. unfold has_moved in *.
        destruct Hdirection as [[Hfrom Hto]|[Hfrom Hto]]; rewrite Hfrom in Hhad;
          rewrite Hfrom, Hto in Hmoved' |- *; steps.
        all: split; [exists (done ++ [u]), rest, after; rewrite <- app_assoc; split;
          [exact E | constructor; unfold Probing, has_moved; rewrite ?Hfrom, ?Hto; conjuncts]|].
        all: try solve [eauto using adds_snoc | exists (of_stratum over after); split;
          [solve_known | easy]].
        all: try solve [intros l v ?; cbn; rewrite !(equal_neq level l) by lia; now apply Hrested].
        all: try solve [intros n k Hn; rewrite <- Hkeeps, <- Hkeeps' by auto using outer_deeper;
                        destruct n; try easy; cbn in *; now rewrite !(equal_neq level) by lia].
        all: try solve [intros v; destruct (Hmoved' v); rewrite member_snoc; known;
          destruct (equal_spec u v) as [<-|]; known;
                        split; try easy; now destruct (graph t' (Ahead level) [Given i u]),
                          (graph t' (Behind level) [Given i u])].
        all: intros _; eexists; split; [now left|]; known; rewrite Hhad; cbn; apply le_n_S, Hspent.
      - intros t _ (done & [|u rest] & middle & E & Hvisiting);
          pose proof (visiting_probing Hvisiting); pose proof (visiting_outer Hvisiting);
          pose proof (visiting_adds Hvisiting); pose proof (visiting_moved Hvisiting) as Hmoved;
          pose proof (visiting_walker Hvisiting) as Hat.
        + rewrite app_nil_r in E. rewrite E. eauto 6.
        + destruct Hat as (_beyond & Hwalker & _). known.
          rewrite (proj1 (Hmoved u)), Hmarked by (rewrite E; auto with datatypes).
          rewrite E in Hdistinct. now apply NoDup_middle in Hdistinct as [->%member_false _].
    Qed.
  End Walk.

  Context (cursor : value).

  Definition fits (s : slot) (v : value) : Prop :=
    match s with AtCursor => v = cursor | Over over => In v (of_stratum over taken) end.

  (** The nodes whose arguments start with [front], and go on as the [slots] say. *)
  Definition sought (family : list constructor) (slots : list slot) (front : list value) (v : value)
      : Prop :=
    In (head v) family /\ exists rest, arguments v = front ++ rest /\ Forall2 fits slots rest.

  (** The first slot is filled by some node that fits it. *)
  Lemma sought_cons family s slots front v :
    sought family (s :: slots) front v <->
      exists u, fits s u /\ sought family slots (front ++ [u]) v.
  Proof.
    unfold sought. setoid_rewrite <- app_assoc. split.
    - intros (? & rest & ? & Hfits). inversion Hfits; subst. cbn. eauto 6.
    - intros (u & ? & ? & rest & ? & ?). split; [easy|]. exists (u :: rest). auto.
  Qed.

  Fixpoint has_walkers (slots : list slot) (level : nat) : bool :=
    match slots with
    | [] => true
    | AtCursor :: rest => has_walkers rest level
    | Over over :: rest => member level (walkers layers over) && has_walkers rest (S level)
    end.

  (** A nest finds every subterm whose head is in the family and whose arguments fit the slots. *)
  Lemma wp_probe_tuples d family :
    NoDup family -> (forall c, In c family -> stratum_of layers (result_sort c) = own) ->
    forall slots level tuple front pending s,
      Probing pending level s -> is_new (sought family slots front) pending ->
      evals s (map token tuple) = Some (map (Given i) front) ->
      (forall n, In n tuple -> is_outer level n) ->
      incl front taken -> front <> [] \/ slots <> [] -> has_walkers slots level = true ->
      (In AtCursor slots -> graph s Here [] = Some (Given i cursor) /\ In cursor taken) ->
      wp d (probe_tuples family slots level tuple)
        (has_found (sought family slots front) pending level s) s.
  Proof.
    intros Hdistinct Hown.
    assert (Hkept : forall level tuple s t, keeps_outer level s t ->
      (forall n, In n tuple -> is_outer level n) ->
              evals t (map token tuple) = evals s (map token tuple)).
    { intros ? ? ? ? Hkeeps ?. rewrite !all_defined_of_map. apply all_defined_ext. intros.
      apply Hkeeps. auto. }
    assert (Hlonger : forall s tuple front n u,
      evals s (map token tuple) = Some (map (Given i) front) ->
              graph s n [] = Some (Given i u) ->
              evals s (map token (tuple ++ [n])) = Some (map (Given i) (front ++ [u]))).
    { intros ? ? ? ? ? E%all_defined_iff Hn. apply all_defined_iff. rewrite !map_app, E. cbn.
      now rewrite Hn. }
    induction slots as [|[|over] slots IH];
      intros level tuple front pending s Hs Hnew Htuple Houter Hfront Hsome Hwalkers Hcursor;
      cbn [probe_tuples].
    - assert (Hsame : forall v, wanted_by (fun c => eq (Node c front)) family v <->
        sought family [] front v).
      { intros v. split; [intros (c & ? & <-); split; [easy|]; exists []; now rewrite app_nil_r|].
        intros (? & rest & E & Hrest). inversion Hrest; subst. rewrite app_nil_r in E.
        exists (head v). now rewrite <- E, node_eta. }
      eapply wp_weaken; [apply (wp_find_each (fun c => eq (Node c front)) _ _ _ _ _ _ Hs)|].
      + intros v ?%Hsame. auto.
      + intros done c rest c' v -> ? <- [= ->]. now apply NoDup_middle in Hdistinct.
      + intros c middle t ? ? ? ?. apply wp_probe; auto; [now rewrite (Hkept level _ s) | tauto].
      + intros t _ (after & ? & ? & ?). exists after. eauto using adds_same.
    - destruct Hcursor as [Hhere Htaken]; [now left|].
      assert (Hsame : forall v, sought family slots (front ++ [cursor]) v <->
        sought family (AtCursor :: slots) front v).
      { intros v. rewrite sought_cons. cbn. split; [eauto | now intros (? & -> & ?)]. }
      eapply wp_weaken; [apply (IH _ _ (front ++ [cursor]) _ _ Hs); auto|].
      + intros v ?%Hsame. auto.
      + intros n [| ->]%in_snoc; [auto | easy].
      + intros u [| ->]%in_snoc; auto.
      + left. now destruct front.
      + intros t _ (after & ? & ? & ?). exists after. eauto using adds_same.
    - cbn in Hwalkers. apply andb_true_iff in Hwalkers as [Hlevel Hwalkers].
      pose proof (probing_enumerating Hs). pose proof (probing_rested Hs) as Hrested.
      pose proof (probing_opened Hs). pose proof (probing_place Hs).
      pose (wanted u := sought family slots (front ++ [u])).
      assert (Hsame : forall v, wanted_by wanted (of_stratum over taken) v <->
        sought family (Over over :: slots) front v)
        by (intros; now rewrite sought_cons).
      assert (Hahead : forall v, In v (of_stratum over taken) ->
        is_defined (graph s (Ahead level) [Given i v]) = true).
      { intros v [Hv%member_iff E]%in_stratum.
        now rewrite (proj1 (Hrested level v (le_n _))), Hv, E. }
      eapply wp_then, wp_weaken;
        [apply (wp_walk level over _ _ (or_introl (conj eq_refl eq_refl)) wanted _ _ pending);
          auto|].
      + unfold Probing. conjuncts. intros l v ?. apply Hrested. lia.
      + intros v ?%Hsame. auto.
      + intros v Hv%member_false. now rewrite (proj1 (Hrested level v (le_n _))), Hv.
      + intros u u' v (_ & rest & E & _) (_ & rest' & E' & _). rewrite E, <- !app_assoc in E'.
        now apply app_inv_head in E' as [=].
      + intros u middle t [? _]%in_stratum ? Hkeeps ? ?. apply IH; auto.
        * apply Hlonger; [now rewrite (Hkept level _ s) | easy].
        * intros n [| ->]%in_snoc; [auto using outer_deeper | cbn; lia].
        * intros x [| ->]%in_snoc; auto.
        * left. now destruct front.
        * intros. rewrite Hkeeps by easy. apply Hcursor. now right.
      + intros t _ (middle & Ht & Hkeeps & Hadds & Hmoved).
        eapply wp_weaken;
          [apply (wp_walk level over _ _ (or_intror (conj eq_refl eq_refl))
            (fun _ _ => False) _ _ middle); try easy|].
        * now intros v (? & _ & []).
        * intros v Hv%member_iff. now rewrite (proj2 (Hmoved v)), Hv.
        * intros v Hv.
          rewrite (proj2 (Hmoved v)), (proj2 (Hrested level v (le_n _))), orb_false_r, member_false,
            in_stratum.
          tauto.
        * intros u later t' _ ? _ _ _. step. exists later.
          conjuncts; [easy | now apply adds_nothing].
        * intros t' _ (after & Hprobing & Hkeeps' & Hadds' & Hback).
          pose proof (probing_enumerating Hprobing).
          pose proof (probing_rested Hprobing) as Hrested'. pose proof (probing_opened Hprobing).
          pose proof (probing_place Hprobing). pose proof (adds_keeps Hadds') as Hincl.
          pose proof (adds_only Hadds') as Honly. exists after. unfold Probing. conjuncts.
          -- intros l v Hl. destruct (Nat.eq_dec l level) as [->|]; [|apply Hrested'; lia].
             destruct (Hback v) as [-> ->], (Hmoved v) as [-> ->], (Hrested level v (le_n _))
               as [<- ->].
             split_test; [now rewrite Hahead | easy].
          -- intros n k Hn. now rewrite Hkeeps', Hkeeps.
          -- apply (adds_same _ _ _ _ Hsame). pose proof (adds_keeps Hadds).
             pose proof (adds_only Hadds). pose proof (adds_all Hadds) as Hall.
             split; [eauto using incl_tran | |].
             ++ intros v [|(? & _ & [])]%Honly. auto.
             ++ intros v Hv Hsub. specialize (Hall v Hv Hsub). rewrite in_app_iff in *. intuition.
  Qed.
End Probing.
