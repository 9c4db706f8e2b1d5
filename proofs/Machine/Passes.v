(** The code of a script does to the structure what the script does to a configuration. *)

From Prstv Require Export Machine.Script Pieces.Build.

(** The identifiers that hold a configuration. *)
Definition of_machine (n : name) : bool :=
  match n with
  | Var _ | Results _ | Rejected | State | Frame | Resume | Bit _ => true
  | _ => false
  end.

(** The term [c(c(…c(first)))]. *)
Definition stacked (c : constructor) (first : value) (n : nat) : value :=
  Nat.iter n (fun v => Node c [v]) first.
Arguments stacked : simpl never.

Lemma stacked_next c first n : stacked c first (S n) = Node c [stacked c first n].
Proof. reflexivity. Qed.

Lemma stacked_equal c first m n :
  ([Stored (stacked c first m)] == [Stored (stacked c first n)]) = (m == n).
Proof.
  assert (Hweight : forall i, weight (stacked c first i) = i + weight first).
  { induction i as [|i IH]; [reflexivity|]. rewrite stacked_next.
    change (S (weight (stacked c first i) + 0) = S i + weight first). lia. }
  destruct (equal_spec m n) as [<-|Hdiffer]; [apply equal_refl|]. apply equal_neq.
  intros [= E%(f_equal weight)]. rewrite !Hweight in E. lia.
Qed.

Section Passes.
  Context `{Setting} `{Machine}.

  (** Moves the token [n] from the node of v to that of c(v), which is made if it is new. *)
  Definition climb (c : constructor) (n : name) : code :=
    Branch (Neg (Has (Cons c @ n))) (Built ↑ ;; create c Built [token n]) Idle ;; n ::= Cons c @ n.

  Lemma wp_climb c n v (Q : state -> Prop) s :
    Store nothing_exempt s -> graph s n [] = Some (Stored v) -> in_store n = false ->
    In c the_algebra -> fields c = [sort_of v] ->
    (forall t, Store nothing_exempt t ->
       (forall m k, in_store m = false -> graph t m k = graph s m k) ->
       Q (set n [] (Some (Stored (Node c [v]))) t)) ->
    wp no_deletion (climb c n) Q s.
  Proof.
    intros Hstore Hn Hfree Hc Hfields HQ. apply wp_closed. intros Hs.
    pose proof (token_alive _ _ _ Hs Hn) as Hv.
    assert (Hlast : forall t, Store nothing_exempt t -> alive t (Stored (Node c [v])) = true ->
              (forall m k, in_store m = false -> graph t m k = graph s m k) ->
              wp no_deletion (n ::= Cons c @ n) Q t).
    { intros t Ht Halive Hsame. eapply wp_assign; [reflexivity | | exact (HQ t Ht Hsame)].
      cbn. rewrite (Hsame n), Hn by exact Hfree. pose proof (store_constructor Ht c [v]) as Habove.
      now rewrite Halive in Habove. }
    pose proof (store_constructor Hstore c [v]) as Habove. cbn [map] in Habove.
    destruct (alive s (Stored (Node c [v]))) eqn:Hnew; step; [step; now apply Hlast|].
    step. apply wp_closed. intros Hcleared.
    apply (wp_create [v]); [destruct n; discriminate || solve_known | exact Hnew | reflexivity
                            | exact Habove | reflexivity |].
    apply Hlast; [|solve_known | now intros []].
    apply (store_created nothing_exempt (Node c [v]) _ Hcleared Hstore); [|exact Hnew|].
    - constructor; [exact Hc | now rewrite Hfields |]. constructor; [|constructor].
      exact (store_well Hstore _ Hv).
    - intros u [<-|[]]. exact Hv.
  Qed.

  (** * The code *)

  Fixpoint term_of_place (p : place) : term :=
    match p with
    | Token x => Var x
    | Slot r => Results r @ Frame
    | Constant i => literal (constant i)
    | Inside c k p => Inv c k @ term_of_place p
    end.

  Fixpoint test_of_question (g : question) : test :=
    match g with
    | Present p => Has (term_of_place p)
    | Alike p q => Equals (term_of_place p) (term_of_place q)
    | Opposite g => Neg (test_of_question g)
    | Conjunction g h => Both (test_of_question g) (test_of_question h)
    end.

  Fixpoint code_of_script (p : script) : code :=
    match p with
    | Finished | Expect _ => Idle
    | Sequence p q => code_of_script p ;; code_of_script q
    | Load x source => Var x ::= term_of_place source
    | Unload x => Var x ↑
    | Compose x c parts => build (Var x) c (map term_of_place parts)
    | Save r source => Results r @ Frame ::= term_of_place source
    | Choose g yes no => Branch (test_of_question g) (code_of_script yes) (code_of_script no)
    | Raise => Rejected ::= Newest
    | IfRaised p => Branch (Has Rejected) (Rejected ↑ ;; code_of_script p) Idle
    | Push => climb next_frame Frame
    | Pop => Frame ::= Inv next_frame 0 @ Frame
    | Await k => Resume @ Frame ::= Cons k
    | Release => Resume @ Frame ↑
    | Goto k => State ::= Cons k
    | Return => State ::= Resume @ Frame
    | Halt => State ↑
    end.

  Fixpoint code_of_dispatch (tree : dispatch) : code :=
    match tree with
    | Plain p => code_of_script p
    | Unwind k body =>
        Loop (Equals (Resume @ Frame) (Cons k)) [Resume] (code_of_script (unwinding k body)) ;;
        code_of_script Return
    | ByToken k yes no =>
        Branch (Equals State (Cons k)) (code_of_dispatch yes) (code_of_dispatch no)
    | ByBit b yes no => Branch (Has (Bit b @ State)) (code_of_dispatch yes) (code_of_dispatch no)
    end.

  (** * The structure of a configuration *)

  Notation frame n := (Stored (stacked next_frame bottom n)).

  Definition state_node (k : constructor) : point := Stored (Node k []).

  (** The machine's identifiers in [s] hold the configuration [c]. *)
  Record Mirrors (c : configuration) (s : state) : Prop := {
    mirrors_control : graph s State [] = option_map state_node (control c);
    mirrors_tokens : forall x, graph s (Var x) [] = option_map Stored (tokens c x);
    mirrors_flag : is_defined (graph s Rejected []) = raised c;
    mirrors_top : graph s Frame [] = Some (frame (top c));
    mirrors_waiting : forall n, graph s Resume [frame n] = option_map state_node (waiting c n);
    mirrors_slots : forall n r, graph s (Results r) [frame n] = option_map Stored (slots c n r);
    mirrors_bits : forall b k, is_defined (graph s (Bit b) [state_node k]) = member (b, k) bits }.

  Lemma mirrors_same c s t :
    Mirrors c s -> (forall n k, of_machine n = true -> graph t n k = graph s n k) -> Mirrors c t.
  Proof. intros Hs Hsame. split; intros; rewrite Hsame by reflexivity; apply Hs. Qed.

  Lemma mirrors_spend c n b s : Mirrors c s -> Mirrors c (spend n b s).
  Proof. intros Hs. now apply (mirrors_same c s). Qed.

  Hypothesis Hbottom : In bottom literals.

  Lemma constant_is_literal i : In (constant i) literals.
  Proof. unfold constant. destruct (nth_in_or_default i literals bottom) as [| ->]; assumption. Qed.

  Section OneState.
    Context {c s} (Hclosed : closed s) (Hstore : Store nothing_exempt s) (Hs : Mirrors c s).

    Lemma eval_place p : eval s (term_of_place p) = option_map Stored (look c p).
    Proof.
      induction p as [x|r|i|h k p IH]; cbn [term_of_place look].
      - apply Hs.
      - cbn. rewrite (mirrors_top _ _ Hs). apply Hs.
      - apply (store_literal Hstore), constant_is_literal.
      - cbn [eval all_defined]. rewrite IH. destruct (look c p) as [v|]; [|reflexivity].
        apply (store_inverse Hstore), (eval_alive _ _ _ Hclosed IH).
    Qed.

    Lemma evals_places ps : forall vs,
      all_defined (look c) ps = Some vs -> evals s (map term_of_place ps) = Some (map Stored vs).
    Proof.
      induction ps as [|p ps IH]; intros vs; cbn; [now intros [= <-]|]. rewrite eval_place.
      destruct (look c p), (all_defined (look c) ps); try discriminate.
      intros [= <-]. cbn. now rewrite (IH _ eq_refl).
    Qed.

    Lemma holds_question g : holds s (test_of_question g) = answer c g.
    Proof.
      induction g as [p|p q|g IH|g IHg h IHh]; cbn; rewrite ?eval_place; try congruence.
      - now destruct (look c p).
      - now destruct (look c p), (look c q).
    Qed.

    Lemma holds_is_state t own k :
      eval s t = option_map state_node own -> holds s (Equals t (Cons k)) = (own == Some k).
    Proof.
      intros E. cbn [holds]. rewrite E. destruct own as [own|]; [|reflexivity].
      apply (eval_alive _ _ _ Hclosed) in E. cbn [option_map token eval all_defined].
      pose proof (store_constructor Hstore k []) as Hk. cbn [map] in Hk. rewrite Hk.
      unfold state_node in *. destruct (equal_spec (Some own) (Some k)) as [[= ->]|Hother].
      - rewrite E. apply equal_refl.
      - destruct (alive s (Stored (Node k []))); [apply equal_neq; congruence | reflexivity].
    Qed.

    Lemma eval_resume : eval s (Resume @ Frame) = option_map state_node (waiting c (top c)).
    Proof. cbn. rewrite (mirrors_top _ _ Hs). apply Hs. Qed.

    Lemma evals_frame : evals s [token Frame] = Some [frame (top c)].
    Proof. cbn. now rewrite (mirrors_top _ _ Hs). Qed.

    Lemma eval_state k : is_state k = true -> eval s (Cons k) = Some (state_node k).
    Proof. intros Hk%member_iff. exact (store_literal Hstore _ Hk). Qed.
  End OneState.

  Section Changes.
    Context {c s} (Hs : Mirrors c s).

    Lemma mirrors_with_token x v :
      Mirrors (with_token x v c) (set (Var x) [] (option_map Stored v) s).
    Proof.
      split; try apply Hs. intros y. cbn. unfold update.
      destruct (x == y); [reflexivity | apply Hs].
    Qed.

    Lemma mirrors_with_control k :
      Mirrors (with_control k c) (set State [] (option_map state_node k) s).
    Proof. split; try apply Hs. reflexivity. Qed.

    Lemma mirrors_with_raised a : Mirrors (with_raised (is_defined a) c) (set Rejected [] a s).
    Proof. split; try apply Hs. reflexivity. Qed.

    Lemma mirrors_with_top n : Mirrors (with_top n c) (set Frame [] (Some (frame n)) s).
    Proof. split; try apply Hs. reflexivity. Qed.

    Lemma mirrors_with_waiting k :
      Mirrors (with_waiting k c) (set Resume [frame (top c)] (option_map state_node k) s).
    Proof.
      split; try apply Hs. intros n. rewrite graph_set, stacked_equal, equal_refl. cbn.
      unfold update. destruct (top c == n); [reflexivity | apply Hs].
    Qed.

    Lemma mirrors_with_slot r v :
      Mirrors (with_slot r v c) (set (Results r) [frame (top c)] (option_map Stored v) s).
    Proof.
      split; try apply Hs. intros n q. rewrite graph_set, stacked_equal.
      change (Results r == Results q) with (r == q). cbn. unfold update.
      destruct (equal_spec (top c) n) as [<-|], (r == q); reflexivity || apply Hs.
    Qed.
  End Changes.

  (** * Scripts *)

  (** The store is intact too. *)
  Definition Embodies (c : configuration) (s : state) : Prop :=
    Store nothing_exempt s /\ Mirrors c s.

  Lemma places_avoid_built ps : existsb (mentions (same_name Built)) (map term_of_place ps) = false.
  Proof.
    induction ps as [|p ps IH]; [reflexivity|]. cbn [map existsb]. rewrite IH, orb_false_r.
    induction p as [x|r|i|h k p IHp]; try reflexivity.
    - cbn [term_of_place]. now destruct (constant i) as [h [|]].
    - cbn [term_of_place mentions existsb]. now rewrite IHp.
  Qed.

  Lemma wp_compose x h parts vs c s :
    closed s -> Embodies c s -> all_defined (look c) parts = Some vs ->
    can_compose h (map sort_of vs) = true ->
    wp no_deletion (code_of_script (Compose x h parts))
       (Embodies (with_token x (Some (Node h vs)) c)) s.
  Proof.
    intros Hclosed [Hstore Hs] Hvs%(evals_places Hclosed Hstore Hs).
    intros [[Hsome Hh%member_iff]%andb_true_iff Hsorts%equal_eq]%andb_true_iff.
    apply (wp_build nothing_exempt vs []);
      [exact Hstore | reflexivity | reflexivity | exact Hvs | apply places_avoid_built |..].
    - constructor; [exact Hh | exact Hsorts |]. apply Forall_forall. intros v Hv.
      apply (store_well Hstore), (evals_alive _ _ _ _ Hclosed Hvs), in_map, Hv.
    - intros ->. discriminate.
    - intros t Ht. split; [exact Ht|].
      apply (fun Hc => mirrors_with_token Hc x (Some (Node h vs))). split; apply Hs.
  Qed.

  Lemma wp_push c s :
    Embodies c s -> can_push = true ->
    wp no_deletion (code_of_script Push) (Embodies (with_top (S (top c)) c)) s.
  Proof.
    intros [Hstore Hs] [Hnext%member_iff Hsort%equal_eq]%andb_true_iff.
    apply (wp_climb _ _ _ _ _ Hstore (mirrors_top _ _ Hs) eq_refl Hnext).
    - destruct (top c); [cbn; now rewrite <- Hsort | reflexivity].
    - intros t Ht Hsame. split; [exact Ht|].
      apply (fun Hc => mirrors_with_top Hc (S (top c))), (mirrors_same _ _ _ Hs).
      intros n k Hn. apply Hsame. now destruct n.
  Qed.

  Theorem wp_script p : forall c later s,
    perform p c = Some later -> Embodies c s ->
    wp no_deletion (code_of_script p) (Embodies later) s.
  Proof.
    induction p as [|p IHp q IHq|x source|x|x h parts|r source|g yes IHyes no IHno| |p IH
                    | | |k| |k|k| |];
      intros c later s E Hall; pose proof Hall as [Hstore Hs]; cbn [perform] in E;
      apply wp_closed; intros Hclosed.
    - injection E as <-. now apply wp_idle.
    - destruct (perform p c) as [middle|] eqn:Hp; [|discriminate].
      eapply wp_then, wp_weaken; [exact (IHp _ _ _ Hp Hall) | eauto].
    - injection E as <-. eapply wp_assign; [reflexivity | apply (eval_place Hclosed Hstore Hs) |].
      split; [exact Hstore | now apply mirrors_with_token].
    - injection E as <-. eapply wp_contract; [reflexivity | reflexivity |].
      split; [exact Hstore|].
      apply mirrors_spend, (mirrors_with_token Hs x None).
    - destruct (all_defined (look c) parts) as [vs|] eqn:Hvs; [|discriminate].
      destruct (can_compose h _) eqn:Hcan; [|discriminate]. injection E as <-. now apply wp_compose.
    - injection E as <-.
      eapply wp_assign; [exact (evals_frame Hs) | apply (eval_place Hclosed Hstore Hs) |].
      split; [exact Hstore | now apply mirrors_with_slot].
    - apply (wp_branch _ _ _ _ _ _ _ (holds_question Hclosed Hstore Hs g)).
      destruct (answer c g); eauto.
    - injection E as <-. eapply wp_assign; [reflexivity | reflexivity |]. split; [assumption|].
      rewrite <- (store_newest Hstore); [now apply mirrors_with_raised|].
      intros Hnone. now rewrite Hnone in Hbottom.
    - apply wp_branch with (b := raised c); [apply Hs|]. destruct (raised c).
      + eapply wp_then, wp_contract; [reflexivity | reflexivity |]. apply (IH _ _ _ E).
        split; [exact Hstore|].
        apply mirrors_spend, (mirrors_with_raised Hs None).
      + injection E as <-. now apply wp_idle.
    - destruct can_push eqn:Hcan; [|discriminate]. injection E as <-. now apply wp_push.
    - pose proof (mirrors_top _ _ Hs) as Htop. destruct (top c) as [|n]; [discriminate|].
      injection E as <-. apply wp_assign with (k := []) (b := Some (frame n)); [reflexivity | |].
      + cbn. rewrite Htop.
        now rewrite (store_inverse Hstore) by apply (token_alive _ _ _ Hclosed Htop).
      + split; [exact Hstore | now apply mirrors_with_top].
    - destruct (is_state k) eqn:Hk; [|discriminate]. injection E as <-.
      eapply wp_assign; [exact (evals_frame Hs) | exact (eval_state Hstore k Hk) |].
      split; [exact Hstore | exact (mirrors_with_waiting Hs (Some k))].
    - injection E as <-. eapply wp_contract; [exact (evals_frame Hs) | reflexivity |].
      split; [exact Hstore|].
      apply mirrors_spend, (mirrors_with_waiting Hs None).
    - destruct (_ && _); [|discriminate]. injection E as <-. now apply wp_idle.
    - destruct (is_state k) eqn:Hk; [|discriminate]. injection E as <-.
      eapply wp_assign; [reflexivity | exact (eval_state Hstore k Hk) |].
      split; [exact Hstore | exact (mirrors_with_control Hs (Some k))].
    - injection E as <-. eapply wp_assign; [reflexivity | exact (eval_resume Hs) |].
      split; [exact Hstore | now apply mirrors_with_control].
    - injection E as <-. eapply wp_contract; [reflexivity | reflexivity |].
      split; [exact Hstore|].
      apply mirrors_spend, (mirrors_with_control Hs None).
  Qed.
End Passes.
