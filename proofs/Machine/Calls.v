(** The checker follows a routine from state to state, and holds each of its cases to the
    equations. If it accepts every routine, each call returns the value that the equations give,
    within a number of passes that depends only on how deep the calls nest. *)

From Prstv Require Export Machine.Routines.

Section Calls.
  Context `{Setting} `{Machine} (D : definitions) (routines : list routine).

  Definition signature_of (r : routine) : signature := Signature (value_sort r) false.

  (** All that is left of a picture when a call has returned [u] to the state [k]. *)
  Definition resumed (k : constructor) (u : symbol) (now : picture) : picture :=
    Picture (At k) (update nothing_known result (Some (Some u))) false true (Some k) (in_slots now).

  Definition follower := constructor -> picture -> cases_of (option symbol).

  (** A routine that has no frame in use ends with the call. *)
  Definition follow_call (go_on : follower) (r : routine) (now : picture) :=
    us <- peek_all now (map Token (takes r));
    provided (fun _ => map sort_of_symbol us == argument_sorts r)
      (returned <- outcome (Function (computed_function r)) us (signature_of r);
       match returned, has_frame now, awaits now with
       | Some u, true, Some k => go_on k (resumed k u now)
       | Some _, true, None => refuse
       | _, _, _ => give returned
       end).

  Definition follow_on (go_on : follower) (now : picture) : cases_of (option symbol) :=
    match position_of now with
    | At k =>
        match find (fun r => entry_state r == k) routines with
        | Some r => follow_call go_on r now
        | None => go_on k now
        end
    | Returned => u <- peek now (Token result); only_if (is_defined u && negb (has_frame now)) u
    | Halted => u <- peek now (Token result); only_if (negb (is_defined u)) u
    end.

  (** The value of the call that is in the state [k], if it takes at most [fuel] more passes of
      its own. *)
  Fixpoint follow (fuel : nat) (k : constructor) (now : picture) : cases_of (option symbol) :=
    match fuel with
    | 0 => refuse
    | S fuel =>
        next <- sketch (script_in states k) now;
        if is_flagged next then refuse else follow_on (follow fuel) next
    end.

  Fixpoint unknowns_from (i : nat) (sorts : list sort) : list symbol :=
    match sorts with [] => [] | s :: rest => Unknown i s :: unknowns_from (S i) rest end.

  Fixpoint holding (xs : list nat) (us : list symbol) : contents :=
    match xs, us with
    | x :: xs, u :: us => update (holding xs us) x (Some (Some u))
    | _, _ => nothing_known
    end.

  Definition on_entry (r : routine) (position : whereabouts) : picture :=
    Picture position (holding (takes r) (unknowns_from 0 (argument_sorts r))) false false None
            nothing_known.

  (** Whether each case of [m] gives what the equations of the routine give. *)
  Definition agrees (r : routine) (m : cases_of (option symbol)) : bool :=
    is_certain
      (found <- m;
       expected <- unfold_routine D routines (computed_function r)
                     (unknowns_from 0 (argument_sorts r));
       provided (same_result found expected) (give (meets (signature_of r) found))) [].

  Definition routine_is_right (fuel : nat) (r : routine) : bool :=
    agrees r (follow fuel (entry_state r) (on_entry r (At (entry_state r)))).

  (** * What a call does *)

  (** The call that began with [start] has returned [v]. *)
  Record has_returned (start : configuration) (v : value) (c : configuration) : Prop := {
    returned_control : control c = waiting start (top start);
    returned_value : tokens c result = Some v;
    returned_calm : raised c = false;
    returned_top : top c = top start;
    returned_below : keeps_frames start c }.

  (** From [c], the call returns its value [within] so many passes. If it has none, then the
      machine gives no result for [patience] passes. *)
  Definition leads_to (within patience : nat) (start c : configuration) (v : option value) : Prop :=
    match v with
    | Some v => exists n later, n <= within /\ after_passes n c = Some later /\
                                has_returned start v later
    | None => fruitless patience c
    end.

  Lemma leads_after m within patience within' patience' start c middle v :
    after_passes m c = Some middle -> leads_to within patience start middle v ->
    m + within <= within' -> patience' <= m + patience -> leads_to within' patience' start c v.
  Proof.
    intros Hm Hleads Hwithin Hpatience. destruct v as [v|].
    - destruct Hleads as (n & later & Hn & E & Hreturned). exists (m + n), later.
      rewrite after_passes_add, Hm. split; [lia | now split].
    - apply (fruitless_sooner _ _ _ Hpatience). unfold fruitless. now rewrite after_passes_add, Hm.
  Qed.

  (** The tokens of [c] hold the arguments [vs] for the routine. *)
  Record has_arguments (r : routine) (vs : list value) (c : configuration) : Prop := {
    arguments_calm : raised c = false;
    arguments_held : all_defined (tokens c) (takes r) = Some vs;
    arguments_sorted : Forall2 (has_sort the_algebra) vs (argument_sorts r) }.

  Definition calls_are_right (within depth : nat) : Prop :=
    forall r vs c, In r routines -> control c = Some (entry_state r) -> has_arguments r vs c ->
      let v := computed D routines depth (computed_function r) vs in
      obeys (signature_of r) v /\ leads_to within depth c c v.

  Hypothesis Hconstants : forall i, well (constant i).

  Section OneDepth.
    Context (within depth : nat) (unknowns : nat -> value) (start : configuration).
    Hypothesis Hcalls : calls_are_right within depth.
    Let W := world_at D routines depth unknowns.

    Definition foretells (m : cases_of (option symbol)) (passes patience : nat) c : Prop :=
      yields W m (fun u => exists v, relate (denotes W) u v /\ leads_to passes patience start c v).

    Definition follows_rightly (go_on : follower) (passes : nat) : Prop :=
      forall k now c, position_of now = At k -> depicts W start now c ->
        foretells (go_on k now) passes (S depth) c.

    Lemma foretells_after n m passes patience passes' patience' c middle :
      after_passes n c = Some middle -> foretells m passes patience middle ->
      n + passes <= passes' -> patience' <= n + patience -> foretells m passes' patience' c.
    Proof.
      intros Hn Hm Hpasses Hpatience. apply (yields_weaken _ _ _ _ Hm). intros u (v & Hu & Hv).
      exists v. split; [exact Hu | now apply (leads_after _ _ _ _ _ _ _ _ _ Hn Hv)].
    Qed.

    Lemma keeps_frames_through c later :
      keeps_frames start c -> keeps_frames c later -> top start <= top c ->
      keeps_frames start later.
    Proof.
      intros Hfirst Hsecond Htop n Hn. destruct (Hsecond n) as [-> ->]; [lia | now apply Hfirst].
    Qed.

    Lemma depicts_resumed now c k u v later :
      depicts W start now c -> has_frame now = true -> awaits now = Some k -> denotes W u v ->
      has_returned c v later -> depicts W start (resumed k u now) later.
    Proof.
      intros Hnow Hframe Hk Hu [Hcontrol Hvalue Hcalm Htop Hbelow].
      pose proof (own_frame W Hnow Hframe) as Hown.
      pose proof (depicts_awaits _ _ _ _ Hnow _ Hk) as Hawaits.
      destruct (Hbelow (S (top start))) as [Hwaiting Hslots]; [lia|]. split; cbn; try congruence.
      - intros x content. unfold update. destruct (equal_spec result x) as [<-|]; [|discriminate].
        intros [= <-]. now rewrite Hvalue.
      - rewrite Hslots. apply Hnow.
      - apply (keeps_frames_through c); [apply Hnow | exact Hbelow | lia].
    Qed.

    Lemma tail_call_returned now c v later :
      depicts W start now c -> has_frame now = false -> has_returned c v later ->
      has_returned start v later.
    Proof.
      intros Hnow Hframe [Hcontrol Hvalue Hcalm Htop Hbelow].
      pose proof (depicts_top _ _ _ _ Hnow) as Hsame. rewrite Hframe in Hsame.
      split; try congruence.
      - rewrite Hcontrol, Hsame. now apply Hnow.
      - apply (keeps_frames_through c); [apply Hnow | exact Hbelow | lia].
    Qed.

    Lemma denoted_sorts us vs :
      Forall2 (denotes W) us vs -> Forall2 (has_sort the_algebra) vs (map sort_of_symbol us).
    Proof. induction 1 as [|u v us vs Hu _ IH]; constructor; [apply Hu | exact IH]. Qed.

    Lemma follow_call_right go_on passes r now c :
      follows_rightly go_on passes -> In r routines -> control c = Some (entry_state r) ->
      raised c = false -> depicts W start now c ->
      foretells (follow_call go_on r now) (within + passes) depth c.
    Proof.
      intros Hgo Hr Hcontrol Hcalm Hnow.
      apply (yields_bind _ _ _ _ _ (peek_all_yields W Hconstants Hnow _)).
      intros us (vs & Hvs & Hus). rewrite all_defined_of_map in Hvs.
      apply yields_provided. intros _ _ Hsorts%equal_eq.
      destruct (Hcalls r vs c Hr Hcontrol) as [Hobeys Hleads].
      { split; [exact Hcalm | exact Hvs | rewrite <- Hsorts; now apply denoted_sorts]. }
      apply (yields_bind _ _ _ _ _ (outcome_yields W (Function _) _ _ _ Hus Hobeys)).
      cbn [call W world_at]. clear Hobeys.
      destruct (computed D routines depth _ vs) as [v|]; intros [u|] Hu; try contradiction.
      2: { apply yields_give. now exists None. }
      destruct Hleads as (n & later & Hn & Hlater & Hreturned). destruct (has_frame now) eqn:Hframe.
      - destruct (awaits now) as [k|] eqn:Hk; [|apply yields_refuse].
        apply (foretells_after n _ passes (S depth) _ _ _ _ Hlater); [|lia..].
        apply Hgo; [reflexivity | now apply (depicts_resumed now c k u v)].
      - apply yields_give. exists (Some v). split; [exact Hu|]. exists n, later.
        split; [lia|]. split; [exact Hlater | now apply (tail_call_returned now c)].
    Qed.

    Lemma follow_on_right go_on passes now c :
      follows_rightly go_on passes -> raised c = false -> depicts W start now c ->
      foretells (follow_on go_on now) (within + passes) depth c.
    Proof.
      intros Hgo Hcalm Hnow. pose proof (depicts_control _ _ _ _ Hnow) as Hcontrol.
      pose proof (peek_yields W Hconstants Hnow (Token result)) as Hresult. cbn [look] in Hresult.
      unfold follow_on. destruct (position_of now) as [k| |] eqn:Hposition.
      - destruct (find _ routines) as [r|] eqn:E.
        + apply find_some in E as [Hr <-%equal_eq]. now apply follow_call_right.
        + apply (foretells_after 0 _ passes (S depth) _ _ c c eq_refl); [now apply Hgo | lia..].
      - apply (yields_bind _ _ _ _ _ Hresult). intros u Hu. apply yields_only_if.
        intros [Hdefined Hframe%negb_true_iff]%andb_true_iff. destruct u as [u|]; [|discriminate].
        destruct (tokens c result) as [v|] eqn:Hv; [|contradiction].
        exists (Some v). split; [exact Hu|]. exists 0, c. split; [lia|]. split; [reflexivity|].
        split; try assumption; [|apply Hnow]. now rewrite (depicts_top _ _ _ _ Hnow), Hframe.
      - apply (yields_bind _ _ _ _ _ Hresult).
        intros [u|] Hu; apply yields_only_if; [discriminate|].
        intros _. destruct (tokens c result) eqn:Hv; [contradiction|].
        exists None. split; [exact I|]. exists c. split; [now apply after_halting | auto].
    Qed.

    Lemma follow_right fuel : follows_rightly (follow fuel) (fuel * S within).
    Proof.
      induction fuel as [|fuel IH]; intros k now c Hposition Hnow; [apply yields_refuse|].
      apply (yields_bind _ _ _ _ _ (sketch_yields W Hconstants _ _ _ _ Hnow)).
      intros next (middle & Hpass & Hnext). pose proof (depicts_flag _ _ _ _ Hnext) as Hcalm.
      destruct (is_flagged next); [apply yields_refuse|].
      apply (foretells_after 1 _ (within + fuel * S within) depth _ _ c middle); [| |lia..].
      - cbn. unfold pass. now rewrite (depicts_control _ _ _ _ Hnow), Hposition, Hpass.
      - now apply follow_on_right.
    Qed.
  End OneDepth.

  Section Entry.
    Context (depth : nat) {r : routine} {vs : list value} {c : configuration}.
    Hypothesis Harguments : has_arguments r vs c.

    Definition world_of_call : world := world_at D routines depth (fun i => nth i vs bottom).

    Lemma unknowns_denote : Forall2 (denotes world_of_call) (unknowns_from 0 (argument_sorts r)) vs.
    Proof.
      assert (Hall : forall rest sorts, Forall2 (has_sort the_algebra) rest sorts ->
                forall front, vs = front ++ rest ->
                Forall2 (denotes world_of_call) (unknowns_from (length front) sorts) rest).
      { induction 1 as [|v s rest sorts Hv _ IH]; intros front E; constructor.
        - split; [|exact Hv]. cbn. rewrite E. apply nth_middle.
        - specialize (IH (front ++ [v])). rewrite <- app_assoc, last_length in IH. exact (IH E). }
      apply (Hall _ _ (arguments_sorted _ _ _ Harguments) []). reflexivity.
    Qed.

    Lemma holding_lists W xs : forall us values,
      all_defined (tokens c) xs = Some values -> Forall2 (denotes W) us values ->
      lists W (holding xs us) (tokens c).
    Proof.
      induction xs as [|x xs IH]; intros us values E Hus; [apply lists_nothing|].
      destruct Hus as [|u v us values Hu Hus]; [apply lists_nothing|].
      apply all_defined_iff in E. injection E as Hx E%all_defined_iff.
      intros y content. cbn. unfold update. destruct (equal_spec x y) as [<-|].
      - intros [= <-]. now rewrite Hx.
      - exact (IH _ _ E Hus y content).
    Qed.

    Lemma depicts_entry position :
      control c = match position with
                  | At k => Some k | Returned => waiting c (top c) | Halted => None
                  end ->
      depicts world_of_call c (on_entry r position) c.
    Proof.
      intros Hcontrol. split; try discriminate; try reflexivity.
      - exact Hcontrol.
      - exact (holding_lists _ _ _ _ (arguments_held _ _ _ Harguments) unknowns_denote).
      - apply Harguments.
      - now split.
    Qed.

    Lemma agrees_right m (P : option value -> Prop) :
      agrees r m = true ->
      yields world_of_call m (fun u => exists v, relate (denotes world_of_call) u v /\ P v) ->
      let v := computed D routines (S depth) (computed_function r) vs in
      obeys (signature_of r) v /\ P v.
    Proof.
      intros Hagrees Hm v. unfold agrees, is_certain in Hagrees.
      assert (Hnone : are_true world_of_call []) by intros ? [].
      destruct (Hm _ _ Hnone Hagrees) as (found & facts & Hrest & Htrue & w & Hfound & HP).
      destruct (unfold_routine_yields D routines depth _ _ _ _ unknowns_denote _ _ Htrue Hrest)
        as (expected & more & Hlast & Hmore & Hexpected).
      unfold provided in Hlast.
      destruct (same_result found expected more) eqn:Hsame; [|discriminate].
      replace v with w by exact (same_result_right _ _ _ _ _ _ Hsame Hmore Hfound Hexpected).
      split; [exact (meets_right _ _ _ _ Hlast Hfound) | exact HP].
    Qed.
  End Entry.

  Theorem every_call_is_right fuel :
    forallb (routine_is_right fuel) routines = true ->
    forall depth, calls_are_right (S (2 * fuel) ^ depth) depth.
  Proof.
    rewrite forallb_forall. intros Hall.
    induction depth as [|depth IH]; intros r vs c Hr Hcontrol Harguments.
    - split; [reflexivity|]. exists c. split; [reflexivity | congruence].
    - apply (agrees_right depth Harguments _ _ (Hall r Hr)).
      eapply (foretells_after depth _ c 0 _ _ (S depth) _ _ c c eq_refl); [| |lia].
      + apply (follow_right _ _ _ _ IH); [reflexivity | now apply depicts_entry].
      + rewrite Nat.pow_succ_r'. pose proof (Nat.pow_nonzero (S (2 * fuel)) depth) as Hpositive.
        revert Hpositive. generalize (S (2 * fuel) ^ depth). nia.
  Qed.

  (** * A program that makes no call is one script *)

  Definition script_is_right (r : routine) (p : script) : bool :=
    agrees r (next <- sketch p (on_entry r Halted); peek next (Token result)).

  Theorem script_computes r p vs c :
    script_is_right r p = true -> control c = None -> has_arguments r vs c ->
    forall depth, let v := computed D routines (S depth) (computed_function r) vs in
      obeys (signature_of r) v /\ exists later, perform p c = Some later /\ tokens later result = v.
  Proof.
    intros Hright Hcontrol Harguments depth.
    apply (agrees_right depth Harguments _
             (fun v => exists later, perform p c = Some later /\ tokens later result = v) Hright).
    eapply yields_bind; [now apply (sketch_yields _ Hconstants c p _ c), depicts_entry|].
    intros next (later & E & Hnext).
    apply (yields_weaken _ _ _ _ (peek_yields _ Hconstants Hnext (Token result))). eauto.
  Qed.
End Calls.
