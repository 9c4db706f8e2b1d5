(** What every listing has around its main part: the inputs are taken into the store before it, and
    all but the result is collected after it. So a checker needs to know only what the main part
    leaves in the output's root. *)

From Prstv Require Import Soundness.Runs Soundness.Bound.
From Prstv Require Export Certificate.Intake.

Definition role_in (table : list (identifier * name)) (f : identifier) : name :=
  match assigned f table with Some n => n | None => Other f end.

Definition roles_differ (table : list (identifier * name)) : bool :=
  distinct (map snd table) &&
  forallb (fun '(_, n) => match n with Other _ => false | _ => true end) table.

Lemma assigned_in {X} f (x : X) table : assigned f table = Some x -> In (f, x) table.
Proof.
  induction table as [|[g y] table IH]; cbn; [discriminate|].
  destruct (String.eqb_spec f g) as [->|]; [intros [= ->]|]; auto.
Qed.

Lemma role_in_injective table :
  roles_differ table = true -> forall f g, role_in table f = role_in table g -> f = g.
Proof.
  intros [Hdistinct%distinct_NoDup Hnamed]%andb_true_iff f g. rewrite forallb_forall in Hnamed.
  unfold role_in. destruct (assigned f table) eqn:Ef, (assigned g table) eqn:Eg; intros E; subst.
  - apply assigned_in in Ef, Eg. now injection (NoDup_map_eq snd _ _ _ Hdistinct Ef Eg).
  - now apply assigned_in, Hnamed in Ef.
  - now apply assigned_in, Hnamed in Eg.
  - congruence.
Qed.

Lemma related_at {X Y} (R : X -> Y -> Prop) xs ys :
  Forall2 R xs ys -> forall i,
  match nth_error xs i, nth_error ys i with
  | Some x, Some y => R x y
  | None, None => True
  | _, _ => False
  end.
Proof.
  induction 1 as [|x y xs ys Hx _ IH]; intros [|i]; [exact I | exact I | exact Hx | apply IH].
Qed.

(** The checks, so that a refusal can say which one failed. *)
Inductive stage :=
| VariantRule | Roles | Ports | TakingIn | ListingAgainstPlan | PlanAgainstEquations | Clock.

(** The first check that fails, if any does. *)
Definition first_failure (passes : stage -> bool) : option stage :=
  find (fun s => negb (passes s))
       [VariantRule; Roles; Ports; TakingIn; ListingAgainstPlan; PlanAgainstEquations; Clock].

Lemma no_failure passes : first_failure passes = None -> forall s, passes s = true.
Proof. intros Hnone s. apply negb_false_iff, (find_none _ _ Hnone). destruct s; cbn; auto 8. Qed.

(** The same setting, in which new nodes get no marks. *)
Definition unmarked (setting : Setting) : Setting :=
  {| the_algebra := the_algebra; literals := literals; birthmarks _ := [] |}.

Lemma store_unmarked {setting exempt s} :
  @Store setting exempt s -> @Store (unmarked setting) nothing_exempt s.
Proof.
  intros (Hcontents & _ & Hnamed). split; [exact Hcontents|]. split; [|exact Hnamed].
  intros v m _ [].
Qed.

Section Around.
  Context {setting : Setting} (table : list (identifier * name)) (groups : list (list (list sort))).
  Context (inputs : list port) (output : port) (P : program) (main : code).

  Let role := role_in table.
  Let out := length inputs.

  Definition full_code : code := intake inputs groups ;; main ;; collect out (heads output).

  Definition starts_empty (n : name) : bool :=
    match n with Var x => out <=? x | Made _ _ | Part _ _ _ => false | _ => true end.

  (** The identifiers that are still empty when the main part starts. *)
  Definition is_idle_at_first (n : name) : bool :=
    match n with
    | Var x => out <=? x
    | Link _ | Results _ | Rejected | Needed | State | Resume | Bit _ => true
    | _ => false
    end.

  Definition passes_around (s : stage) : bool :=
    match s with
    | VariantRule => obeys_variant_rule P
    | Roles => roles_differ table
    | Ports =>
        forallb (fun '(i, p) => input_is_right role i p) (numbered inputs) &&
        output_is_right role out output
    | TakingIn => intake_is_right inputs groups && spares is_idle_at_first (intake inputs groups)
    | ListingAgainstPlan =>
        spares (same_name Needed) main &&
        match code_of role P with
        | Some listing =>
            keeps_token (Var out) listing &&
            is_used_up (prunes starts_empty (in_output out output) full_code listing)
        | None => false
        end
    | PlanAgainstEquations | Clock => true
    end.

  Context (xs : list value).

  (** The state in which the main part starts. *)
  Record Opened (s : state) : Prop := {
    opened_store : Store nothing_exempt s;
    opened_roots : forall i, graph s (Var i) [] = option_map Stored (nth_error xs i);
    opened_alone : forall i v, alive s (Given i v) = false;
    opened_idle : forall n k, is_idle_at_first n = true -> graph s n k = None }.

  (** The main part has left in the output's root a term of its sort, or nothing. *)
  Definition Delivered (is_right : option value -> Prop) (s : state) : Prop :=
    @Store (unmarked setting) nothing_exempt s /\
    exists result, is_right result /\ graph s (Var out) [] = option_map Stored result /\
                   forall v, result = Some v -> has_sort the_algebra v (port_sort output).

  Hypothesis passed : forall s, passes_around s = true.
  Hypothesis Hsorts : Forall2 (has_sort the_algebra) xs (map port_sort inputs).

  Lemma input_count : length xs = length inputs.
  Proof.
    clear - Hsorts. revert xs Hsorts.
    induction inputs as [|p ps IH]; intros ys Hys; inversion Hys; cbn; auto.
  Qed.

  Lemma input_at i :
    match nth_error xs i, nth_error inputs i with
    | Some x, Some p => input_is_right role i p = true /\ has_sort the_algebra x (port_sort p)
    | None, None => True
    | _, _ => False
    end.
  Proof.
    pose proof (related_at _ _ _ Hsorts i) as Hi.
    rewrite nth_error_map in Hi.
    destruct (nth_error xs i), (nth_error inputs i) eqn:E; try exact Hi. split; [|exact Hi].
    destruct (andb_prop _ _ (passed Ports)) as [Hall _]. rewrite forallb_forall in Hall.
    apply in_numbered in E. exact (Hall _ E).
  Qed.

  Lemma initial_empty : are_empty starts_empty (initial inputs xs).
  Proof.
    intros [] [|] Hn; try reflexivity; try discriminate. cbn in *.
    rewrite (proj2 (nth_error_None _ _)); [reflexivity|]. rewrite input_count.
    now apply Nat.leb_le.
  Qed.

  Lemma wp_opening : wp any_deletion (intake inputs groups) Opened (initial inputs xs).
  Proof.
    destruct (andb_prop _ _ (passed TakingIn)) as [Hintake Hspares].
    eapply wp_thinned, wp_weaken; [apply wp_intake; [exact Hintake | apply input_count |]|].
    { intros i p Hp. pose proof (input_at i) as Hi. rewrite Hp in Hi.
      destruct (nth_error xs i) as [x|]; [|contradiction].
      destruct Hi as [Hright ?]. unfold input_is_right in Hright. checked. eauto. }
    intros s _ [Hstore _ Hgone Hroots] [Hthinned _].
    assert (Hidle : forall n k, is_idle_at_first n = true -> graph s n k = None).
    { intros n k Hn. assert (Hnone : graph (initial inputs xs) n k = None).
      { apply initial_empty. destruct n; discriminate || auto. }
      rewrite (Hthinned _ _ _ Hspares Hn); auto. }
    split; [exact Hstore | | | exact Hidle].
    - intros i. destruct (nth_error xs i) as [x|] eqn:Hx.
      + specialize (Hroots _ _ Hx).
        now rewrite (proj2 (Nat.ltb_lt _ _)) in Hroots by (apply nth_error_Some; congruence).
      + apply Hidle, Nat.leb_le. unfold out. rewrite <- input_count. now apply nth_error_None.
    - intros i v. apply not_true_iff_false. intros ?%Hgone. lia.
  Qed.

  Variable is_right : option value -> Prop.
  Hypothesis Hmain : forall s, closed s -> Opened s -> wp no_deletion main (Delivered is_right) s.

  Lemma wp_full_code :
    wp any_deletion full_code
      (fun t => exists result, is_right result /\ Sweeping out result [] t /\
                  forall v, result = Some v -> has_sort the_algebra v (port_sort output))
      (initial inputs xs).
  Proof.
    destruct (andb_prop _ _ (passed ListingAgainstPlan)) as [Hneeded _].
    apply wp_then, (wp_weaken _ _ _ _ _ wp_opening). intros s Hs Hopened.
    apply wp_then, (wp_licence no_deletion); [|discriminate].
    apply wp_framed, (wp_weaken _ _ _ _ _ (Hmain s Hs Hopened)).
    intros t _ (Hstore & result & Hresult & Hout & Hsort) [Hspared _ _ Hgiven].
    eapply wp_weaken; [apply (@wp_collect (unmarked setting) out (heads output) result)
                         with (exempt := nothing_exempt); try assumption | eauto].
    - destruct (andb_prop _ _ (passed Ports)) as [_ Hright]. unfold output_is_right in Hright.
      checked. destruct result as [w|]; [|intros v []]. specialize (Hsort w eq_refl). intros v Hv.
      split; [apply (sub_well_sorted _ _ _ (proj1 Hsort) Hv) | eapply covers_subterms; eauto].
    - intros i v. rewrite Hgiven. apply Hopened.
    - intros k. rewrite Hspared by exact Hneeded. now apply Hopened.
  Qed.

  Theorem whole_run S :
    is_input inputs xs S ->
    exists fuel final events result, run fuel P S = Some (final, events) /\ is_right result /\
      match result with
      | Some v => is_output output v final
      | None => lookup final (root output) [] = None
      end.
  Proof.
    intros Hinput. destruct (halts P (passed VariantRule) S) as (final & events & Hruns & _).
    destruct (runs_with_fuel _ _ _ _ Hruns) as [fuel Hfuel].
    pose proof (role_in_injective _ (passed Roles)) as Hinjective.
    destruct (andb_prop _ _ (passed ListingAgainstPlan)) as [_ Hlisting].
    destruct (code_of role P) as [listing|] eqn:Hcode; [|discriminate].
    apply andb_true_iff in Hlisting as [Htoken Hprunes].
    destruct (initial_represented role Hinjective inputs xs) with (2 := Hinput) as [number Hrep].
    { intros i x Hx. pose proof (input_at i) as Hi. rewrite Hx in Hi.
      destruct (nth_error inputs i); [eauto | contradiction]. }
    pose proof (pruning _ _ _ _ _ _ _ Hprunes (initial_closed _ _) initial_empty wp_full_code)
      as Hwp.
    eapply wp_weaken, (wp_token (Var out)) in Hwp;
      [|exact Htoken | reflexivity | intros t _ Ht Hbare; exact (conj Ht Hbare)].
    destruct (simulation role Hinjective _ _ _ _ _ Hruns _ _ _ _ Hcode Hrep Hwp)
      as (number' & t & Hrep' & ((s & _ & Hswept & Hagree) & Hbare) & _).
    destruct Hswept as (result & Hresult & Hswept & Hsort).
    pose proof (final_represented role _ _ _ _ _ _ final (proj2 (andb_prop _ _ (passed Ports)))
                  Hbare Hswept Hagree Hrep') as Hfinal.
    exists fuel, final, events, result. split; [auto|]. split; [exact Hresult|].
    destruct result; auto.
  Qed.
End Around.
