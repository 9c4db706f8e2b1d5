(** The questions that symbolic evaluation asks. Each is answered from the facts, or else both ways.

    They ask which constructor made a term, whether two terms are equal, and what a call returns.
    The second half proves that each has the true answer among its cases. *)

From Prstv Require Export Checker.Symbols.
Local Open Scope lazy_bool_scope.

Fixpoint first_found {X Y} (f : X -> option Y) (l : list X) : option Y :=
  match l with [] => None | x :: rest =>
    match f x with Some y => Some y | None => first_found f rest end end.

(** What is found comes from an item of the list. *)
Lemma first_found_some {X Y} (f : X -> option Y) l y :
  first_found f l = Some y -> exists x, In x l /\ f x = Some y.
Proof.
  induction l as [|x l IH]; cbn; [easy|].
  destruct (f x) eqn:?; [intros [= <-] | intros (? & ? & ?)%IH]; eauto.
Qed.

Fixpoint height (u : symbol) : nat :=
  match u with Con _ us => S (list_max (map height us)) | _ => 0 end.

Section Questions.
  Context `{Setting}.

  (** * Which constructor made it? *)

  Definition known_head (u : symbol) (facts : list premise) : option constructor :=
    match u with
    | Con c _ => Some c
    | _ =>
        first_found (fun f =>
          match f with Shaped v c true => if u == v then Some c else None | _ => None end) facts
    end.

  Definition possible_heads (u : symbol) (facts : list premise) : list constructor :=
    let excluded := flat_map
      (fun f => match f with Shaped v c false => if u == v then [c] else [] | _ => [] end) facts in
    filter (fun c => (result_sort c == sort_of_symbol u) &&& negb (member c excluded)) the_algebra.

  Definition ask_head (u : symbol) (c : constructor) : cases_of bool :=
    fun facts next =>
      match known_head u facts with
      | Some d => next (d == c) facts
      | None =>
          let possible := possible_heads u facts in
          (if member c possible then assuming (Shaped u c true) true facts next else true) &&&
          (if forallb (equal c) possible then true
            else assuming (Shaped u c false) false facts next)
      end.

  Definition fields_of (u : symbol) (c : constructor) : list symbol :=
    map (Field u c) (seq 0 (arity c)).

  Definition parts_of (u : symbol) (c : constructor) : list symbol :=
    match u with
    | Con _ us => if map sort_of_symbol us == fields c then us else fields_of u c
    | _ => fields_of u c
    end.

  (** A term that was taken apart and is put together again is the same symbol. *)
  Definition construct (c : constructor) (us : list symbol) : cases_of symbol :=
    provided (fun _ => member c the_algebra &&& (map sort_of_symbol us == fields c))
      (fun facts next =>
      match us with
      | Field whole _ _ :: _ =>
          let says_so f :=
            match f with Shaped v d true => (whole == v) &&& (c == d) | _ => false end in
          if (us == fields_of whole c) &&& existsb says_so facts then next whole facts
          else next (Con c us) facts
      | _ => next (Con c us) facts
      end).

  (** * Are they equal? *)

  Definition ask_atoms (a b : symbol) : cases_of bool :=
    fun facts next =>
      let answer f := match f with
                      | Equated u v truth =>
                          if ((a == u) &&& (b == v)) ||| ((a == v) &&& (b == u)) then Some truth
                          else None
                      | _ => None
                      end in
      match first_found answer facts with
      | Some truth => next truth facts
      | None =>
          assuming (Equated a b true) true facts next &&&
          assuming (Equated a b false) false facts next
      end.

  Definition ask_pairs (ask : symbol -> symbol -> cases_of bool) :=
    fix each (us vs : list symbol) : cases_of bool :=
      match us, vs with
      | [], [] => give true
      | u :: us, v :: vs =>
          are_equal <- ask u v; if are_equal : bool then each us vs else give false
      | _, _ => give false
      end.

  Fixpoint ask_equal_within (fuel : nat) (a b : symbol) : cases_of bool :=
    if a == b then give true else
    match fuel, a, b with
    | S fuel, Con c _, _ | S fuel, _, Con c _ =>
        first <- ask_head a c; second <- ask_head b c;
        if (first : bool) && second
        then ask_pairs (ask_equal_within fuel) (parts_of a c) (parts_of b c)
        else if first || second then give false else refuse
    | _, _, _ => ask_atoms a b
    end.

  Definition ask_equal (a b : symbol) : cases_of bool :=
    ask_equal_within (max (height a) (height b)) a b.

  Definition are_same (us vs : list symbol) : list premise -> bool :=
    is_certain (ask_pairs ask_equal us vs).

  Definition same_result (a b : option symbol) (facts : list premise) : bool :=
    match a, b with
    | Some u, Some v => are_same [u] [v] facts
    | None, None => true
    | _, _ => false
    end.

  (** * What does a call return? *)

  Fixpoint lies_below (fuel : nat) (steps : descent) (whole u : symbol) (facts : list premise)
      : bool :=
    match fuel with
    | 0 => false
    | S fuel =>
        existsb (fun '(c, k) =>
          is_certain (ask_head whole c) facts &&&
          match nth_error (parts_of whole c) k with
          | Some part => are_same [part] [u] facts ||| lies_below fuel steps part u facts
          | None => false
          end) steps
    end.

  Definition is_computed (r : recursion) (u : symbol) (facts : list premise) : bool :=
    (sort_of_symbol u == argument_sort (scanned r)) &&&
    lies_below (length facts + length the_algebra) (steps_of r) (cursor_symbol r) u facts.

  Definition recall (f : callee) (us : list symbol) (facts : list premise)
      : option (option symbol) :=
    first_found (fun known => match known with
                              | Returns g vs result =>
                                  if (f == g) &&& are_same us vs facts then Some result else None
                              | _ => None
                              end) facts.

  (** The result of a call that is known to obey the signature. *)
  Definition outcome (f : callee) (us : list symbol) (expected : signature)
      : cases_of (option symbol) :=
    fun facts next =>
      let suppose result := assuming (Returns f us result) result facts next in
      match recall f us facts with
      | Some result => next result facts
      | None =>
          suppose (Some (Result f us (returns expected))) &&& (is_total expected ||| suppose None)
      end.

  (** The result of a call that the code has made, or that the scan around it has computed. *)
  Definition ask_call (f : callee) (us : list symbol) : cases_of (option symbol) :=
    fun facts next =>
      let expected known :=
        match known with
        | Recurs r =>
            let m := scanned r in
            let? u := nth_error us (position m) in
            if (f == function m) &&& are_same us (insert (position m) u (fixed r)) facts &&&
              is_computed r u facts
            then Some (member_signature m) else None
        | _ => None
        end in
      match recall f us facts with
      | Some result => next result facts
      | None =>
          match first_found expected facts with
          | Some s => outcome f us s facts next
          | None => false
          end
      end.

  Definition meets (expected : signature) (result : option symbol) : bool :=
    match result with
    | Some u => sort_of_symbol u == returns expected
    | None => negb (is_total expected)
    end.

  (** * The answers are right *)

  Context (W : world).
  Notation denotes := (denotes W).
  Notation yields := (yields W).

  Lemma ask_head_yields u v c : denotes u v -> yields (ask_head u c) (eq (head v == c)).
  Proof.
    intros Hu facts next Htrue. pose proof Hu as (<- & Hwell & Hsort). unfold ask_head.
    destruct known_head as [d|] eqn:E.
    - replace d with (head (value_of W u)); [eauto|].
      destruct u; cbn [known_head] in E; try (now injection E);
        apply first_found_some in E as ([u' c' []| | |] & Hfact%Htrue & E); try discriminate;
        revert E; split_test; try discriminate;
        intros [= <-]; apply equal_eq, Hfact.
    - assert (Hpossible : In (head (value_of W u)) (possible_heads u facts)).
      { apply filter_In. split; [now apply well_sorted_iff in Hwell|]. rewrite <- Hsort.
        unfold sort_of. rewrite equal_refl, negb_true_iff, member_false.
        intros ([u' c' []| | |] & Hfact%Htrue & Hin)%in_flat_map; try easy. revert Hin.
        split_test; [|easy].
        intros [->|[]]. destruct Hfact as [_ Hfact]. now rewrite equal_refl in Hfact. }
      rewrite <- andb_lazy_alt. intros [Hyes Hno]%andb_true_iff.
      destruct (equal_spec (head (value_of W u)) c) as [<-|Hother].
      + rewrite member_true in Hyes by easy. revert Htrue Hyes. apply yields_assuming; [|easy].
        split; [easy | apply equal_refl].
      + destruct forallb eqn:Hall;
          [rewrite forallb_forall in Hall; apply Hall, equal_eq in Hpossible; congruence|].
        revert Htrue Hno. apply yields_assuming; [|easy]. split; [easy | now apply equal_neq].
  Qed.

  (** The fields of a symbol denote the arguments of its value. *)
  Lemma fields_of_denote u v : denotes u v -> Forall2 denotes (fields_of u (head v)) (arguments v).
  Proof.
    intros (E & (_ & Hsorts & Hparts)%well_sorted_iff & _). unfold fields_of, arity.
    rewrite <- Hsorts, map_length.
    enough (Hall : forall rest front, arguments v = front ++ rest ->
              Forall2 denotes (map (Field u (head v)) (seq (length front) (length rest))) rest)
                by now apply (Hall _ []).
    induction rest as [|x rest IH]; intros front Hsplit; constructor.
    - split; [|split]; cbn; rewrite ?E, <- ?Hsorts, ?Hsplit;
        [apply nth_middle | apply Hparts; rewrite Hsplit; auto with datatypes |].
      rewrite map_app, <- (map_length sort_of front). cbn. now rewrite nth_middle.
    - specialize (IH (front ++ [x])). rewrite <- app_assoc, app_length, Nat.add_1_r in IH. auto.
  Qed.

  (** So do its parts, which are simpler if the symbol shows its constructor. *)
  Lemma parts_of_denote u v : denotes u v -> Forall2 denotes (parts_of u (head v)) (arguments v).
  Proof.
    intros Hu. destruct u as [| |c us|]; try now apply fields_of_denote. cbn.
    split_test; [|now apply fields_of_denote].
    destruct Hu as (<- & (_ & Hsorts & Hparts)%well_sorted_iff & _). cbn in *.
    rewrite <- E in Hsorts. clear - Hsorts Hparts.
    induction us as [|u us IH]; constructor; injection Hsorts as ? ?; [repeat split|]; cbn in *;
      auto.
  Qed.

  Lemma construct_yields c us vs :
    Forall2 denotes us vs -> yields (construct c us) (fun u => denotes u (Node c vs)).
  Proof.
    intros (Hvalues & Hsorts & Hwell)%values_of. apply yields_provided. intros ? _.
    rewrite <- andb_lazy_alt. intros ?. checked.
    assert (Hcon : denotes (Con c us) (Node c vs))
      by (split; [cbn; congruence | split; [constructor; congruence | easy]]).
    intros facts' next Htrue. destruct us as [|[|whole d k| |] rest] eqn:Eus; eauto 6.
    rewrite <- Eus in *. clear Eus. cbv zeta.
    destruct (equal_spec us (fields_of whole c)) as [->|]; [destruct (existsb _ facts') eqn:E|];
      eauto 6.
    apply existsb_exists in E as ([u' c' []| | |] & Hfact%Htrue & E); try easy.
    rewrite <- andb_lazy_alt in E. checked. subst u' c'.
    destruct Hfact as [Hwhole <-%equal_eq]. intros. exists whole, facts'. conjuncts.
    destruct (values_of _ _ _ (fields_of_denote _ _ Hwhole)) as [E _].
    now rewrite <- Hvalues, E, node_eta.
  Qed.

  Lemma equal_sym `{Comparable X} (x y : X) : (x == y) = (y == x).
  Proof. split_tests. Qed.

  Lemma ask_atoms_yields a b : yields (ask_atoms a b) (eq (value_of W a == value_of W b)).
  Proof.
    intros facts next Htrue. unfold ask_atoms. destruct first_found as [truth|] eqn:E.
    - replace truth with (value_of W a == value_of W b); [eauto|].
      apply first_found_some in E as ([|u v t| |] & Hfact%Htrue & E); try easy. cbn in Hfact.
      rewrite <- !andb_lazy_alt, <- orb_lazy_alt in E. destruct (_ || _) eqn:Hsame; [|easy].
      injection E as <-.
      apply orb_true_iff in Hsame as [|]; checked; subst; [easy | apply equal_sym].
    - rewrite <- andb_lazy_alt. intros [Hyes Hno]%andb_true_iff.
      destruct (value_of W a == value_of W b) eqn:Hab; [revert Htrue Hyes | revert Htrue Hno];
        now apply yields_assuming.
  Qed.

  (** Lists are compared rightly if their items are. *)
  Lemma ask_pairs_yields ask :
    (forall a b v w, denotes a v -> denotes b w -> yields (ask a b) (eq (v == w))) ->
    forall us vs, Forall2 denotes us vs -> forall us' vs', Forall2 denotes us' vs' ->
      yields (ask_pairs ask us us') (eq (vs == vs')).
  Proof.
    intros Hask.
    induction 1 as [|u v us vs Hu _ IH]; intros ? ? [|u' v' us' vs' Hu' Hus'];
      try now apply yields_give.
    apply (yields_bind _ _ _ _ _ (Hask _ _ _ _ Hu Hu')). intros ? <-.
    change (v :: vs == v' :: vs') with ((v == v') && (vs == vs')).
    destruct (v == v'); [now apply IH | now apply yields_give].
  Qed.

  Lemma ask_equal_yields a b v w :
    denotes a v -> denotes b w -> yields (ask_equal a b) (eq (v == w)).
  Proof.
    unfold ask_equal. generalize (max (height a) (height b)). intros fuel. revert a b v w.
    induction fuel as [|fuel IH]; intros a b v w Ha Hb; cbn [ask_equal_within];
      (destruct (equal_spec a b) as [<-|_];
        [apply yields_give, equal_eq; destruct Ha, Hb; congruence|]);
      pose proof (ask_atoms_yields a b) as Hatoms; rewrite (proj1 Ha), (proj1 Hb) in Hatoms;
      [easy|].
    assert (Hsplit : forall c, yields (first <- ask_head a c; second <- ask_head b c;
        if (first : bool) && second
        then ask_pairs (ask_equal_within fuel) (parts_of a c) (parts_of b c)
        else if first || second then give false else refuse) (eq (v == w))); [|destruct a, b; auto].
    intros c. apply (yields_bind _ _ _ _ _ (ask_head_yields _ _ c Ha)). intros ? <-.
    apply (yields_bind _ _ _ _ _ (ask_head_yields _ _ c Hb)). intros ? <-.
    destruct (equal_spec (head v) c) as [Hv|], (equal_spec (head w) c) as [Hw|]; try easy;
      try (apply yields_give, equal_neq; congruence).
    apply parts_of_denote in Ha, Hb. rewrite Hv in Ha. rewrite Hw in Hb.
    apply (yields_weaken _ _ _ _ (ask_pairs_yields _ IH _ _ Ha _ _ Hb)). intros ? <-.
    destruct v, w. cbn in *. subst. split_tests.
  Qed.

  (** Lists of symbols that are certainly the same have equal values. *)
  Lemma are_same_right us us' vs vs' facts :
    are_same us us' facts = true -> are_true W facts -> Forall2 denotes us vs ->
    Forall2 denotes us' vs' -> vs = vs'.
  Proof.
    intros ? ? ? ?. apply equal_eq. eapply certainly; eauto.
    apply ask_pairs_yields; auto using ask_equal_yields.
  Qed.

  (** The same, for one symbol on each side. *)
  Lemma is_same_right u u' v v' facts :
    are_same [u] [u'] facts = true -> are_true W facts -> denotes u v -> denotes u' v' -> v = v'.
  Proof. intros E ? ? ?. now injection (are_same_right _ _ [v] [v'] _ E); auto. Qed.

  (** The same, for results that may be undefined. *)
  Lemma same_result_right a b v w facts :
    same_result a b facts = true -> are_true W facts -> relate denotes a v -> relate denotes b w ->
    v = w.
  Proof. destruct a, b, v, w; try easy. cbn. intros. f_equal. eauto using is_same_right. Qed.

  (** Lists that are in step are so at each position. *)
  Lemma denotes_nth us vs k :
    Forall2 denotes us vs -> relate denotes (nth_error us k) (nth_error vs k).
  Proof. intros Hus. revert k. induction Hus; intros [|k]; cbn; auto. Qed.

  (** A symbol that is found below another has a value to which the recursion descends. *)
  Lemma lies_below_right steps u v facts :
    are_true W facts -> denotes u v ->
    forall fuel whole w, denotes whole w -> lies_below fuel steps whole u facts = true ->
      descends steps w v.
  Proof.
    intros Htrue Hu. induction fuel as [|fuel IH]; intros whole w Hwhole; [easy|].
    intros ([c k] & Hstep & E)%existsb_exists. destruct is_certain eqn:Hhead; [|easy].
    apply (certainly _ _ _ _ (ask_head_yields _ _ c Hwhole) Htrue), equal_eq in Hhead as <-.
    pose proof (denotes_nth _ _ k (parts_of_denote _ _ Hwhole)) as Hpart.
    destruct (nth_error (parts_of _ _) k) as [part|], (nth_error (arguments w) k) as [x|] eqn:Hx;
      try easy.
    assert (In x (children steps w))
      by (apply in_children; exists (head w), k; now rewrite field_own).
    destruct are_same eqn:Hsame;
      [rewrite <- (is_same_right _ _ _ _ _ Hsame Htrue Hpart Hu); now left | eright; eauto].
  Qed.

  (** An argument that counts as computed comes before the cursor in the scan. *)
  Lemma is_computed_right r u v facts :
    is_computed r u facts = true -> are_true W facts -> is_well_formed W r -> denotes u v ->
    is_earlier W r v.
  Proof.
    unfold is_computed. split_test; [|easy]. intros ? ? [] Hu.
    split; [eapply lies_below_right; eauto|]. destruct Hu as (_ & _ & ->). easy.
  Qed.

  (** A result that the facts record is the result of the call. *)
  Lemma recall_right f us vs facts result :
    recall f us facts = Some result -> are_true W facts -> Forall2 denotes us vs ->
    relate denotes result (call W f vs).
  Proof.
    intros ([| |g us' r|] & Hfact & E)%first_found_some Htrue Hus; try easy.
    apply Htrue in Hfact as (vs' & ? & ?).
    revert E. split_test; [|easy]. destruct are_same eqn:Hsame; [|easy]. intros [= <-].
    now rewrite (are_same_right _ _ vs vs' _ Hsame).
  Qed.

  (** If the call obeys the signature, one of the outcomes is its result. *)
  Lemma outcome_yields f us vs expected :
    Forall2 denotes us vs -> obeys expected (call W f vs) ->
    yields (outcome f us expected) (fun result => relate denotes result (call W f vs)).
  Proof.
    intros Hus Hobeys facts next Htrue. unfold outcome.
    destruct recall eqn:E; [eauto 7 using recall_right|].
    rewrite <- andb_lazy_alt. intros [Hsome Hnone]%andb_true_iff.
    assert (Hsuppose : forall result, relate denotes result (call W f vs) ->
              yields (assuming (Returns f us result) result)
                (fun result => relate denotes result (call W f vs))).
    { intros. apply yields_assuming; cbn; eauto. }
    destruct (call W f vs) as [v|] eqn:Hcall; cbn in Hobeys;
      [|rewrite Hobeys in Hnone; now apply (Hsuppose None I facts)].
    revert Htrue Hsome. apply Hsuppose. split; [|easy]. cbn.
    now rewrite (proj1 (values_of _ _ _ Hus)), Hcall.
  Qed.

  Lemma ask_call_yields f us vs :
    Forall2 denotes us vs ->
    yields (ask_call f us) (fun result => relate denotes result (call W f vs)).
  Proof.
    intros Hus facts next Htrue. unfold ask_call.
    destruct recall eqn:E; [eauto 7 using recall_right|]. clear E.
    destruct first_found as [expected|] eqn:E; [|easy]. apply outcome_yields; try easy.
    apply first_found_some in E as ([| | |r] & Hfact%Htrue & E); try easy.
    destruct Hfact as [Hformed Hobeys]. cbn in E.
    pose proof (denotes_nth _ _ (position (scanned r)) Hus) as Hu.
    destruct (nth_error us _) as [u|], (nth_error vs _) as [v|]; try easy.
    revert E. split_test; [|easy]. destruct are_same eqn:Hsame; [|easy].
    destruct is_computed eqn:Hcomputed; [|easy]. intros [= <-].
    rewrite (are_same_right _ _ _ _ _ Hsame Htrue Hus
      (denotes_insert _ _ _ _ _ _ Hu (proj2 Hformed))).
    eapply Hobeys, is_computed_right; eauto.
  Qed.

  (** A symbol that meets a signature has a value that obeys it. *)
  Lemma meets_right expected result v :
    meets expected result = true -> relate denotes result v -> obeys expected v.
  Proof.
    destruct result, v; cbn; try easy; intros ?; checked; [intros [_ ?]; congruence | easy].
  Qed.
End Questions.
