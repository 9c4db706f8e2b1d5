(** The enumerator lists all nodes of one stratum of a bare input, and gives them their inverses.

    It starts from the constants and from the nodes whose arguments lie in earlier strata. Each pass
    takes one listed node, and probes the tuples of taken nodes that hold it. *)

From Prstv Require Export Pieces.Probing.

#[export, refine] Instance slot_comparable : Comparable slot :=
  { equal a b := match a, b with AtCursor, AtCursor => true | Over x, Over y => x == y
      | _, _ => false end }.
Proof. abstract (intros [] []; rewrite ?equal_eq; intuition congruence). Defined.

(** Constructors with fields in the same strata, and where a nest of probes takes their arguments
    from. *)
Definition nest := (list constructor * list slot)%type.

Fixpoint slots_with_cursor (k : nat) (strata : list sort) : list slot :=
  match strata, k with
  | [], _ => []
  | _ :: rest, 0 => AtCursor :: map Over rest
  | over :: rest, S k => Over over :: slots_with_cursor k rest
  end.

Definition ahead_index (n : name) : option nat := match n with Ahead l => Some l | _ => None end.

Section Enumerator.
  Context `{Setting} (i : nat) (layers : layering) (cs : list constructor).
  Notation stratum := (stratum layers).

  Definition symbols (own : sort) := filter (fun c => stratum_of layers (result_sort c) == own) cs.
  Definition field_strata (c : constructor) := map (stratum_of layers) (fields c).

  Lemma in_symbols own c :
    In c (symbols own) <-> In c cs /\ stratum_of layers (result_sort c) = own.
  Proof. unfold symbols. now rewrite filter_In, equal_eq. Qed.

  (** The [seeds] are probed once, and the [nests] in each pass of the main loop. *)
  Context (own : sort) (seeds nests : list nest).

  Definition list_token (place : place_in_list) (c : constructor) : code :=
    Branch (Has (Made i c)) (mark Start (Made i c) ;; enqueue own place (Made i c)) Idle.

  Definition probe_nests (place : place_in_list) : list nest -> code :=
    each (fun '(family, slots) => probe_tuples i layers own place family slots 0 []).

  Let tokens := constants (symbols own).

  Definition open_stratum : code :=
    (if (length tokens == 1) && is_empty seeds then Idle else Last ↑) ;;
    match tokens with
    | [] => Idle
    | c :: rest => list_token Opening c ;; each (list_token Anywhere) rest
    end ;;
    probe_nests Anywhere seeds.

  Definition take_node : code :=
    (if is_empty tokens then Idle else Start @ Here ↑) ;; uproot i (symbols own).

  Definition stratum_variant :=
    (if is_empty tokens then [] else [Start]) ++ map (Made i) (builders (symbols own)).

  Definition list_stratum : code :=
    open_stratum ;; Here ::= First own ;;
    Loop (Has Here) stratum_variant
      (take_node ;; mark_all Ahead (walkers layers own) Here ;; probe_nests Later nests ;;
        Here ::= Next @ Here).

  (** * What the nests must be like *)

  Definition are_sound (has_cursor : bool) (l : list nest) : bool :=
    forallb (fun '(family, slots) =>
      distinct family && forallb (fun c => stratum_of layers (result_sort c) == own) family &&
      has_walkers layers slots 0 && negb (is_empty slots) &&
      Bool.eqb (member AtCursor slots) has_cursor) l &&
    pairwise (fun a b =>
      forallb (fun c => is_found_twice layers c || negb (member c (fst b))) (fst a)) l.

  Definition is_probed (c : constructor) (slots : list slot) (l : list nest) : bool :=
    existsb (fun '(family, its_slots) => member c family && (its_slots == slots)) l.

  Definition are_complete (earlier : list sort) : bool :=
    forallb (fun c =>
      let strata := field_strata c in
      forallb (fun over => member over (own :: earlier)) strata &&
      if member own strata
      then forallb (fun '(k, over) =>
        negb (over == own) || is_probed c (slots_with_cursor k strata) nests) (numbered strata)
      else is_constant c || is_probed c (map Over strata) seeds) (symbols own).

  Definition stratum_is_right (earlier : list sort) : bool :=
    negb (member own earlier) && are_sound false seeds && are_sound true nests &&
    are_complete earlier.

  (** * The proof *)

  Context (w : value) (Hspells : spells cs w) (Hcs : NoDup cs) (earlier : list sort).
  Hypothesis Hright : stratum_is_right earlier = true.

  Definition sought_by taken cursor (l : list nest) :=
    wanted_by (fun n => sought layers taken cursor (fst n) (snd n) []) l.

  (** What [are_sound] says of one nest. *)
  Lemma sound_nest has_cursor l family slots :
    are_sound has_cursor l = true -> In (family, slots) l ->
    NoDup family /\ (forall c, In c family -> stratum_of layers (result_sort c) = own) /\
    has_walkers layers slots 0 = true /\ slots <> [] /\ member AtCursor slots = has_cursor.
  Proof.
    intros [Hall _]%andb_true_iff Hin. rewrite forallb_forall in Hall. apply Hall in Hin.
    clear Hall. apply andb_true_iff in Hin as [Hin ?%eqb_prop]. subst. checked.
    conjuncts; [intros; apply equal_eq; auto | now destruct slots | easy].
  Qed.

  (** Sound nests find all that they seek. *)
  Lemma wp_probe_nests d place has_cursor l taken cursor pending s :
    are_sound has_cursor l = true -> Probing i layers w own place taken pending 0 s ->
    is_new layers taken (sought_by taken cursor l) pending ->
    (has_cursor = true -> graph s Here [] = Some (Given i cursor) /\ In cursor taken) ->
    wp d (probe_nests place l)
      (has_found i layers w own place taken (sought_by taken cursor l) pending 0 s) s.
  Proof.
    intros Hsound Hs Hnew Hcursor. apply wp_find_each; auto.
    - intros done x rest y v -> Hy [Hv _] [Hv' _]. apply andb_true_iff in Hsound as [_ Hapart].
      eapply pairwise_split in Hapart; [|exact Hy]. rewrite forallb_forall in Hapart.
      apply Hapart in Hv. now rewrite (member_true _ _ Hv'), orb_false_r in Hv.
    - intros [family slots] middle t (? & ? & ? & ? & <-)%(sound_nest _ _ _ _ Hsound) ? Hkeeps ?.
      apply wp_probe_tuples; auto; try easy. intros ?%member_iff. rewrite Hkeeps by easy. auto.
  Qed.

  (** Arguments that fit their slots are taken, and hold the cursor if a slot does. *)
  Lemma fits_arguments taken cursor slots vs :
    Forall2 (fits layers taken cursor) slots vs ->
    (In AtCursor slots -> In cursor vs) /\
    ((In AtCursor slots -> In cursor taken) -> incl vs taken) /\ (slots <> [] -> vs <> []).
  Proof.
    induction 1 as [|s v slots vs Hv _ (IH1 & IH2 & _)]; [easy|]. split; [|split; [|easy]].
    - intros [->|]; cbn; auto.
    - intros Hcursor u [<-|Hu]; [|apply IH2; auto with datatypes].
      destruct s; cbn in Hv; [subst; auto with datatypes | now apply in_stratum in Hv].
  Qed.

  (** A node that is sought lies in this stratum, and has arguments, all of them taken. *)
  Lemma sought_facts has_cursor l taken cursor v :
    are_sound has_cursor l = true -> (has_cursor = true -> In cursor taken) ->
    sought_by taken cursor l v ->
    stratum v = own /\ incl (arguments v) taken /\ arguments v <> [] /\
    (has_cursor = true -> In cursor (arguments v)).
  Proof.
    intros Hsound Hcursor ([family slots] & (_ & Hown & _ & ? & <-)%(sound_nest _ _ _ _ Hsound) &
      ? & vs & -> & (? & ? & ?)%fits_arguments).
    rewrite member_iff in *. cbn in *. conjuncts; auto. now apply Hown.
  Qed.

  (** The strata of a constructor's fields are those of its arguments. *)
  Lemma argument_strata v : sub v w -> field_strata (head v) = map stratum (arguments v).
  Proof.
    intros (_ & E & _)%(input_well _ _ Hspells)%well_sorted_iff. unfold field_strata.
    now rewrite <- E, map_map.
  Qed.

  (** Taken nodes fit the slots that range over their strata. *)
  Lemma fits_over taken cursor vs :
    incl vs taken -> Forall2 (fits layers taken cursor) (map Over (map stratum vs)) vs.
  Proof.
    induction vs; [constructor|]. intros []%incl_cons_inv.
    constructor; [now apply in_stratum | auto].
  Qed.

  (** A node is sought if some nest has its head, and slots that its arguments fit. *)
  Lemma is_probed_sought taken cursor slots l v :
    is_probed (head v) slots l = true -> Forall2 (fits layers taken cursor) slots (arguments v) ->
    sought_by taken cursor l v.
  Proof.
    intros ([family ?] & Hin & ?)%existsb_exists ?. checked. subst. exists (family, slots).
    split; [easy|]. split; cbn; eauto.
  Qed.

  (** No subterm of this stratum is missed: once its arguments are taken, a nest or a seed seeks
      it. *)
  Lemma complete_at v :
    sub v w -> stratum v = own ->
    (forall u, In u (arguments v) -> In (stratum u) (own :: earlier)) /\
    forall taken cursor, incl (arguments v) taken ->
      (In cursor (arguments v) -> stratum cursor = own -> sought_by taken cursor nests v) /\
      ((forall u, In u (arguments v) -> stratum u <> own) -> arguments v <> [] ->
        sought_by taken cursor seeds v).
  Proof.
    intros Hv Hown. apply andb_true_iff in Hright as [_ Hall]. unfold are_complete in Hall.
    rewrite forallb_forall in Hall.
    specialize (Hall (head v)). rewrite in_symbols, (argument_strata _ Hv) in Hall.
    apply andb_true_iff in Hall as [Hstrata Hprobed]; [|split; [now apply Hspells | easy]].
    rewrite forallb_forall in Hstrata.
    split; [intros; now apply member_iff, Hstrata, in_map|]. intros taken cursor Htaken. split.
    - intros Hcursor E.
      rewrite member_true, forallb_forall in Hprobed by (rewrite <- E; now apply in_map).
      apply In_nth_error in Hcursor as [k Hk]. specialize (Hprobed (k, own)). cbn in Hprobed.
      rewrite in_numbered, nth_error_map, Hk, equal_refl in Hprobed.
      eapply is_probed_sought; [apply Hprobed; cbn; congruence|].
      clear - Htaken Hk. revert k Hk.
      induction (arguments v) as [|u us IH]; intros [|k] Hk; try easy;
        apply incl_cons_inv in Htaken as []; constructor; cbn in *; auto using fits_over;
        [congruence | now apply in_stratum].
    - intros Hother Hsome.
      rewrite (proj2 (member_false _ _)) in Hprobed by (intros (u & ? & ?%Hother)%in_map_iff; easy).
      apply orb_true_iff in Hprobed as [Hc|];
        [now apply (constant_iff _ _ (input_well _ _ Hspells _ Hv)) in Hc|].
      eauto using is_probed_sought, fits_over.
  Qed.

  (** The strata [done] are listed, and nothing else is. *)
  Record Enumerated {done : list sort} {listed : list value} {s : state} : Prop := {
    enumerated_enumerating : Enumerating i layers w listed listed s;
    enumerated_rested : Rested i layers listed 0 s;
    enumerated_listed : forall v, In v listed <-> sub v w /\ In (stratum v) done }.
  Global Arguments Enumerated : clear implicits.

  (** The invariant of the main loop. The nodes [pending] wait for their pass. The earlier strata
      are taken, and a subterm of this one is listed just if its arguments are taken. *)
  Record Queued {taken pending : list value} {s : state} : Prop := {
    queued_enumerating : Enumerating i layers w taken (taken ++ pending) s;
    queued_rested : Rested i layers taken 0 s;
    queued_tail : pending <> [] -> Tail i layers own (taken ++ pending) s;
    queued_own : forall v, In v pending -> stratum v = own;
    queued_parts : forall v, In v (taken ++ pending) -> incl (arguments v) taken;
    queued_strata : forall v, In v taken -> In (stratum v) (own :: earlier);
    queued_earlier : forall v, sub v w -> In (stratum v) earlier -> In v taken;
    queued_closed :
      forall v, sub v w -> stratum v = own -> incl (arguments v) taken -> In v (taken ++ pending) }.
  Global Arguments Queued : clear implicits.

  (** This stratum is not among the earlier ones. *)
  Lemma own_is_new : ~ In own earlier.
  Proof. unfold stratum_is_right in Hright. now checked. Qed.

  (** A list within this stratum is its own share. *)
  Lemma all_in_stratum l : (forall v, In v l -> stratum v = own) -> of_stratum layers own l = l.
  Proof.
    induction l as [|v l IH]; intros Hl; [easy|]. cbn. rewrite Hl, equal_refl by now left. f_equal.
    auto with datatypes.
  Qed.

  Section Opening.
    Context (taken : list value) (Htaken : forall v, In v taken <->
      sub v w /\ In (stratum v) earlier).

    (** At the start, no node of this stratum is taken. *)
    Lemma none_taken : of_stratum layers own taken = [].
    Proof.
      destruct (of_stratum layers own taken) as [|v l] eqn:E; [easy|]. destruct own_is_new.
      assert (Hv : In v (of_stratum layers own taken)) by (rewrite E; now left).
      now apply in_stratum in Hv as [[]%Htaken <-].
    Qed.

    (** While the stratum is opened, its list [pending] has just the input's constants among those
        that are [done]. *)
    Record ListedTokens {has_tail : Prop} {done : list constructor} {pending : list value}
      {s : state} : Prop := {
      tokens_enumerating : Enumerating i layers w taken (taken ++ pending) s;
      tokens_rested : Rested i layers taken 0 s;
      tokens_tail : has_tail \/ pending <> [] -> Tail i layers own (taken ++ pending) s;
      tokens_pending : forall v, In v pending <-> sub v w /\ arguments v = [] /\ In (head v) done }.
    Global Arguments ListedTokens : clear implicits.

    (** The constants [done] have been listed, if the input has them. *)
    Definition Tokens (has_tail : Prop) (done : list constructor) (s : state) : Prop :=
      exists pending, ListedTokens has_tail done pending s.

    (** One constant is listed, if the input has it. *)
    Lemma wp_list_token d place has_tail done c rest s :
      tokens = done ++ c :: rest -> place = Opening /\ done = [] \/ place = Anywhere /\ has_tail ->
      Tokens has_tail done s -> wp d (list_token place c) (Tokens has_tail (done ++ [c])) s.
    Proof.
      intros E Hplace (pending & Htokens). pose proof (tokens_enumerating Htokens) as Hs.
      pose proof (tokens_rested Htokens) as Hrested. pose proof (tokens_tail Htokens) as Htail.
      pose proof (tokens_pending Htokens) as Hpending.
      pose proof (enumerating_listing _ _ _ Hs) as Hlisting.
      pose proof (enumerating_untouched _ _ _ Hs).
      pose proof (enumerating_entries _ _ _ Hs) as Hentries.
      pose proof (discovered_parts _ _ (enumerating_discovered _ _ _ Hs)) as Hparts.
      pose proof (discovered_listed _ _ (enumerating_discovered _ _ _ Hs)) as Hlisted.
      pose proof (discovered_start _ _ (enumerating_discovered _ _ _ Hs)) as Hstart.
      pose proof (enumerating_linked _ _ _ Hs).
      assert (Hc : In c tokens) by (rewrite E; auto with datatypes).
      apply in_constants in Hc as [[_ Hown]%in_symbols Hconstant].
      assert (Hnew : ~ In c done).
      { apply (NoDup_middle done rest). rewrite <- E. now do 2 apply NoDup_filter. }
      pose proof (Hentries c []) as Hentry. rewrite equal_refl, andb_true_r in Hentry.
      cbn in Hentry. unfold list_token.
      destruct (member_spec (Node c []) (subterms w)) as [Hsub|Hsub]; do 2 step.
      2: { exists pending. constructor; conjuncts. intros [c' vs]. rewrite Hpending, in_snoc. cbn.
           intuition; subst; easy. }
      assert (Hv : ~ In (Node c []) (taken ++ pending)).
      { intros [[_ Hv]%Htaken|?%Hpending]%in_app_iff;
          [apply own_is_new; now rewrite <- Hown | tauto]. }
      rewrite <- Hown.
      apply (wp_enqueue i layers (taken ++ pending) (Node c [])); try easy; [apply Hlisting | |];
        change (stratum (Node c [])) with (stratum_of layers (result_sort c)); rewrite Hown.
      { destruct Hplace as [[-> ->]|[-> ?]]; [|apply Htail; auto].
        destruct pending as [|v ?]; [rewrite app_nil_r; apply none_taken|].
        now destruct (proj1 (Hpending v)); [left|]. }
      intros t ? ?. exists (pending ++ [Node c []]).
      constructor; unfold Enumerating, Discovered; rewrite ?app_assoc; conjuncts; try easy.
      - now apply listing_snoc.
      - intros c' k v. cbn. rewrite Hparts, member_snoc. split_test; [|easy]. rewrite field_eq.
        destruct k; now split_tests.
      - intros v Htwice. cbn. rewrite Hlisted, member_snoc by easy. split_test; [|easy].
        unfold is_found_twice, is_constant in *. cbn in Htwice. now destruct (fields c).
      - intros v Hin ? ?. cbn. split_test; [now destruct (graph s Start _)|].
        apply in_snoc in Hin as [|]; [auto | congruence].
      - intros [c' vs]. rewrite !in_snoc, Hpending. cbn.
        split; [intros [|[= -> ->]]; tauto | intros (? & -> & [| ->]); tauto].
    Qed.

    (** The constants and the seeds establish the invariant of the main loop. *)
    Lemma wp_open_stratum d s :
      Enumerating i layers w taken taken s -> Rested i layers taken 0 s ->
      wp d open_stratum (fun t => exists pending, Queued taken pending t) s.
    Proof.
      intros Hs Hrested. unfold open_stratum.
      remember ((length tokens == 1) && is_empty seeds) as is_lazy eqn:Hlazy.
      apply wp_then, wp_weaken with (Q := Tokens (is_lazy = false) []).
      { destruct is_lazy; step; exists []; constructor; rewrite ?app_nil_r; conjuncts;
          try (cbn; tauto); [now intros [] |].
        intros _. unfold Tail. now rewrite none_taken. }
      intros t _ Ht. apply wp_then, wp_weaken with (Q := Tokens (is_lazy = false) tokens).
      { destruct tokens as [|c rest] eqn:E; [now step|].
        eapply wp_then, wp_weaken; [apply (wp_list_token _ _ (is_lazy = false) [] c rest); auto|].
        intros u _ Hu. apply (wp_each (fun done => Tokens (is_lazy = false) (c :: done))); auto.
        intros done c' rest' u' ->. apply (wp_list_token _ _ _ (c :: done) c' rest'); [easy|].
        right. split; [easy|]. now destruct done. }
      clear dependent s. clear t Ht. intros s _ (pending & Htokens).
      pose proof (tokens_enumerating Htokens) as Hs. pose proof (tokens_rested Htokens) as Hrested.
      pose proof (tokens_tail Htokens) as Htail. pose proof (tokens_pending Htokens) as Hpending.
      assert (Hseeds : are_sound false seeds = true)
        by (unfold stratum_is_right in Hright; now checked).
      assert (Hfacts := fun v => sought_facts false seeds taken w v Hseeds ltac:(easy)).
      assert (Hqueued : forall after t, Enumerating i layers w taken (taken ++ after) t ->
        Rested i layers taken 0 t ->
                (after <> [] -> Tail i layers own (taken ++ after) t) ->
                adds w taken (sought_by taken w seeds) pending after -> Queued taken after t).
      { intros after t ? ? ? Hadds. pose proof (adds_keeps _ _ Hadds) as Hincl.
        pose proof (adds_only _ _ Hadds) as Honly. pose proof (adds_all _ _ Hadds) as Hall.
        constructor; conjuncts.
        - intros v [(_ & _ & [[_ ?]%in_symbols _]%in_constants)%Hpending|[]%Hfacts]%Honly; easy.
        - intros v [Hv|[(_ & -> & _)%Hpending|(_ & ? & _)%Hfacts]%Honly]%in_app_iff; try easy.
          pose proof (listing_parts_first _ (enumerating_listing _ _ _ Hs)) as Hfirst.
          apply in_split in Hv as (a & b & ->). rewrite <- app_assoc in Hfirst.
          apply incl_appl, (Hfirst _ _ _ eq_refl).
        - intros v []%Htaken. now right.
        - intros. now apply Htaken.
        - intros [c [|u us]] Hv Hown Hparts.
          + apply in_or_app. right. apply Hincl, Hpending. conjuncts; [easy|]. apply in_constants.
            rewrite in_symbols.
            destruct (spelled_constant _ _ _ Hspells Hv) as [[]%in_constants _]. auto.
          + apply Hall; [|easy]. apply (complete_at _ Hv Hown); try easy.
            intros x [_ Hx]%Hparts%Htaken E. apply own_is_new. now rewrite <- E. }
      destruct (is_empty seeds) eqn:Hempty.
      - destruct seeds; [|easy]. apply wp_idle. exists pending. apply Hqueued; auto.
        apply adds_nothing. now intros v (? & [] & _).
      - rewrite andb_false_r in Hlazy.
        eapply wp_weaken; [apply (wp_probe_nests _ _ false _ taken w pending); try easy|].
        + unfold Probing. conjuncts; [easy | apply Htail; auto].
        + intros v (Hown & _ & ? & _)%Hfacts _ [[_ Hv]%Htaken|?%Hpending]%in_app_iff;
            [apply own_is_new; now rewrite <- Hown | tauto].
        + intros t _ (after & Hprobing & _ & ?).
          pose proof (probing_enumerating _ _ _ _ _ _ Hprobing).
          pose proof (probing_rested _ _ _ _ _ _ Hprobing).
          pose proof (probing_place _ _ _ _ _ _ Hprobing). eauto.
    Qed.
  End Opening.

  (** Taking a node consumes its mark [Start] or its constructor's entry. *)
  Lemma wp_take_node d taken x rest s :
    Enumerating i layers w taken (taken ++ x :: rest) s -> stratum x = own ->
    graph s Here [] = Some (Given i x) ->
    wp d take_node (fun t => Enumerating i layers w (taken ++ [x]) (taken ++ x :: rest) t /\
      consumed stratum_variant s t /\
      forall n k, match n with Here | Last | Ahead _ | Behind _ => graph t n k = graph s n k
        | _ => True end) s.
  Proof.
    intros Hs Hown Hhere. pose proof (enumerating_listing _ _ _ Hs) as Hlisting.
    pose proof (enumerating_untouched _ _ _ Hs).
    pose proof (enumerating_entries _ _ _ Hs) as Hentries.
    pose proof (discovered_parts _ _ (enumerating_discovered _ _ _ Hs)) as Hparts.
    pose proof (discovered_listed _ _ (enumerating_discovered _ _ _ Hs)).
    pose proof (discovered_start _ _ (enumerating_discovered _ _ _ Hs)) as Hstart.
    pose proof (enumerating_linked _ _ _ Hs).
    pose proof (listing_distinct _ Hlisting) as [Hx _]%NoDup_middle.
    pose proof (listing_subterms _ Hlisting) as Hsubs.
    assert (Hin : In x (taken ++ x :: rest)) by auto with datatypes.
    pose proof (Hsubs _ Hin) as Hsub. pose proof (input_well _ _ Hspells _ Hsub) as Hwell.
    assert (Hsymbol : In (head x) (symbols own))
      by (apply in_symbols; split; [now apply Hspells | easy]).
    assert (Hinverted : Inverted i x s)
      by (split; [easy|]; split; [easy|]; intros; now rewrite Hparts, member_true).
    assert (Hbuilder : member (head x) (builders (symbols own)) = negb (arguments x == [])).
    { apply eq_true_iff_eq.
      rewrite member_iff, in_builders, negb_true_iff, <- !not_true_iff_false, equal_eq,
        (constant_iff _ _ Hwell).
      tauto. }
    unfold take_node, stratum_variant. destruct (equal_spec (arguments x) []) as [Hleaf|Hinner].
    - assert (Htoken : In (head x) tokens)
        by (apply in_constants; now rewrite (constant_iff _ _ Hwell)).
      destruct tokens; [easy|]. cbn [is_empty]. step. apply (wp_uproot i x); [easy|].
      rewrite Hbuilder. cbn [negb].
      unfold Enumerating, Discovered. conjuncts; [| | | now intros []].
      + intros c' vs. cbn. rewrite Hentries, member_snoc.
        destruct (equal_spec x (Node c' vs)) as [->|]; [|easy]. cbn in Hleaf. now subst.
      + intros v ?. rewrite in_snoc. intros ? ?. cbn. rewrite equal_neq by intuition congruence.
        apply Hstart; tauto.
      + exists Start. split; [now left|]. cbn. rewrite Hstart by easy. cbn. lia.
    - pose proof (Hentries (head x) (arguments x)) as Hentry.
      rewrite node_eta, (member_true _ _ Hsub), (proj2 (member_false _ _) Hx), orb_true_r in Hentry.
      cbn in Hentry.
      destruct (is_empty tokens); step; (apply (wp_uproot i x); [easy|]); rewrite Hbuilder;
        cbn [negb];
        unfold Enumerating, Discovered, uprooted; conjuncts.
      all: try solve [now intros []].
      all: try solve [exists (Made i (head x)); split;
        [apply in_or_app; right; now apply in_map, member_iff | known; lia]].
      2,4: intros v ? Hleft ?; rewrite in_snoc in Hleft; assert (x <> v) by congruence; known;
        apply Hstart; auto.
      all: intros c vs; rewrite !graph_spend, !graph_set, map_given_equal, member_snoc;
        cbn [graph spend set same_name]; rewrite Hentries;
        destruct x as [c' us]; cbn [head arguments] in *; split_tests.
  Qed.

  (** A pass takes the first pending node, and lists the nodes that waited only for it. *)
  Lemma wp_pass d taken x rest s :
    Queued taken (x :: rest) s -> graph s Here [] = Some (Given i x) ->
    wp d (take_node ;; mark_all Ahead (walkers layers own) Here ;; probe_nests Later nests ;;
      Here ::= Next @ Here)
      (fun t => (exists after, Queued (taken ++ [x]) after t /\
        graph t Here [] = option_map (Given i) (hd_error after)) /\
                consumed stratum_variant s t) s.
  Proof.
    intros Hqueued Hhere. pose proof (queued_enumerating Hqueued) as Hs.
    pose proof (queued_rested Hqueued) as Hrested. pose proof (queued_tail Hqueued) as Htail.
    pose proof (queued_own Hqueued) as Hown. pose proof (queued_parts Hqueued) as Hparts.
    pose proof (queued_strata Hqueued) as Hstrata. pose proof (queued_earlier Hqueued) as Hearlier.
    pose proof (queued_closed Hqueued) as Hclosed.
    pose proof (listing_distinct _ (enumerating_listing _ _ _ Hs)) as [Hx _]%NoDup_middle.
    pose proof (Hown x (or_introl eq_refl)) as Hxown.
    assert (Hnests : are_sound true nests = true)
      by (unfold stratum_is_right in Hright; now checked).
    assert (Hfacts := fun v =>
      sought_facts true nests (taken ++ [x]) x v Hnests ltac:(intros; apply in_snoc; auto)).
    assert (Hsame : (taken ++ [x]) ++ rest = taken ++ x :: rest) by now rewrite <- app_assoc.
    eapply wp_then, wp_weaken; [now apply (wp_take_node d taken x rest)|].
    intros t _ (Ht & (n & Hn & Hspent) & Hkept). rewrite <- (Hkept Here) in Hhere.
    apply wp_spent, wp_then, (wp_mark_all ahead_index (Given i x));
      [easy | intros []; cbn; intuition congruence |].
    eapply wp_then, wp_weaken;
      [apply (wp_probe_nests _ _ true _ (taken ++ [x]) x rest); [easy | | |]|].
    - unfold Probing. rewrite Hsame. conjuncts; [|easy|].
      + intros l v Hl. destruct (Hrested l v Hl) as [Hahead Hbehind].
        rewrite <- (Hkept (Ahead l)) in Hahead. rewrite <- (Hkept (Behind l)) in Hbehind.
        split; [|easy]. cbn. rewrite member_snoc. destruct (equal_spec x v) as [<-|].
        * rewrite Hxown in *.
          destruct (member l (walkers layers own));
            [known; now destruct (graph t (Ahead l) _) | now rewrite Hahead, !andb_false_r].
        * destruct (member l (walkers layers own)); [rewrite equal_neq by congruence|]; easy.
      + split; [unfold Tail; cbn; rewrite (Hkept Last); now apply Htail|].
        rewrite of_stratum_app, (all_in_stratum (x :: rest)) by easy. now intros [_ [=]]%app_eq_nil.
    - intros v (_ & _ & _ & Hcursor)%Hfacts _. rewrite Hsame. intros Hv%Hparts. auto.
    - rewrite in_snoc. auto.
    - intros u _ (after & Hprobing & Hkeeps & Hadds).
      pose proof (probing_enumerating _ _ _ _ _ _ Hprobing) as Hu.
      pose proof (probing_rested _ _ _ _ _ _ Hprobing).
      pose proof (probing_place _ _ _ _ _ _ Hprobing) as [? _].
      pose proof (adds_keeps _ _ Hadds) as Hincl. pose proof (adds_only _ _ Hadds) as Honly.
      pose proof (adds_all _ _ Hadds) as Hall.
      assert (Hafter : forall v, In v after -> stratum v = own)
        by (intros v [|[]%Hfacts]%Honly; auto with datatypes).
      assert (Hhere' : graph u Here [] = Some (Given i x)) by now rewrite Hkeeps.
      assert (Hnext : graph u Next [Given i x] = option_map (Given i) (hd_error after)).
      { pose proof (enumerating_linked _ _ _ Hu) as [_ ->].
        rewrite Hxown, <- app_assoc, of_stratum_app, (all_in_stratum ([x] ++ after))
          by (intros v [<-|]; auto).
        cbn. now rewrite following_middle by (rewrite in_stratum; tauto). }
      step. intros Hmore. split; [|exists n; split; [easy|]; specialize (Hmore n); lia].
      exists after. split; [|easy]. constructor; conjuncts; try easy.
      + intros v Hv.
        enough (In v ((taken ++ [x]) ++ rest) \/ sought_by (taken ++ [x]) x nests v)
          as [Hold|(_ & ? & _)%Hfacts]; [|easy|].
        * rewrite Hsame in Hold. apply incl_appl. auto.
        * rewrite (in_app_iff (taken ++ [x])) in *. destruct Hv as [|?%Honly]; tauto.
      + intros v [| ->]%in_snoc; [auto | now left].
      + intros. apply in_snoc. auto.
      + intros v Hv Hvown Hready.
        destruct (member_spec x (arguments v));
          [apply Hall; [|easy]; now apply (complete_at _ Hv Hvown)|].
        assert (Hold : In v ((taken ++ [x]) ++ rest)).
        { rewrite Hsame. apply Hclosed; auto. intros y Hy.
          now destruct (proj1 (in_snoc _ _ _) (Hready _ Hy)) as [| ->]. }
        rewrite (in_app_iff (taken ++ [x])) in *. intuition.
  Qed.

  (** When no node is pending, the whole stratum is listed. *)
  Theorem wp_list_stratum d listed s :
    Enumerated earlier listed s ->
    wp d list_stratum (fun t => exists listed, Enumerated (earlier ++ [own]) listed t) s.
  Proof.
    intros Henumerated. pose proof (enumerated_enumerating Henumerated) as Hs.
    pose proof (enumerated_rested Henumerated) as Hrested.
    pose proof (enumerated_listed Henumerated) as Hlisted.
    eapply wp_then, wp_weaken; [now apply (wp_open_stratum listed)|].
    clear dependent s. intros s _ [pending Hs]. step.
    apply (wp_loop _ _ _ (fun t => exists taken pending, Queued taken pending t /\
      graph t Here [] = option_map (Given i) (hd_error pending))).
    - exists listed, pending. split; [destruct Hs; constructor; assumption|].
      pose proof (enumerating_linked _ _ _ (queued_enumerating Hs)) as [Hfirst _].
      pose proof (queued_own Hs) as Hown. cbn.
      now rewrite Hfirst, of_stratum_app, none_taken, all_in_stratum.
    - intros t _ (taken & [|x rest] & Ht & Hhere); cbn [holds eval token all_defined];
        rewrite Hhere; [easy|].
      intros _. eapply wp_weaken; [now apply (wp_pass d taken x rest)|]. intros u _ []. eauto.
    - intros t _ (taken & [|x rest] & Hqueued & Hhere);
        pose proof (queued_enumerating Hqueued) as Ht; pose proof (queued_rested Hqueued);
        pose proof (queued_strata Hqueued) as Hstrata;
        pose proof (queued_earlier Hqueued) as Hearlier;
        pose proof (queued_closed Hqueued) as Hclosed; cbn [holds eval token all_defined];
        rewrite Hhere; [|easy]. intros _. rewrite app_nil_r in *. exists taken.
        constructor; conjuncts.
      intros v. rewrite in_snoc.
      split; [intros Hv; split; [now apply Ht | destruct (Hstrata v Hv); auto]|].
      induction v as [c vs IH] using value_induction. intros [Hv [|Hown]]; [auto|].
      apply Hclosed; auto. intros u Hu. apply IH; [easy|]. split; [eapply sub_argument; eauto|].
      destruct (proj1 (complete_at _ Hv Hown) u Hu); auto.
  Qed.
End Enumerator.
