(** The theorems that the certificates of the machine style apply. If [check] accepts a listing with
    its hints, the listing computes its function within the clock. If the equations also have a
    witness that the clock is long enough, it computes that function in full. *)

From Prstv Require Export Certificate.Around Machine.Run Machine.Numerals.
From Prstv Require Clock.Hierarchy Clock.Enough.

(** A function that makes no call needs no clock. Otherwise the tower has [2 + inner] levels, and a
    call makes at most [longest] passes of its own. *)
Inductive main_part :=
| Straight (p : script)
| Clocked (inner last_beat longest : nat) (called : list routine).

(** What the translator says of its listing. None of it is trusted. *)
Record hints := Hints {
  roles : list (identifier * name);
  closed_terms : list value;
  sort_groups : list (list (list sort));
  own_constructors : list constructor;
  doubled : list constructor;
  the_machine : Machine;
  first_state : constructor;
  main : main_part }.

Lemma well_sorted_more A B v : well_sorted A v -> well_sorted (A ++ B) v.
Proof.
  induction v as [c vs IH] using value_induction. intros (Hc & Hsorts & Hparts)%well_sorted_iff.
  constructor; [now apply in_or_app; left | exact Hsorts | apply Forall_forall; auto].
Qed.

Lemma all_positions {X} (xs : list X) : all_defined (nth_error xs) (seq 0 (length xs)) = Some xs.
Proof.
  rewrite (all_defined_positions _ (fun x => x)), map_id; [reflexivity|].
  intros k. now destruct (nth_error xs k).
Qed.

Section Check.
  Context (A : algebra) (D : definitions) (f : string).
  Context (inputs : list port) (output : port) (P : program) (h : hints).

  (** The nodes that the intake makes are the outermost level's fuel, and later ones are not. *)
  Definition at_first : Setting :=
    {| the_algebra := A ++ own_constructors h; literals := closed_terms h;
       birthmarks _ := match main h with Straight _ => [] | Clocked _ _ _ _ => [0] end |}.

  #[local] Instance later : Setting := unmarked at_first.
  #[local] Instance machine : Machine := the_machine h.

  Let out := length inputs.
  Let rules := with_doubling D (doubled h).

  Definition entry : routine :=
    Routine f (first_state h) (seq 0 out) (map port_sort inputs) (port_sort output).

  Definition main_code : code :=
    match main h with
    | Straight p => set_up ;; code_of_script p
    | Clocked inner last_beat _ _ => clocked entry inner last_beat out
    end.

  Definition follows_equations : bool :=
    can_set_up && doublings_are_new D (doubled h) && is_own (doubled h) f &&
    match main h with
    | Straight p => (result == out) && script_is_right rules [] entry p
    | Clocked _ _ longest called =>
        is_state (first_state h) &&
        forallb (routine_is_right rules (entry :: called) longest) (entry :: called)
    end.

  Definition clock_is_right : bool :=
    match main h with
    | Straight _ => true
    | Clocked inner last_beat longest _ =>
        tower_is_right inner last_beat (code_of_dispatch states) && (3 <=? inner) &&
        (9 <=? length (filter (fun v => negb (is_over A v)) literals)) &&
        (N.of_nat (S (2 * longest)) <=? 2 ^ 64)%N
    end.

  Definition passes_stage (clock_is_long : bool) (s : stage) : bool :=
    match s with
    | PlanAgainstEquations => follows_equations
    | Clock => clock_is_right && clock_is_long
    | _ => @passes_around at_first (roles h) (sort_groups h) inputs output P main_code s
    end.

  Definition check : option stage := first_failure (passes_stage true).

  Definition check_in_full (witness : Enough.witness) : option stage :=
    first_failure (passes_stage
      match main h with
      | Straight _ => true
      | Clocked inner _ _ _ =>
          Enough.clock_suffices A D f (map port_sort inputs) (2 + inner) witness
      end).

  Section Run.
    (** [K] is 2^64, which must never be written out in unary. *)
    Context {clock_is_long : bool} (passed : forall s, passes_stage clock_is_long s = true).
    Context (K : nat) (HK : N.of_nat K = (2 ^ 64)%N).
    Context (xs : list value) (Hsorts : Forall2 (has_sort A) xs (map port_sort inputs)).

    Definition clock_allows (depth : nat) : Prop :=
      match main h with
      | Straight _ => True
      | Clocked inner _ _ _ =>
          K ^ (depth + K) <= Hierarchy.allowance (2 + inner) (list_max (map Hierarchy.height xs))
      end.

    Record is_result (found : option value) : Prop := {
      result_sound : forall v, found = Some v -> gives D f xs v;
      result_complete : forall depth v,
        apply D depth f xs = Some v -> clock_allows depth -> found = Some v }.

    Lemma passed_around s :
      @passes_around at_first (roles h) (sort_groups h) inputs output P main_code s = true.
    Proof. pose proof (passed s) as Hs. destruct s; exact Hs || reflexivity. Qed.

    Lemma inputs_sorted : Forall2 (has_sort the_algebra) xs (map port_sort inputs).
    Proof.
      generalize Hsorts. generalize xs, (map port_sort inputs).
      induction 1 as [|x s ? ? [Hwell Hsort] _ IH]; constructor; [|exact IH].
      split; [now apply well_sorted_more | exact Hsort].
    Qed.

    Lemma inputs_well x : In x xs -> well_sorted A x.
    Proof.
      generalize Hsorts. generalize xs, (map port_sort inputs).
      induction 1 as [|y s ? ? [Hwell _] _ IH]; [intros [] | intros [<-|]; auto].
    Qed.

    Lemma first_arguments k : has_arguments entry xs (first_configuration xs k).
    Proof.
      split; [reflexivity | | exact inputs_sorted]. cbn. unfold out.
      rewrite <- (@input_count at_first inputs xs inputs_sorted). apply all_positions.
    Qed.

    Lemma literals_are_right : NoDup literals /\ forall v, In v literals -> well v.
    Proof.
      destruct (andb_prop _ _ (passed TakingIn)) as [Hintake _]. unfold intake_is_right in Hintake.
      checked. split; [assumption|]. intros v Hv. apply is_well_sorted_right. auto.
    Qed.

    Lemma machine_is_set_up : can_set_up = true.
    Proof.
      pose proof (passed PlanAgainstEquations) as Hplan. cbn [passes_stage] in Hplan.
      unfold follows_equations in Hplan. now checked.
    Qed.

    Lemma constants_well i : well (constant i).
    Proof. apply literals_are_right, constant_is_literal, bottom_is_literal, machine_is_set_up. Qed.

    Section Values.
      Variable routines : list routine.

      Lemma doubling_is_right :
        doublings_are_new D (doubled h) = true /\ is_own (doubled h) f = true /\
        (2 ^ 64 <= N.of_nat K)%N.
      Proof.
        pose proof (passed PlanAgainstEquations) as Hplan. cbn [passes_stage] in Hplan.
        unfold follows_equations in Hplan. checked. conjuncts. rewrite HK. apply N.le_refl.
      Qed.

      Lemma computed_is_given depth v :
        computed rules routines depth f xs = Some v -> gives D f xs v.
      Proof.
        destruct doubling_is_right as (Hnew & Hown & Hlarge).
        destruct (computed_is_applied rules routines depth) as [enough Henough].
        intros Hv%Henough. exists enough.
        exact (doubling_adds_no_values _ _ Hnew K Hlarge _ _ _ _ Hown Hv).
      Qed.

      Lemma given_is_computed depth v :
        apply D depth f xs = Some v -> computed rules routines (depth + K) f xs = Some v.
      Proof.
        destruct doubling_is_right as (Hnew & Hown & Hlarge). intros Hv.
        exact (applied_is_computed _ _ _ _ _ _
          (doubling_keeps_values _ _ Hnew K Hlarge _ _ _ _ Hown Hv)).
      Qed.
    End Values.

    Lemma opened_is_blank s : @Opened at_first inputs xs s -> Blank xs s.
    Proof.
      intros [Hstore Hroots _ Hidle]. split; [exact (store_unmarked Hstore) | exact Hroots |].
      intros n k Hn. apply Hidle. now destruct n.
    Qed.

    Lemma wp_straight p s :
      main h = Straight p -> Blank xs s ->
      wp no_deletion (set_up ;; code_of_script p) (@Delivered at_first inputs output is_result) s.
    Proof.
      intros Hmain Hs. destruct (andb_prop _ _ (passed PlanAgainstEquations)) as [_ Hplan].
      rewrite Hmain in Hplan. apply andb_true_iff in Hplan as [Hout%equal_eq Hplan].
      pose proof (script_computes rules [] constants_well entry p xs
                    (first_configuration xs None) Hplan eq_refl (first_arguments None))
        as Hcomputes. cbv zeta in Hcomputes.
      destruct (Hcomputes 0) as (Hobeys & last & Hlast & Hvalue).
      apply wp_then, (wp_weaken _ _ _ _ _ (wp_set_up xs machine_is_set_up s Hs)). intros t _ [Ht _].
      apply (wp_weaken _ _ _ _ _ (wp_script
        (bottom_is_literal machine_is_set_up) _ _ _ _ Hlast Ht)).
      intros u _ [Hstore Hu]. split; [exact Hstore|]. exists (tokens last result).
      split; [split|split].
      - intros v. rewrite Hvalue. apply computed_is_given.
      - intros depth v Hv%(given_is_computed []) _. destruct (depth + K) as [|n]; [discriminate|].
        destruct (Hcomputes n) as (_ & same & E & Hsame). rewrite Hlast in E. injection E as <-.
        now rewrite Hsame.
      - fold out. rewrite <- Hout. apply Hu.
      - intros v Hv. now rewrite <- Hvalue, Hv in Hobeys.
    Qed.

    Lemma wp_main s :
      @Opened at_first inputs xs s ->
      wp no_deletion main_code (@Delivered at_first inputs output is_result) s.
    Proof.
      intros Hs. pose proof (opened_is_blank s Hs) as Hblank. unfold main_code.
      destruct (main h) as [p|inner last_beat longest called] eqn:Hmain; [now apply wp_straight|].
      destruct (andb_prop _ _ (passed PlanAgainstEquations)) as [_ Hplan].
      destruct (andb_prop _ _ (passed Clock)) as [Hclock _]. unfold clock_is_right in Hclock.
      rewrite Hmain in Hplan, Hclock. apply andb_true_iff in Hplan as [Hentry Hplan].
      rewrite !andb_true_iff, !Nat.leb_le, N.leb_le, <- HK in Hclock.
      destruct Hclock as [[[Htower _] Hspare] Hlongest]. eapply wp_weaken.
      - apply (wp_clocked rules (entry :: called) entry xs machine_is_set_up A (S (2 * longest)));
          [reflexivity | apply literals_are_right | exact Hentry | exact Htower | exact Hspare
           | exact inputs_well | | exact Hblank | apply Hs |].
        + intros depth. apply (every_call_is_right _ _ constants_well _ Hplan depth entry);
            [now left | reflexivity | apply first_arguments].
        + intros v Hv. destruct (opened_store _ _ _ Hs) as (_ & Hmarked & _).
          destruct (Hmarked v 0 Hv) as [[[] _]| ->]; [|reflexivity]. cbn. rewrite Hmain. now left.
      - intros t _ (Hstore & found & Hfound & [Hsound Hcomplete]). split; [exact Hstore|].
        exists found. split; [split|split; [exact Hfound | intros v Hv; now apply Hsound]].
        + intros v (_ & depth & Hv)%Hsound. exact (computed_is_given _ _ _ Hv).
        + unfold clock_allows. rewrite Hmain. intros depth v Hv Hallows.
          apply (Hcomplete _ _ (given_is_computed _ _ _ Hv)). rewrite <- Hallows.
          apply Nat.pow_le_mono_l. clear - Hlongest. lia.
    Qed.

    Definition machine_run :=
      @whole_run at_first _ _ _ _ _ _ xs passed_around inputs_sorted is_result
        (fun s _ => wp_main s).
  End Run.

  (** Tactics that search, such as [easy], must not meet these powers, or they compute them. *)
  Lemma power_of_two bits :
    exists K, N.of_nat K = (2 ^ N.of_nat bits)%N /\ K = 2 ^ bits.
  Proof. exists (2 ^ bits). split; [apply Nat2N.inj_pow | reflexivity]. Qed.

  Theorem within_clock : check = None -> computes_within_clock A D f inputs output P.
  Proof.
    intros Hcheck. pose proof (no_failure _ Hcheck) as passed. split; [exact (passed VariantRule)|].
    intros xs S Hsorts Hinput. destruct (power_of_two 64) as (K & HK & Hsmall%Nat.eq_le_incl).
    destruct (machine_run passed K HK xs Hsorts S Hinput)
      as (fuel & final & events & found & Hrun & [Hsound Hcomplete] & Hfinal).
    exists fuel, final, events. split; [exact Hrun|]. split.
    - intros Hdefined. destruct found as [v|]; [|destruct (Hdefined Hfinal)].
      exists v. split; [exact (Hsound v eq_refl) | exact Hfinal].
    - intros depth v Hdepth Hv. rewrite (Hcomplete _ _ Hv) in Hfinal; [exact Hfinal|].
      destruct (andb_prop _ _ (passed Clock)) as [Hclock _]. unfold clock_is_right in Hclock.
      unfold clock_allows. destruct (main h) as [p|inner last_beat longest called]; [exact I|].
      apply Hierarchy.feasible_within_allowance; [|exact Hsmall|].
      + rewrite !andb_true_iff, Nat.leb_le in Hclock. do 2 apply le_n_S. apply Hclock.
      + destruct (power_of_two 1000) as (most & Hmost & <-).
        change (N.of_nat 1000) with 1000%N in Hmost. rewrite <- Hmost in Hdepth.
        clear - Hdepth. lia.
  Qed.

  Theorem in_full witness : check_in_full witness = None -> computes A D f inputs output P.
  Proof.
    intros Hcheck. pose proof (no_failure _ Hcheck) as passed. split; [exact (passed VariantRule)|].
    intros xs S Hsorts Hinput. destruct (power_of_two 64) as (K & HK & Hsmall%Nat.eq_le_incl).
    destruct (machine_run passed K HK xs Hsorts S Hinput)
      as (fuel & final & events & found & Hrun & [Hsound Hcomplete] & Hfinal).
    exists fuel, final, events. split; [exact Hrun|]. split.
    - intros v Hv. assert (Henough : exists depth, apply D depth f xs = Some v /\
                                                   clock_allows K xs depth).
      { destruct (andb_prop _ _ (passed Clock)) as [_ Hlong]. unfold clock_allows.
        destruct (main h) as [p|inner last_beat longest called].
        - destruct Hv as [depth Hv]. exists depth. exact (conj Hv I).
        - exact (Enough.clock_is_enough _ _ _ _ _ _ Hlong K xs v Hsmall Hsorts Hv). }
      destruct Henough as (depth & Hdepth & Hallows).
      rewrite (Hcomplete _ _ Hdepth Hallows) in Hfinal. exact Hfinal.
    - intros Hnever. destruct found as [v|]; [|exact Hfinal].
      destruct (Hnever v (Hsound v eq_refl)).
  Qed.
End Check.
