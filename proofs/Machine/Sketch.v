(** Runs a script on symbols. A picture is what the checker knows of the configuration during one
    call, which may take one frame of its own and must leave all others alone. *)

From Prstv Require Export Machine.Script Checker.Questions.

(** [Returned] is the state that the caller's frame awaits, whichever that is. *)
Inductive whereabouts := At (k : constructor) | Returned | Halted.

(** For each token or slot, [None] if nothing is known, and else what it holds. *)
Definition contents := nat -> option (option symbol).

Definition nothing_known : contents := fun _ => None.

(** [awaits] and [in_slots] are about the call's own frame, which is in use if [has_frame]. *)
Record picture := Picture {
  position_of : whereabouts;
  in_tokens : contents;
  is_flagged : bool;
  has_frame : bool;
  awaits : option constructor;
  in_slots : contents }.

Section Sketch.
  Context `{Setting} `{Machine}.

  Definition recalled (content : option (option symbol)) : cases_of (option symbol) :=
    match content with Some found => give found | None => refuse end.

  Fixpoint peek (now : picture) (p : place) : cases_of (option symbol) :=
    match p with
    | Token x => recalled (in_tokens now x)
    | Slot r => if has_frame now then recalled (in_slots now r) else refuse
    | Constant i => give (Some (symbol_of (constant i)))
    | Inside c k p =>
        if_defined (peek now p) (fun u =>
          fits <- ask_head u c; give (if fits : bool then nth_error (parts_of u c) k else None))
    end.

  Definition peek_all (now : picture) (ps : list place) : cases_of (list symbol) :=
    found <- each_defined (peek now) ps; match found with Some us => give us | None => refuse end.

  Fixpoint ask_question (now : picture) (g : question) : cases_of bool :=
    match g with
    | Present p => found <- peek now p; give (is_defined found)
    | Alike p q =>
        a <- peek now p; b <- peek now q;
        match a, b with Some a, Some b => ask_equal a b | _, _ => give false end
    | Opposite g => truth <- ask_question now g; give (negb truth)
    | Conjunction g h =>
        first <- ask_question now g; if first : bool then ask_question now h else give false
    end.

  Definition moved (to : whereabouts) (now : picture) : picture :=
    Picture to (in_tokens now) (is_flagged now) (has_frame now) (awaits now) (in_slots now).

  Definition loaded (x : nat) (content : option symbol) (now : picture) : picture :=
    Picture (position_of now) (update (in_tokens now) x (Some content)) (is_flagged now)
            (has_frame now) (awaits now) (in_slots now).

  Definition flagged (flag : bool) (now : picture) : picture :=
    Picture (position_of now) (in_tokens now) flag (has_frame now) (awaits now) (in_slots now).

  Definition with_frame (used : bool) (k : option constructor) (saved : contents) now : picture :=
    Picture (position_of now) (in_tokens now) (is_flagged now) used k saved.

  Definition only_if {X} (ok : bool) (x : X) : cases_of X := if ok then give x else refuse.

  Definition is_in (k : constructor) (now : picture) : bool :=
    match position_of now with At own => own == k | _ => false end.

  Fixpoint sketch (p : script) (now : picture) : cases_of picture :=
    match p with
    | Finished => give now
    | Sequence p q => next <- sketch p now; sketch q next
    | Load x source => content <- peek now source; give (loaded x content now)
    | Unload x => give (loaded x None now)
    | Compose x c parts =>
        us <- peek_all now parts; u <- construct c us;
        only_if (can_compose c (map sort_of_symbol us)) (loaded x (Some u) now)
    | Save r source =>
        content <- peek now source;
        only_if (has_frame now)
                (with_frame true (awaits now) (update (in_slots now) r (Some content)) now)
    | Choose g yes no =>
        truth <- ask_question now g; if truth : bool then sketch yes now else sketch no now
    | Raise => give (flagged true now)
    | IfRaised p => if is_flagged now then sketch p (flagged false now) else give now
    | Push => only_if (negb (has_frame now) && can_push) (with_frame true None nothing_known now)
    | Pop => only_if (has_frame now) (with_frame false None nothing_known now)
    | Await k => only_if (has_frame now && is_state k) (with_frame true (Some k) (in_slots now) now)
    | Release => only_if (has_frame now) (with_frame true None (in_slots now) now)
    | Expect k => only_if (is_in k now && has_frame now && (awaits now == Some k)) now
    | Goto k => only_if (is_state k) (moved (At k) now)
    | Return => only_if (negb (has_frame now)) (moved Returned now)
    | Halt => give (moved Halted now)
    end.

  (** * The picture is true *)

  Context (W : world).
  Hypothesis Hconstants : forall i, well (constant i).
  Notation denotes := (denotes W).
  Notation yields := (yields W).

  Definition lists (known : contents) (values : nat -> option value) : Prop :=
    forall x content, known x = Some content -> relate denotes content (values x).

  (** The frames that were in use at the [start] of a call are as they were. *)
  Definition keeps_frames (start c : configuration) : Prop :=
    forall n, n <= top start -> waiting c n = waiting start n /\ slots c n = slots start n.

  (** The picture is true of [c], in a call that began with the configuration [start]. *)
  Record depicts (start : configuration) (now : picture) (c : configuration) : Prop := {
    depicts_control :
      control c = match position_of now with
                  | At k => Some k | Returned => waiting start (top start) | Halted => None
                  end;
    depicts_tokens : lists (in_tokens now) (tokens c);
    depicts_flag : raised c = is_flagged now;
    depicts_top : top c = if has_frame now then S (top start) else top start;
    depicts_awaits : forall k, awaits now = Some k -> waiting c (S (top start)) = Some k;
    depicts_slots : lists (in_slots now) (slots c (S (top start)));
    depicts_below : keeps_frames start c }.

  Lemma lists_update known values x content v :
    lists known values -> relate denotes content v ->
    lists (update known x (Some content)) (update values x v).
  Proof.
    intros Hknown Hv y found. unfold update. destruct (x == y); [now intros [= <-] | apply Hknown].
  Qed.

  Lemma lists_nothing values : lists nothing_known values.
  Proof. discriminate. Qed.

  Lemma yields_only_if {X} ok (x : X) (P : X -> Prop) :
    (ok = true -> P x) -> yields (only_if ok x) P.
  Proof. destruct ok; intros HP; [apply yields_give, HP; reflexivity | apply yields_refuse]. Qed.

  Section Peeking.
    Context {start now c} (Hnow : depicts start now c).

    Lemma recalled_yields known values x :
      lists known values -> yields (recalled (known x)) (fun u => relate denotes u (values x)).
    Proof.
      intros Hknown. destruct (known x) eqn:E; [apply yields_give, Hknown, E | apply yields_refuse].
    Qed.

    Lemma peek_yields p : yields (peek now p) (fun u => relate denotes u (look c p)).
    Proof.
      induction p as [x|r|i|h k p IH]; cbn [peek look].
      - apply recalled_yields, Hnow.
      - rewrite (depicts_top _ _ _ Hnow).
        destruct (has_frame now); [apply recalled_yields, Hnow | apply yields_refuse].
      - apply yields_give, denotes_symbol_of, Hconstants.
      - apply (yields_if_defined _ denotes); [exact IH|]. intros u v Hu.
        apply (yields_bind _ _ _ _ _ (ask_head_yields _ _ _ h Hu)). intros ? <-.
        apply yields_give. rewrite field_eq.
        destruct (equal_spec (head v) h) as [<-|]; [|exact I].
        apply denotes_nth, parts_of_denote, Hu.
    Qed.

    Lemma peek_all_yields ps :
      yields (peek_all now ps)
             (fun us => exists vs, all_defined (look c) ps = Some vs /\ Forall2 denotes us vs).
    Proof.
      eapply yields_bind.
      { apply (yields_each_defined _ denotes _ (look c)). intros p _. apply peek_yields. }
      intros [us|] Hus; [|apply yields_refuse]. apply yields_give.
      destruct (all_defined (look c) ps) as [vs|]; [now exists vs | destruct Hus].
    Qed.

    Lemma ask_question_yields g : yields (ask_question now g) (eq (answer c g)).
    Proof.
      induction g as [p|p q|g IH|g IHg h IHh]; cbn [ask_question answer].
      - apply (yields_bind _ _ _ _ _ (peek_yields p)). intros found Hfound. apply yields_give.
        destruct found, (look c p); reflexivity || destruct Hfound.
      - apply (yields_bind _ _ _ _ _ (peek_yields p)). intros a Ha.
        apply (yields_bind _ _ _ _ _ (peek_yields q)). intros b Hb.
        destruct a, (look c p), b, (look c q); try contradiction; try now apply yields_give.
        exact (ask_equal_yields _ _ _ _ _ Ha Hb).
      - apply (yields_bind _ _ _ _ _ IH). intros ? <-. now apply yields_give.
      - apply (yields_bind _ _ _ _ _ IHg). intros ? <-.
        destruct (answer c g); [exact IHh | now apply yields_give].
    Qed.

    Lemma depicts_loaded x content v :
      relate denotes content v -> depicts start (loaded x content now) (with_token x v c).
    Proof. intros Hv. split; try apply Hnow. apply lists_update; [apply Hnow | exact Hv]. Qed.

    Lemma depicts_flagged flag : depicts start (flagged flag now) (with_raised flag c).
    Proof. split; try apply Hnow. reflexivity. Qed.

    Hypothesis Hframe : has_frame now = true.

    Lemma own_frame : top c = S (top start).
    Proof. now rewrite (depicts_top _ _ _ Hnow), Hframe. Qed.

    Lemma depicts_waiting k :
      depicts start (with_frame true k (in_slots now) now) (with_waiting k c).
    Proof.
      split; try apply Hnow; unfold with_waiting, update; rewrite own_frame.
      - reflexivity.
      - cbn. now rewrite equal_refl.
      - intros n Hn. cbn. rewrite equal_neq by lia. now apply Hnow.
    Qed.

    Lemma depicts_saved r content v :
      relate denotes content v ->
      depicts start (with_frame true (awaits now) (update (in_slots now) r (Some content)) now)
              (with_slot r v c).
    Proof.
      intros Hv. split; try apply Hnow; unfold with_slot; rewrite own_frame.
      - reflexivity.
      - cbn. unfold update at 2. rewrite equal_refl. apply lists_update; [apply Hnow | exact Hv].
      - intros n Hn. cbn. unfold update at 1. rewrite equal_neq by lia. now apply Hnow.
    Qed.
  End Peeking.

  Theorem sketch_yields start p : forall now c,
    depicts start now c ->
    yields (sketch p now) (fun next => exists c', perform p c = Some c' /\ depicts start next c').
  Proof.
    induction p as [|p IHp q IHq|x source|x|x h parts|r source|g yes IHyes no IHno| |p IH
                    | | |k| |k|k| |];
      intros now c Hnow; cbn [sketch perform]; pose proof (depicts_top _ _ _ Hnow) as Htop.
    - apply yields_give. eauto.
    - apply (yields_bind _ _ _ _ _ (IHp _ _ Hnow)). intros next (c' & -> & Hnext). now apply IHq.
    - apply (yields_bind _ _ _ _ _ (peek_yields Hnow source)). intros content Hcontent.
      apply yields_give. eauto using depicts_loaded.
    - apply yields_give. eexists. split; [reflexivity | now apply depicts_loaded].
    - apply (yields_bind _ _ _ _ _ (peek_all_yields Hnow parts)). intros us (vs & -> & Hus).
      apply (yields_bind _ _ _ _ _ (construct_yields _ h _ _ Hus)). intros u Hu.
      destruct (values_of _ _ _ Hus) as (_ & -> & _). apply yields_only_if. intros ->.
      eexists. split; [reflexivity | now apply depicts_loaded].
    - apply (yields_bind _ _ _ _ _ (peek_yields Hnow source)). intros content Hcontent.
      apply yields_only_if. eauto using depicts_saved.
    - apply (yields_bind _ _ _ _ _ (ask_question_yields Hnow g)). intros ? <-.
      destruct (answer c g); auto.
    - apply yields_give. eauto using depicts_flagged.
    - rewrite (depicts_flag _ _ _ Hnow).
      destruct (is_flagged now); [now apply IH, depicts_flagged | apply yields_give; eauto].
    - apply yields_only_if. intros [Hfree%negb_true_iff ->]%andb_true_iff. rewrite Htop, Hfree.
      eexists. split; [reflexivity|]. split; try apply Hnow; [reflexivity | discriminate..].
    - apply yields_only_if. intros Hframe. rewrite Htop, Hframe.
      eexists. split; [reflexivity|]. split; try apply Hnow; [reflexivity | discriminate..].
    - apply yields_only_if. intros [Hframe ->]%andb_true_iff. eauto using depicts_waiting.
    - apply yields_only_if. eauto using depicts_waiting.
    - apply yields_only_if. intros [[Hin Hframe]%andb_true_iff Hawaits%equal_eq]%andb_true_iff.
      rewrite Htop, Hframe, (depicts_awaits _ _ _ Hnow _ Hawaits), (depicts_control _ _ _ Hnow).
      unfold is_in in Hin. destruct (position_of now); try discriminate.
      apply equal_eq in Hin as ->. rewrite equal_refl. cbn. eauto.
    - apply yields_only_if. intros ->. eexists. split; [reflexivity|].
      split; try apply Hnow. reflexivity.
    - apply yields_only_if. intros Hfree%negb_true_iff. eexists. split; [reflexivity|].
      split; try apply Hnow. cbn. rewrite Htop, Hfree. now apply Hnow.
    - apply yields_give. eexists. split; [reflexivity|]. split; try apply Hnow. reflexivity.
  Qed.
End Sketch.
