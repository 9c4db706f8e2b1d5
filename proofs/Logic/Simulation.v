(** What [wp] says of a listing under its roles holds of every run of that listing.

    A structure represents a state if a numbering of the points turns the one into the other. Each
    revision keeps that relation, and a loop that the variant rule stops has a false guard. *)

From Prstv Require Import Soundness.Runs.
From Prstv Require Export Logic.Frames Statement.Stv.
Local Transparent wp.

Section Roles.
  (** The part that each identifier plays. *)
  Variable role : identifier -> name.

  Fixpoint term_of (t : address) : term := let (f, ts) := t in App (role f) (map term_of ts).

  Fixpoint test_of (g : guard) : test :=
    match g with
    | Defined t | Holds t => Has (term_of t)
    | Equal t u => Equals (term_of t) (term_of u)
    | Not g => Neg (test_of g)
    | And g h => Both (test_of g) (test_of h)
    | Or g h => Either (test_of g) (test_of h)
    end.

  (** [None] for the forms that no translation has. *)
  Definition action_of (r : revision) : option action :=
    match r with
    | Extend t u => Some (Extension (term_of t) (term_of u))
    | ExtendRelation (Address R (t :: ts)) =>
        Some (Extension (term_of (Address R (t :: ts))) (term_of t))
    | Contract t | ContractRelation t => Some (Contraction (term_of t))
    | Incept (Address f []) => Some (Inception (role f))
    | Delete (Address f []) => Some (Deletion (role f))
    | Assign (Address f ts) u =>
        if existsb (mentions (same_name (role f))) (map term_of ts) then None
        else Some (Assignment (term_of (Address f ts)) (term_of u))
    | _ => None
    end.

  Fixpoint code_of (P : program) : option code :=
    match P with
    | Skip => Some Idle
    | Revise r => let? a := action_of r in Some (Act a)
    | Seq P Q => let? p := code_of P in let? q := code_of Q in Some (p ;; q)
    | If g P Q => let? p := code_of P in let? q := code_of Q in Some (Branch (test_of g) p q)
    | Do g variant body =>
        let? variant := variant in let? body :=
          code_of body in Some (Loop (test_of g) (map role variant) body)
    end.

  Hypothesis role_injective : forall f g, role f = role g -> f = g.

  (** [S] is the state [s], with the point [a] as its node [number a]. *)
  Record represents (number : point -> node) (s : state) (S : structure) : Prop := {
    is_closed : closed s;
    numbers_differ :
      forall a b, alive s a = true -> alive s b = true -> number a = number b -> a = b;
    same_nodes : forall x, In x (nodes S) <-> exists a, alive s a = true /\ x = number a;
    same_entries : forall e, In e (entries S) <->
      exists k a, graph s (role (symbol e)) k = Some a /\ key e = map number k /\
        image e = number a }.

  Section OneState.
    Context {number : point -> node} {s : state} {S : structure} (Hrep : represents number s S).

    (** Keys with the same numbers are the same key. *)
    Lemma keys_differ n k l a :
      (forall x, In x k -> alive s x = true) -> graph s n l = Some a ->
      map number k = map number l -> k = l.
    Proof.
      intros Hk Hl. apply map_injective_on. intros x y Hx Hy. apply Hrep; [auto|].
      apply (is_closed _ _ _ Hrep _ _ _ Hl). now right.
    Qed.

    Lemma lookup_represented f k :
      (forall x, In x k -> alive s x = true) ->
      lookup S f (map number k) = option_map number (graph s (role f) k).
    Proof.
      intros Hk. destruct lookup as [x|] eqn:E.
      - apply lookup_some, Hrep in E as (l & a & Hl & Hkey & Hx). cbn in *.
        now rewrite (keys_differ _ _ _ _ Hk Hl Hkey), Hl, Hx.
      - destruct (graph s (role f) k) as [a|] eqn:Ha; [|easy].
        destruct (lookup_none _ _ _ (number a) E). apply Hrep. cbn. eauto.
    Qed.

    (** A list of addresses is represented if each of them is. *)
    Lemma addresses_represented ts :
      (forall t, In t ts -> denotation S t = option_map number (eval s (term_of t))) ->
      all_defined (denotation S) ts = option_map (map number) (evals s (map term_of ts)).
    Proof.
      induction ts as [|t ts IH]; intros H; [easy|]. cbn. rewrite H, IH by auto with datatypes.
      now destruct (eval s), (evals s).
    Qed.

    Lemma address_represented : forall t, denotation S t = option_map number (eval s (term_of t)).
    Proof.
      fix IH 1. intros [f ts]. cbn. rewrite addresses_represented.
      - destruct (evals s) eqn:E; [|easy]. apply lookup_represented. intros x.
        eapply evals_alive, E. apply Hrep.
      - apply Forall_forall. induction ts; constructor; [apply IH | assumption].
    Qed.

    Lemma key_represented ts :
      all_defined (denotation S) ts = option_map (map number) (evals s (map term_of ts)).
    Proof. apply addresses_represented. auto using address_represented. Qed.

    Lemma guard_represented g : satisfies S g = holds s (test_of g).
    Proof.
      induction g as [t|t u|t| | |]; cbn; rewrite ?address_represented; try congruence;
        try now destruct (eval s).
      destruct (eval s (term_of t)) as [a|] eqn:Ha, (eval s (term_of u)) as [b|] eqn:Hb; try easy.
      cbn. apply eq_true_iff_eq. rewrite Nat.eqb_eq, equal_eq. split; [|congruence].
      apply Hrep; eapply eval_alive; eauto; apply Hrep.
    Qed.

    (** Only the entries and the nodes of a state matter, and not its counts. *)
    Lemma represents_equal t :
      (forall n k, graph t n k = graph s n k) -> (forall a, alive t a = alive s a) ->
      represents number t S.
    Proof.
      intros Hgraph Halive. destruct Hrep. split; unfold closed; setoid_rewrite Halive || idtac;
        setoid_rewrite Hgraph || idtac; assumption.
    Qed.

    (** A new entry on both sides keeps the relation. *)
    Lemma represents_added f k a :
      graph s (role f) k = None -> (forall x, In x (a :: k) -> alive s x = true) ->
      represents number (set (role f) k (Some a) s)
        (Structure (nodes S) (Entry f (map number k) (number a) :: entries S)).
    Proof.
      intros Hnone Halive. split; try apply Hrep.
      - apply closed_set; [apply Hrep|]. intros x [[= ->]|]; auto with datatypes.
      - intros e. cbn [entries In]. rewrite (same_entries _ _ _ Hrep). setoid_rewrite graph_set.
        split.
        + intros [<- | (l & b & ? & ?)]; [exists k, a | exists l, b]; cbn [symbol key image];
            split_tests; auto.
        + intros (l & b & Hb & Hkey & Himage). revert Hb. split_tests; eauto 6.
          intros [= ->]. left. destruct e. cbn in *. f_equal; auto.
    Qed.

    (** Removing an entry on both sides keeps the relation. *)
    Lemma represents_removed f k :
      (forall x, In x k -> alive s x = true) ->
      represents number (set (role f) k None s)
        (Structure (nodes S) (filter (fun e => negb (is_at f (map number k) e)) (entries S))).
    Proof.
      intros Halive. split; try apply Hrep.
      - apply closed_set; [apply Hrep|]. now intros x [|?%Halive].
      - intros e. cbn [entries].
        rewrite filter_In, (same_entries _ _ _ Hrep), negb_true_iff, <- not_true_iff_false,
          is_at_iff.
        setoid_rewrite graph_set. split.
        + intros [(l & b & ? & ? & ?) Hother]. exists l, b. split_tests; auto. destruct Hother.
          auto.
        + intros (l & b & Hb & Hkey & ?).
          assert (Hl : graph s (role (symbol e)) l = Some b) by (revert Hb; split_tests).
          split; [eauto|].
          intros [<- Hk]. rewrite Hk in Hkey. apply (keys_differ _ _ _ _ Halive Hl) in Hkey as <-.
          now rewrite !equal_refl in Hb.
    Qed.

    (** Deleting a node on both sides keeps the relation. *)
    Lemma represents_killed a :
      alive s a = true ->
      let is_other b := negb (b =? number a) in
      represents number (kill a s)
        (Structure (filter is_other (nodes S))
          (filter (fun e => forallb is_other (image e :: key e)) (entries S))).
    Proof.
      intros Ha is_other.
      assert (Hother : forall b, alive s b = true -> is_other (number b) = true <-> a <> b).
      { intros b Hb. unfold is_other. rewrite negb_true_iff, Nat.eqb_neq. split; [congruence|].
        intros Hab E. apply Hab. now apply Hrep. }
      split.
      - intros m l b [E Hapart]%unless_touched_some c Hc. cbn.
        now rewrite (is_closed _ _ _ Hrep _ _ _ E c Hc), equal_neq by congruence.
      - cbn. intros ? ? ? ?. checked. now apply Hrep.
      - intros x. cbn [nodes]. rewrite filter_In, (same_nodes _ _ _ Hrep). split.
        + intros [(b & Hb & ->) ?%Hother]; [|easy]. exists b. cbn. now rewrite equal_neq.
        + cbn. intros (b & Hb & ->). checked. split; [eauto|]. apply Hother; [easy|]. intros ->.
          now rewrite equal_refl in *.
      - intros e. cbn [entries graph kill].
        rewrite filter_In, (same_entries _ _ _ Hrep), forallb_forall.
        setoid_rewrite unless_touched_some. split.
        + intros [(k & b & Hb & -> & ->) Hall]. exists k, b. repeat split; [easy|]. intros Hin.
          apply (Hother a Ha); [|easy]. apply Hall, (in_map number _ _ Hin).
        + intros (k & b & [Hb Hapart] & -> & ->). split; [eauto|].
          intros x (c & <- & Hc)%(in_map_iff number (b :: k)). apply Hother; [|congruence].
          apply (is_closed _ _ _ Hrep _ _ _ Hb _ Hc).
    Qed.

    (** A new node keeps the relation, once the numbering is extended to it. *)
    Lemma represents_born v :
      alive s (Stored v) = false ->
      let new := 1 + list_max (nodes S) in
      represents (fun a => if Stored v == a then new else number a) (bear v s)
        (Structure (new :: nodes S) (entries S)).
    Proof.
      intros Hv new.
      assert (Hbear : forall a, alive (bear v s) a = true <-> Stored v = a \/ alive s a = true).
      { intros []; cbn; rewrite ?orb_true_iff, ?equal_eq; intuition congruence. }
      assert (Hnew : forall a, alive s a = true -> number a <> new).
      { intros a Ha. assert (Hin : In (number a) (nodes S)) by (apply Hrep; eauto).
        pose proof (proj1 (list_max_le (nodes S) _) (le_n _)) as Hmax.
        rewrite Forall_forall in Hmax.
        apply Hmax in Hin. unfold new. lia. }
      split.
      - intros n k b E a Ha. apply Hbear. right. apply (is_closed _ _ _ Hrep _ _ _ E _ Ha).
      - intros a b [<-|Ha]%Hbear [<-|Hb]%Hbear; rewrite ?equal_refl, ?equal_neq by congruence; auto.
        + intros ?%eq_sym%Hnew; easy.
        + intros ?%Hnew; easy.
        + now apply Hrep.
      - intros x. cbn [nodes In]. rewrite (same_nodes _ _ _ Hrep). setoid_rewrite Hbear. split.
        + intros [<- | (a & ? & ->)]; [exists (Stored v) | exists a]; split_tests; auto.
        + intros (a & Ha & ->). split_test; [auto|]. right. exists a. tauto.
      - assert (Hsame : forall n k b, graph s n k = Some b ->
                  map (fun a => if Stored v == a then new else number a) (b :: k) =
                    map number (b :: k)).
        { intros n k b E. apply map_ext_in. intros a ?%(is_closed _ _ _ Hrep _ _ _ E).
          split_tests. }
        intros e. cbn [entries graph bear]. rewrite (same_entries _ _ _ Hrep).
        split; intros (k & b & E & ? & ?); exists k, b; pose proof (Hsame _ _ _ E) as Hmap;
          injection Hmap as Hb Hk; conjuncts; etransitivity; eauto.
    Qed.
  End OneState.

  Lemma extension_represented number s S f ts b :
    represents number s S -> (forall a, b = Some a -> alive s a = true) ->
    represents number
      match evals s (map term_of ts) with
      | Some k => set (role f) k (or_else (graph s (role f) k) b) s
      | None => s
      end
      (extend (Address f ts) (option_map number b) S).
  Proof.
    intros Hrep Hb. unfold extend. rewrite (address_represented Hrep), (key_represented Hrep).
    cbn [term_of eval]. destruct (evals s) as [k|] eqn:Hk; [|easy].
    destruct b as [b|], (graph s (role f) k) eqn:E; cbn [option_map or_else].
    2: { apply represents_added; auto. intros x [<-|]; [auto|]. eapply evals_alive; eauto.
         apply Hrep. }
    all: apply (represents_equal Hrep); [|easy]; intros; rewrite graph_set; split_tests.
  Qed.

  Lemma contraction_represented number s S f ts :
    represents number s S ->
    represents number
      match evals s (map term_of ts) with Some k => set (role f) k None s | None => s end
      (contract (Address f ts) S).
  Proof.
    intros Hrep. unfold contract. rewrite (key_represented Hrep).
    destruct (evals s) as [k|] eqn:Hk; [|easy].
    apply represents_removed; [easy|]. intros x. eapply evals_alive, Hk. apply Hrep.
  Qed.

  Lemma assignment_represented number s S f ts u :
    represents number s S -> existsb (mentions (same_name (role f))) (map term_of ts) = false ->
    represents number
      match evals s (map term_of ts) with
      | Some k => set (role f) k (eval s (term_of u)) s
      | None => s
      end
      (revise (Assign (Address f ts) u) S).
  Proof.
    intros Hrep Hts. cbn [revise]. rewrite (address_represented Hrep).
    pose proof (contraction_represented _ _ _ f ts Hrep) as Hcontracted.
    apply (extension_represented _ _ _ f ts (eval s (term_of u))) in Hcontracted.
    - destruct (evals s (map term_of ts)) as [k|] eqn:Hk; [|now rewrite Hk in Hcontracted].
      rewrite (all_defined_mono (eval s) _ _ k) in Hcontracted; [| |easy].
      + apply (represents_equal Hcontracted); [|easy]. intros. rewrite !graph_set, !equal_refl.
        now split_tests.
      + intros t a Ht. apply (eval_mono (same_name (role f))).
        * intros n l b Hn. cbn. now rewrite Hn.
        * revert Hts. rewrite <- !not_true_iff_false, existsb_exists. eauto.
    - intros a ?%eval_alive; [|apply Hrep]. now destruct (evals s).
  Qed.

  (** Each contraction that [s] to [t] counts is among the [events]. *)
  Definition accounts (events : list event) (s t : state) : Prop :=
    forall f, spent s (role f) < spent t (role f) -> exists e, In e events /\ contracted e = Some f.

  (** A revision does to the structure what its action does to the state. *)
  Lemma revision_simulated d r a number s t S :
    action_of r = Some a -> represents number s S -> acts d a s t ->
    exists number', represents number' t (revise r S) /\ accounts [event_of r S] s t.
  Proof.
    intros Ha Hrep Hacts.
    assert (Hnone : spent t = spent s -> accounts [event_of r S] s t)
      by (intros E f; rewrite E; lia).
    assert (Hextend : forall f ts u, acts d (Extension (term_of (Address f ts)) (term_of u)) s t ->
              exists number', represents number' t (extend (Address f ts) (denotation S u) S) /\
                accounts [event_of r S] s t).
    { intros f ts u E. cbn in E. exists number.
      split; [|apply Hnone; rewrite E; now destruct (evals s)].
      rewrite E, (address_represented Hrep). apply extension_represented; [easy|]. intros ?.
      apply eval_alive, Hrep. }
    assert (Hcontract : forall f ts, acts d (Contraction (term_of (Address f ts))) s t ->
              exists number', represents number' t (contract (Address f ts) S) /\
                              accounts [event_of (Contract (Address f ts)) S] s t).
    { intros f ts E. cbn in E. exists number. split.
      - apply (represents_equal (contraction_represented _ _ _ f ts Hrep)); rewrite E;
          now destruct (evals s).
      - intros g Hg. eexists. split; [now left|]. cbn [event_of contracted].
        rewrite (address_represented Hrep).
        rewrite E in Hg. cbn [term_of eval]. destruct (evals s) as [k|]; [|lia]. cbn in Hg.
        rewrite same_name_eqb in Hg.
        destruct (equal_spec (role f) (role g)) as [->%role_injective|]; [|lia].
        destruct (graph s (role g) k); cbn in *; easy || lia. }
    destruct r as [[f ts] u|[f ts]|[f [|u ts]]|[f ts]|[f [|]]|[f [|]]|[f ts] u]; try easy;
      cbn [action_of] in Ha.
    1-6: injection Ha as <-; auto.
    - now apply Hextend.
    - now apply Hcontract.
    - now apply Hextend.
    - now apply Hcontract.
    - destruct Hacts as (Hnew & v & Hv & ->). cbn [revise incept].
      rewrite (address_represented Hrep). cbn [term_of map eval all_defined].
      rewrite Hnew. eexists. split; [|now apply Hnone].
      pose proof (represents_added (represents_born Hrep v Hv) f [] (Stored v) Hnew) as Hadded.
      cbv beta in Hadded. rewrite equal_refl in Hadded. apply Hadded. intros x [<-|[]]. cbn.
      now rewrite equal_refl.
    - cbn in Hacts. cbn [revise]. unfold delete. rewrite (address_represented Hrep).
      cbn [term_of map eval all_defined]. exists number.
      destruct (graph s (role f) []) as [a|] eqn:E; [destruct Hacts as [_ ->] | subst t; auto].
      split; [|auto]. apply represents_killed; [easy|]. apply (is_closed _ _ _ Hrep _ _ _ E).
      now left.
    - destruct existsb eqn:Hts; [easy|]. injection Ha as <-. cbn in Hacts. exists number. split.
      + rewrite Hacts. now apply assignment_represented.
      + apply Hnone. rewrite Hacts. now destruct (evals s).
  Qed.

  Lemma accounts_app first second s t u :
    accounts first s t -> accounts second t u -> accounts (first ++ second) s u.
  Proof.
    intros H1 H2 f ?. destruct (lt_dec (spent s (role f)) (spent t (role f))) as [(e & ? & ?)%H1|].
    - eauto with datatypes.
    - destruct (H2 f) as (e & ? & ?); [lia | eauto with datatypes].
  Qed.

  (** A run from a structure that represents [s] ends in one that represents a state which meets
      [Q]. *)
  Theorem simulation d P S final events :
    runs P S final events -> forall p Q number s, code_of P = Some p -> represents number s S ->
    wp d p Q s ->
    exists number' t, represents number' t final /\ Q t /\ accounts events s t.
  Proof.
    induction 1 as [| |P1 P2 ? ? ? ? ? _ IH1 _ IH2 | g P1 P2 ? ? ? _ IH | g [variant|] body ? Hg
                    | g [variant|] body S S1 S2 pass later Hg _ IH1 _ IH2];
      intros p Q number s Hp Hrep H; pose proof (is_closed _ _ _ Hrep) as Hs; cbn in Hp; try easy.
    - injection Hp as <-. destruct (H Hs) as (t & Halike & ?).
      pose proof (alike_graph Halike) as Hg. pose proof (alike_alive Halike) as Ha.
      pose proof (alike_spent Halike) as Hspent. exists number, t.
      conjuncts; [now apply (represents_equal Hrep) | intros f; rewrite Hspent; lia].
    - destruct action_of as [a|] eqn:Ha; [|easy]. injection Hp as <-.
      destruct (H Hs) as (t & Hacts & ?).
      destruct (revision_simulated _ _ _ _ _ _ _ Ha Hrep Hacts) as (number' & ? & ?). eauto.
    - destruct (code_of P1), (code_of P2); try easy. injection Hp as <-.
      destruct (IH1 _ _ _ _ eq_refl Hrep (H Hs)) as (number1 & t & Hrep1 & H1 & ?).
      destruct (IH2 _ _ _ _ eq_refl Hrep1 H1) as (number2 & u & ? & ? & ?).
      eauto 6 using accounts_app.
    - destruct (code_of P1) eqn:E1, (code_of P2) eqn:E2; try easy. injection Hp as <-.
      specialize (H Hs). cbn in H. rewrite (guard_represented Hrep) in IH. destruct holds; eauto.
    - destruct (code_of body); [|easy]. injection Hp as <-. destruct (H Hs) as (I & HI & Hpass).
      specialize (Hpass s Hs HI). rewrite <- (guard_represented Hrep), Hg in Hpass.
      exists number, s. conjuncts. intros f. lia.
    - destruct (code_of body) as [b|] eqn:Hb; [|easy]. injection Hp as <-.
      destruct (H Hs) as (I & HI & Hpass).
      pose proof (Hpass s Hs HI) as Hbody. rewrite <- (guard_represented Hrep), Hg in Hbody.
      destruct (IH1 _ _ _ _ eq_refl Hrep Hbody) as (number1 & t & Hrep1 & [HIt Hconsumed] & Hacc).
      enough (exists number2 u, represents number2 u S2 /\ Q u /\ accounts later t u)
        as (? & ? & ? & ? & ?)
        by eauto 6 using accounts_app.
      destruct may_go_on eqn:Hgo.
      + eapply IH2; [cbn; now rewrite Hb | eassumption |]. intros _. exists I. auto.
      + eapply IH2; [reflexivity | eassumption |]. apply wp_idle.
        specialize (Hpass t (is_closed _ _ _ Hrep1) HIt). destruct (holds t (test_of g)); [|easy].
        destruct Hconsumed as (n & (f & <- & Hf)%in_map_iff & (e & He & Hcontracted)%Hacc); [easy|].
        apply not_true_iff_false in Hgo. destruct Hgo. apply existsb_exists. exists e.
        now rewrite Hcontracted, is_among_iff.
  Qed.
End Roles.
