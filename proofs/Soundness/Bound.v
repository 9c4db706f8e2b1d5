(** The paper's soundness theorem (§6.3): a program that obeys the variant rule halts, and every
    structure in its run is within b_P.

    A pass that lets its loop go on removes an entry of the variant, and no pass adds one. So a loop
    makes at most one pass more than the structure has entries. *)

From Prstv Require Import Statement.Claim Soundness.Runs.

(** * Counting entries *)

Definition count (wanted : entry -> bool) (S : structure) : nat :=
  length (filter wanted (entries S)).

Definition is_positive (e : entry) : bool := 0 <? length (key e).

Definition in_variant (components : list identifier) (e : entry) : bool :=
  is_positive e && is_among (symbol e) components.

Lemma fewer_after_filter {X} (wanted kept : X -> bool) l :
  length (filter wanted (filter kept l)) <= length (filter wanted l).
Proof.
  induction l as [|x l IH]; cbn; [lia|]. destruct (kept x); cbn; destruct (wanted x); cbn; lia.
Qed.

Lemma strictly_fewer_after_filter {X} (wanted kept : X -> bool) l x :
  In x l -> wanted x = true -> kept x = false ->
  length (filter wanted (filter kept l)) < length (filter wanted l).
Proof.
  intros (before & rest & ->)%in_split Hwanted Hkept.
  rewrite !filter_app, !app_length. cbn. rewrite Hwanted, Hkept. cbn.
  pose proof (fewer_after_filter wanted kept before).
  pose proof (fewer_after_filter wanted kept rest). lia.
Qed.

(** The entries of a variant are among those that the size counts. *)
Lemma variant_within_size components S : count (in_variant components) S <= size S.
Proof.
  unfold count, size, in_variant, is_positive. induction (entries S) as [|e l IH]; [easy|].
  cbn [filter]. destruct (0 <? _), is_among; cbn [andb length]; lia.
Qed.

Lemma all_defined_length {X Y} (f : X -> option Y) xs ys :
  all_defined f xs = Some ys -> length ys = length xs.
Proof.
  revert ys. induction xs as [|x xs IH]; cbn; intros ys H; [now injection H as <-|].
  destruct (f x), (all_defined f xs); try easy. injection H as <-. cbn. auto.
Qed.

(** A contraction adds no entry. *)
Lemma count_contract wanted t S : count wanted (contract t S) <= count wanted S.
Proof. destruct t; cbn. destruct all_defined; [apply fewer_after_filter | easy]. Qed.

(** A deletion adds no entry. *)
Lemma count_delete wanted t S : count wanted (delete t S) <= count wanted S.
Proof. unfold delete. destruct denotation; [apply fewer_after_filter | easy]. Qed.

(** The entry that a revision may add has the identifier and the arity of its address. *)
Definition added (r : revision) : option address :=
  match r with Extend t _ | ExtendRelation t | Incept t | Assign t _ => Some t | _ => None end.

(** A revision raises a count by at most the one entry that it may add. *)
Lemma count_revise (wanted : entry -> bool) r S gain :
  (forall f ts nodes a, added r = Some (Address f ts) -> length nodes = length ts ->
     Nat.b2n (wanted (Entry f nodes a)) <= gain) ->
  count wanted (revise r S) <= count wanted S + gain.
Proof.
  intros Hgain.
  assert (Hextend : forall t a S, added r = Some t ->
    count wanted (extend t a S) <= count wanted S + gain).
  { intros [f ts] a S' Hr. unfold extend. destruct all_defined as [k|] eqn:E; [|lia].
    destruct a as [a|], (denotation S' (Address f ts)); try lia.
    specialize (Hgain f ts k a Hr (all_defined_length _ _ _ E)).
    unfold count. cbn. destruct wanted; cbn in *; lia. }
  destruct r as [t u|t|[f ts]|t|[f ts]|t|t u]; cbn [revise]; auto.
  - pose proof (count_contract wanted t S). lia.
  - pose proof (count_contract wanted t S). lia.
  - unfold incept. destruct all_defined as [k|] eqn:E; [|lia]. destruct denotation; [lia|].
    specialize (Hgain f ts k (1 + list_max (nodes S)) eq_refl (all_defined_length _ _ _ E)).
    unfold count. cbn [entries filter]. destruct wanted; cbn in *; lia.
  - pose proof (count_delete wanted t S). lia.
  - rewrite Hextend by easy. pose proof (count_contract wanted t S). lia.
Qed.

(** The bound holds of a single revision. *)
Lemma size_revise r S : size (revise r S) <= bound (Revise r) (size S).
Proof.
  pose (gain := match added r with Some (Address _ (_ :: _)) => 1 | _ => 0 end).
  transitivity (size S + gain).
  - apply (count_revise is_positive). unfold gain. now intros f [|t ts] [|b k] a ->.
  - destruct r as [[? []] ?|?|[? []]|?|[? []]|?|[? []] ?]; cbn; lia.
Qed.

(** * A pass that lets its loop go on leaves less of the variant *)

(** Under the rule, a revision does not raise the variant, and lowers it if it lets the loop go
    on. *)
Lemma revision_consumes components r S :
  only_consumes components (Revise r) = true ->
  count (in_variant components) (revise r S) + Nat.b2n (may_go_on (Some components) [event_of r S])
  <= count (in_variant components) S.
Proof.
  intros Hrule. destruct may_go_on eqn:Hgo; cbn [Nat.b2n].
  - assert (Hcontract : exists f ts a,
      (r = Contract (Address f ts) \/ r = ContractRelation (Address f ts)) /\
              denotation S (Address f ts) = Some a /\ is_among f components = true).
    { unfold may_go_on, event_of, existsb, contracted in Hgo. rewrite orb_false_r in Hgo.
      destruct r as [|[f ts]| |[f ts]| | |]; try easy; destruct denotation eqn:E; try easy;
        eauto 8. }
    destruct Hcontract as (f & ts & a & Hr & Ha & Hf).
    assert (Hts : ts <> [])
      by (intros ->; destruct Hr as [-> | ->]; cbn in Hrule; now rewrite Hf in Hrule).
    replace (revise r S) with (contract (Address f ts) S) by now destruct Hr as [-> | ->].
    cbn in *. destruct all_defined as [k|] eqn:E; [|easy]. rewrite Nat.add_1_r.
    apply (strictly_fewer_after_filter _ _ _ _ (lookup_some _ _ _ _ Ha)).
    + apply all_defined_length in E. destruct ts, k; easy.
    + now apply negb_false_iff, is_at_iff.
  - rewrite Nat.add_0_r, <- (Nat.add_0_r (count _ S)). apply count_revise. intros f ts k a Hr _.
    assert (Hf : is_among f components = false).
    { destruct r; inversion Hr; subst; now apply negb_true_iff. }
    unfold in_variant. cbn [symbol]. now rewrite Hf, andb_false_r.
Qed.

(** The same holds of a whole run of a loop's body. *)
Lemma run_consumes components P S final events :
  runs P S final events -> only_consumes components P = true ->
  count (in_variant components) final + Nat.b2n (may_go_on (Some components) events)
  <= count (in_variant components) S.
Proof.
  assert (Happ : forall a b, Nat.b2n (may_go_on (Some components) (a ++ b))
                 <= Nat.b2n (may_go_on (Some components) a) + Nat.b2n
                   (may_go_on (Some components) b)).
  { intros. cbn. rewrite existsb_app. destruct existsb, existsb; cbn; lia. }
  induction 1 as [| | ? ? ? ? ? a b _ IH1 _ IH2 | ? ? ? ? ? ? _ IH
    | | ? ? ? ? ? ? a b _ _ IH1 _ IH2];
    intros Hrule; try (cbn; lia).
  - now apply revision_consumes.
  - apply andb_true_iff in Hrule as [H1%IH1 H2%IH2]. specialize (Happ a b). lia.
  - apply andb_true_iff in Hrule as []. apply IH. now destruct satisfies.
  - specialize (IH1 Hrule). specialize (Happ a b).
    destruct (may_go_on variant a); [specialize (IH2 Hrule) | specialize (IH2 eq_refl)]; lia.
Qed.

(** * The bound never falls *)

(** More rounds of a function that never lowers its argument give no less. *)
Lemma iter_grows f m n x : (forall x, x <= f x) -> m <= n -> Nat.iter m f x <= Nat.iter n f x.
Proof. intros Hf. induction 1; [easy|]. etransitivity; [eassumption | apply Hf]. Qed.

Lemma iter_monotone f n x y :
  (forall x y, x <= y -> f x <= f y) -> x <= y -> Nat.iter n f x <= Nat.iter n f y.
Proof. induction n; cbn; auto. Qed.

(** An iteration can be unfolded at its first round. *)
Lemma iter_first {X} (f : X -> X) n x : Nat.iter (S n) f x = Nat.iter n f (f x).
Proof. induction n as [|n IH]; [easy | exact (f_equal f IH)]. Qed.

Lemma bound_grows P : forall n, n <= bound P n.
Proof.
  induction P as [|r|P IHP Q IHQ|g P IHP Q IHQ|g variant body IH]; intros n; cbn [bound].
  - easy.
  - destruct r as [[? []] ?|?|[? []]|?|[? []]|?|[? []] ?]; lia.
  - etransitivity; eauto.
  - specialize (IHP n). lia.
  - apply (iter_grows _ 0); [easy | lia].
Qed.

Lemma bound_monotone P : forall m n, m <= n -> bound P m <= bound P n.
Proof.
  induction P as [|r|P IHP Q IHQ|g P IHP Q IHQ|g variant body IH]; intros m n H; cbn [bound]; auto.
  - destruct r as [[? []] ?|?|[? []]|?|[? []]|?|[? []] ?]; lia.
  - apply Nat.max_le_compat; auto.
  - transitivity (Nat.iter (m + 1) (bound body) n); [now apply iter_monotone|].
    apply iter_grows; [apply bound_grows | lia].
Qed.

(** * The theorem *)

(** [P] halts from [S], and neither the final structure nor any on the way is larger than
    [limit]. *)
Definition halts_within (P : program) (S : structure) (limit : nat) : Prop :=
  exists final events, runs P S final events /\ size final <= limit /\
    Forall (fun e => size (after e) <= limit) events.

(** A limit on the structures of a run may be raised. *)
Lemma events_within m n events :
  Forall (fun e => size (after e) <= m) events -> m <= n ->
  Forall (fun e => size (after e) <= n) events.
Proof. intros H ?. eapply Forall_impl, H. cbn. lia. Qed.

(** A loop stays within one round of its body's bound for each pass that the variant allows. *)
Lemma loop_halts g components body :
  only_consumes components body = true ->
  (forall S, halts_within body S (bound body (size S))) ->
  forall passes S n, count (in_variant components) S < passes -> size S <= n ->
    halts_within (Do g (Some components) body) S (Nat.iter passes (bound body) n).
Proof.
  intros Hrule Hbody. induction passes as [|passes IH]; intros S n Hcount Hsize; [lia|].
  rewrite iter_first.
  pose proof (iter_grows _ 0 passes (bound body n) (bound_grows body) (Nat.le_0_l _)) as Hiter.
  change (Nat.iter 0 (bound body) (bound body n)) with (bound body n) in Hiter.
  pose proof (bound_grows body n). pose proof (bound_monotone body _ _ Hsize).
  destruct (satisfies S g) eqn:Hg.
  2: { exists S, []. repeat split; [now constructor | lia | constructor]. }
  destruct (Hbody S) as (S1 & pass & Hpass & Hsize1 & Hevents).
  pose proof (run_consumes _ _ _ _ _ Hpass Hrule) as Hless.
  assert (Hrest : halts_within
    (if may_go_on (Some components) pass then Do g (Some components) body else Skip)
                    S1 (Nat.iter passes (bound body) (bound body n))).
  { destruct may_go_on; cbn [Nat.b2n] in Hless; [apply IH; lia|].
    exists S1, []. repeat split; [constructor | lia | constructor]. }
  destruct Hrest as (S2 & later & ? & ? & ?). exists S2, (pass ++ later).
  repeat split; [econstructor; eauto | easy |].
  apply Forall_app. split; [|easy]. apply (events_within _ _ _ Hevents). lia.
Qed.

(** The theorem, for the relation [runs]. *)
Lemma halts P : obeys_variant_rule P = true -> forall S, halts_within P S (bound P (size S)).
Proof.
  induction P as [|r|P IHP Q IHQ|g P IHP Q IHQ|g [components|] body IH]; intros Hrule S; try easy.
  - exists S, []. repeat constructor.
  - exists (revise r S), [event_of r S]. pose proof (size_revise r S).
    repeat split; auto using runs_revise.
  - apply andb_true_iff in Hrule as [HP HQ].
    destruct (IHP HP S) as (S1 & first & ? & Hsize & Hfirst), (IHQ HQ S1)
      as (S2 & second & ? & ? & Hsecond).
    pose proof (bound_monotone Q _ _ Hsize). exists S2, (first ++ second). cbn [bound].
    repeat split; [econstructor; eauto | lia |].
    apply Forall_app. split; eapply events_within; eauto using bound_grows.
  - apply andb_true_iff in Hrule as [HP HQ].
    assert (Hbranch : let R := if satisfies S g then P else Q in
                      halts_within R S (bound R (size S)) /\
                      bound R (size S) <= bound (If g P Q) (size S)).
    { destruct satisfies; cbn; split; auto; lia. }
    destruct Hbranch as [(S1 & events & ? & ? & ?) ?]. exists S1, events.
    repeat split; [now constructor | lia | eapply events_within; eauto].
  - apply andb_true_iff in Hrule as []. apply loop_halts; auto.
    pose proof (variant_within_size components S). lia.
Qed.

(** The theorem, as the trusted folder states it. *)
Theorem soundness : stv_is_bounded.
Proof.
  intros P S Hrule.
  destruct (halts P Hrule S) as (final & events & [fuel Hrun]%runs_with_fuel & ? & Hevents).
  exists fuel, final, events. split; [auto|].
  rewrite Forall_forall in Hevents. intros S' [<- | (e & <- & ?)%in_map_iff]; auto.
Qed.
