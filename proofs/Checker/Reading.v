(** What the checker knows of a structure is true of it, and stays so.

    The checker knows a list of bindings. If they [describe] a state, then reading a term or a test
    on symbols gives what that state gives. *)

From Prstv Require Export Checker.Plan.

Section Reading.
  Context `{Setting} (W : world).
  Notation denotes := (denotes W).
  Notation yields := (yields W).

  (** The point is the store's node for the value of the symbol. *)
  Definition stands_for (u : symbol) (a : point) : Prop := exists v, a = Stored v /\ denotes u v.

  (** A symbol that denotes a value stands for its node. *)
  Lemma stands_for_stored content v :
    relate denotes content v -> relate stands_for content (option_map Stored v).
  Proof. destruct content, v; cbn; unfold stands_for; eauto. Qed.

  (** A symbol that stands for a node denotes its term. *)
  Lemma stands_for_value content a :
    relate stands_for content a -> exists v, a = option_map Stored v /\ relate denotes content v.
  Proof.
    destruct content, a; try easy; [intros (v & -> & ?); now exists (Some v) | now exists None].
  Qed.

  (** What a binding says of a state. A table has the results at all subterms before the cursor. *)
  Definition binding_holds (s : state) (b : binding) : Prop :=
    match b with
    | Holding t content => relate stands_for content (eval s t)
    | Table r =>
        is_well_formed W r /\
        graph s (Var (cursor_of r)) [] = Some (Stored (unknown W (cursor_of r))) /\
        forall v, is_earlier W r v -> graph s (Results (pointer (scanned r))) [Stored v] =
          option_map Stored (recursive_call W r v)
    | Raised => is_defined (graph s Rejected []) = true
    end.

  (** Each of the bindings is true of the state. *)
  Definition describe (known : list binding) (s : state) : Prop :=
    forall b, In b known -> binding_holds s b.

  Lemma describe_cons b known s : binding_holds s b -> describe known s -> describe (b :: known) s.
  Proof. intros ? ? ? [<-|]; auto. Qed.

  (** A recursion descends only to lighter terms. *)
  Lemma descends_weight steps v u : descends steps v u -> weight u < weight v.
  Proof.
    induction 1 as [? ? ?%child_is_argument%argument_weight
      | ? ? ? ?%child_is_argument%argument_weight]; lia.
  Qed.

  (** The bindings that survive a plan's code are true after it. *)
  Lemma describe_surviving p known s t :
    framed (code_of_plan p) s t -> describe known s -> describe (surviving p known) t.
  Proof.
    intros Hframed Hknown b [Hb%Hknown Hsurvives]%filter_In.
    pose proof (framed_spared Hframed) as Hspared. pose proof (framed_only_at Hframed) as Honly.
    destruct b as [u content|r|]; cbn in *.
    - enough (eval t u = eval s u) by congruence. apply negb_true_iff in Hsurvives. clear Hb.
      induction u as [n us IH] using term_induction. cbn [eval].
      rewrite (all_defined_ext (eval t) (eval s)) by eauto using mentions_argument.
      destruct (evals s us); [|easy]. apply Hspared. cbn in Hsurvives. now destruct spares.
    - destruct Hb as (? & Hcursor & Htable), (Honly _ _ Hsurvives) as [-> Hrest]. conjuncts.
      intros v Hv.
      rewrite Hrest; [auto|]. rewrite Hcursor. intros [= <-]. destruct Hv as [?%descends_weight _].
      lia.
    - now rewrite Hspared.
  Qed.

  Context {exempt : exemption} {s : state} {known : list binding}.
  Hypotheses (Hclosed : closed s) (Hstore : Store exempt s) (Hknown : describe known s).

  (** The content that the bindings give a term stands for its node. *)
  Lemma content_right t content :
    content_of t known = Some content -> relate stands_for content (eval s t).
  Proof.
    intros ([u c| |] & Hb%Hknown & E)%first_found_some; try easy. revert E.
    split_test; [now intros [= <-] | easy].
  Qed.

  (** If the checker knows of no rejection, there is none. *)
  Lemma calm_right : is_calm known = true -> graph s Rejected [] = None.
  Proof.
    unfold is_calm. destruct content_of as [[|]|] eqn:E; try easy. apply content_right in E.
    cbn in E. now destruct (graph s Rejected []).
  Qed.

  Lemma read_literal_yields n v :
    yields (read_literal n v) (fun content => relate stands_for content (graph s n [])).
  Proof.
    apply yields_provided. intros ? _. rewrite <- andb_lazy_alt. intros ?. checked. subst.
    apply yields_give.
    pose proof (store_literal Hstore v ltac:(easy)) as E. rewrite E. exists v. split; [easy|].
    apply denotes_symbol_of, (store_well Hstore). eapply token_alive; eauto.
  Qed.

  Lemma read_table_yields r u v :
    In (Table r) known -> denotes u v ->
    yields (read_table known r u) (fun content =>
      relate stands_for content (graph s (Results (pointer (scanned r))) [Stored v])).
  Proof.
    intros (Hformed & Hcursor & Htable)%Hknown Hu facts next Htrue. unfold read_table.
    destruct is_computed eqn:E.
    - rewrite Htable by (eapply is_computed_right; eauto). clear E. revert facts next Htrue.
      eapply yields_weaken;
        [apply ask_call_yields, denotes_insert, Hformed; eassumption | intros ?;
          apply stands_for_stored].
    - clear E. destruct content_of as [content|] eqn:E; [|easy]. revert facts next Htrue.
      apply yields_provided.
      intros facts Htrue Hsame. apply yields_give. apply content_right in E. cbn in E.
      rewrite Hcursor in E. now rewrite (is_same_right _ _ _ _ _ _ Hsame Htrue Hu (proj1 Hformed)).
  Qed.

  Lemma read_yields t : yields (read known t) (fun content => relate stands_for content (eval s t)).
  Proof.
    induction t as [n ts IH] using term_induction. cbn [read].
    destruct content_of eqn:E; [now apply yields_give, content_right|]. clear E.
    assert (Hone : forall t f, ts = [t] ->
              (forall u v, denotes u v -> alive s (Stored v) = true ->
                yields (f u) (fun content => relate stands_for content (graph s n [Stored v]))) ->
              yields (if_defined (read known t) f)
                (fun content => relate stands_for content (eval s (App n [t])))).
    { intros t f -> Hf. eapply yields_bind; [apply IH; now left|]. cbn.
      intros [u|]; destruct (eval s t) eqn:E; try easy.
      - intros (v & -> & ?). apply Hf; eauto using eval_alive.
      - intros _. now apply yields_give. }
    destruct n; try apply yields_refuse; destruct ts as [|t [|]]; try apply yields_refuse;
      try apply read_literal_yields.
    - apply Hone; [easy|]. intros u v Hu Hv.
      apply (yields_bind _ _ _ _ _ (ask_head_yields _ _ _ c Hu)). intros ? <-.
      apply yields_give. rewrite (store_inverse Hstore), field_eq by easy. apply stands_for_stored.
      split_test; [now apply denotes_nth, parts_of_denote | easy].
    - destruct table_of as [table|] eqn:E; [|easy].
      apply first_found_some in E as ([|r'|] & Hin & E); try easy.
      revert E. split_test; [|easy]. intros [= ->]. apply Hone; auto using read_table_yields.
  Qed.

  (** Terms that can be read are defined, and their nodes are in the store. *)
  Lemma read_all_yields ts :
    yields (read_all known ts)
      (fun us => exists vs, evals s ts = Some (map Stored vs) /\ Forall2 denotes us vs).
  Proof.
    eapply yields_bind;
      [apply (yields_each_defined _ stands_for _ (eval s)); auto using read_yields|].
    intros [us|]; [|easy]. destruct (evals s ts) as [k|]; [|easy]. intros Hus. apply yields_give.
    induction Hus as [|u a us k (v & -> & ?) _ (vs & [= ->] & ?)];
      [now exists [] | exists (v :: vs); auto].
  Qed.

  (** The same, where their values are known already. *)
  Lemma read_all_known ts vs :
    evals s ts = Some (map Stored vs) ->
    yields (read_all known ts) (fun us => Forall2 denotes us vs).
  Proof.
    intros E. apply (yields_weaken _ _ _ _ (read_all_yields ts)). intros us (ws & E' & ?).
    replace vs with ws; [easy|]. apply equal_eq. rewrite <- map_stored_equal. apply equal_eq.
    congruence.
  Qed.

  Lemma ask_test_yields g : yields (ask_test known g) (eq (holds s g)).
  Proof.
    induction g as [t|t u|g IH|g IHg h IHh|g IHg h IHh|]; cbn [ask_test holds];
      [..|now apply yields_give].
    - apply (yields_bind _ _ _ _ _ (read_yields t)). intros found ?. apply yields_give.
      now destruct found, (eval s t).
    - apply (yields_bind _ _ _ _ _ (read_yields t)). intros a (v & -> & Ha)%stands_for_value.
      apply (yields_bind _ _ _ _ _ (read_yields u)). intros b (w & -> & Hb)%stands_for_value.
      destruct a, v, b, w; try easy; try now apply yields_give.
      exact (ask_equal_yields _ _ _ _ _ Ha Hb).
    - apply (yields_bind _ _ _ _ _ IH). intros ? <-. now apply yields_give.
    - apply (yields_bind _ _ _ _ _ IHg). intros ? <-.
      destruct (holds s g); [easy | now apply yields_give].
    - apply (yields_bind _ _ _ _ _ IHg). intros ? <-.
      destruct (holds s g); [now apply yields_give | easy].
  Qed.

  Inductive is_place : term -> name -> list point -> Prop :=
  | variable_place x : is_place (Var x) (Var x) []
  | table_place r x a : graph s (Var x) [] = Some a -> is_place (Results r @ Var x) (Results r) [a].

  (** A target that is accepted is a variable, or a table at a variable that is defined. *)
  Lemma locate_yields target :
    yields (locate known target) (fun _ => exists n k, is_place target n k).
  Proof.
    destruct target as [n ts].
    destruct n; try apply yields_refuse; (destruct ts as [|[m us] ts]; try apply yields_refuse).
    { apply yields_give. repeat econstructor. }
    destruct m; try apply yields_refuse. destruct us, ts; try apply yields_refuse.
    apply (yields_weaken _ _ _ _ (read_all_yields _)). intros _ (vs & E & _). cbn in E.
    destruct (graph s (Var x) []) eqn:?; [|easy]. repeat econstructor. eassumption.
  Qed.

  (** A target that certainly delivers holds the result of the call. *)
  Lemma delivers_right target f us vs expected facts :
    is_certain (delivers known target f us expected) facts = true -> are_true W facts ->
    Forall2 denotes us vs ->
    eval s target = option_map Stored (call W f vs) /\ obeys expected (call W f vs).
  Proof.
    intros E Htrue Hus.
    enough (Hyields : yields (delivers known target f us expected)
              (fun ok => ok = true -> eval s target = option_map Stored (call W f vs) /\
                obeys expected (call W f vs))).
    { destruct (Hyields _ _ Htrue E) as (? & ? & ? & _ & ?). auto. }
    apply (yields_bind _ _ _ _ _ (read_yields target)).
    intros content (v & -> & Hv)%stands_for_value.
    apply (yields_bind _ _ _ _ _ (ask_call_yields _ f _ _ Hus)). intros result Hresult.
    apply yields_provided. intros ? Htrue' Hsame. apply yields_give.
    rewrite <- (same_result_right _ _ _ _ _ _ Hsame Htrue' Hv Hresult). eauto using meets_right.
  Qed.
End Reading.
