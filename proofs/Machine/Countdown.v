(** The loop that each level of the clock is made of. It spends a unit of fuel at each node of a
    list, and stops early if the machine halts. *)

From Prstv Require Export Machine.Passes.

Definition running (s : state) : Prop := is_defined (graph s State []) = true.

(** Whether [p] can add entries to [n], but never removes or replaces one. *)
Definition only_extends (n : name) : code -> bool :=
  every (fun a => match a with
                  | Contraction (App m _) | Assignment (App m _) _ | Inception m =>
                      negb (same_name m n)
                  | _ => true
                  end).

Lemma wp_only_extends n p (Q : state -> Prop) s :
  only_extends n p = true ->
  wp no_deletion p (fun t => (forall k a, graph s n k = Some a -> graph t n k = Some a) -> Q t) s ->
  wp no_deletion p Q s.
Proof.
  intros Hp. apply wp_invariant; [auto|].
  intros a t u Ha%(every_occurs _ _ _ Hp) _ Hacts Hkept k b Hb%Hkept.
  destruct a as [[m ts] v|[m ts]|[m ts] v|m|m|]; cbn in Hacts, Ha; checked.
  - subst u. destruct (evals t ts) as [l|]; [|exact Hb]. rewrite graph_set.
    destruct (_ && _) eqn:E; [|exact Hb]. checked. subst. now rewrite Hb.
  - subst u. destruct (evals t ts); [cbn; rewrite Ha|]; exact Hb.
  - subst u. destruct (evals t ts); [cbn; rewrite Ha|]; exact Hb.
  - destruct Hacts as (_ & v & _ & ->). cbn. now rewrite Ha.
  - destruct (graph t m []); [destruct Hacts; discriminate | now subst].
  - destruct Hacts as [-> _]. exact Hb.
Qed.

Section Countdown.
  Variables (fuel link : name) (level : nat) (body : code).

  Definition countdown : code :=
    Loop (Both (Has State) (Has (fuel @ Hand level))) [fuel]
      (fuel @ Hand level ↑ ;; mark (Spent level) (Hand level) ;;
       Hand level ::= link @ Hand level ;; body).

  Definition leaves_countdown : bool :=
    spares (same_name fuel) body && spares (same_name (Hand level)) body.

  (** The state in which the body starts, when the fuel at [x] has been spent. *)
  Definition moved_on (x : value) (next : option point) (s : state) : state :=
    set (Hand level) [] next
      (set (Spent level) [Stored x] (or_else (graph s (Spent level) [Stored x]) (Some (Stored x)))
        (spend fuel true (set fuel [Stored x] None s))).

  Definition fuel_within (l : list value) (s : state) : Prop :=
    forall a, is_defined (graph s fuel [a]) = true -> In a (map Stored l).

  (** [a] is the first of the nodes [rest]. If none is left, and no other node ever had fuel, it
      does
      not matter what [a] is. *)
  Definition points_to (has_no_other : Prop) (a : option point) (rest : list value) : Prop :=
    a = option_map Stored (hd_error rest) \/ rest = [] /\ has_no_other.

  (** [I done rest] holds when [done] passes are over, and the nodes [rest] are left. *)
  Lemma wp_countdown (I : nat -> list value -> state -> Prop) l (Q : state -> Prop) s :
    (fuel = Fuel level \/ fuel = Mark 0) -> (link = Older \/ exists c, link = Inv c 0) ->
    leaves_countdown = true -> NoDup l ->
    graph s (Hand level) [] = option_map Stored (hd_error l) ->
    (forall v, In v l -> is_defined (graph s fuel [Stored v]) = true) -> I 0 l s ->
    (forall done x rest t, I done (x :: rest) t -> running t -> alive t (Stored x) = true ->
       points_to (fuel_within l s) (graph t link [Stored x]) rest /\
       forall next, wp no_deletion body (I (S done) rest) (moved_on x next t)) ->
    (forall done rest t, I done rest t -> (running t -> rest = []) -> Q t) ->
    wp no_deletion countdown Q s.
  Proof.
    intros Hfuel Hlink [Hspares_fuel Hspares_hand]%andb_true_iff Hdistinct Hhand Hfull HI Hpass HQ.
    assert (Hnames : fuel <> Hand level /\ fuel <> Spent level /\ fuel <> link /\
                     link <> Spent level).
    { destruct Hfuel as [-> | ->], Hlink as [-> | [c ->]]; repeat split; discriminate. }
    destruct Hnames as (? & ? & ? & ?).
    apply (wp_loop _ _ _ (fun t => exists done rest, I done rest t /\ NoDup rest /\
      points_to (fuel_within l s) (graph t (Hand level) []) rest /\
      (forall v, In v rest -> is_defined (graph t fuel [Stored v]) = true) /\
      (fuel_within l s -> fuel_within rest t))).
    { exists 0, l. unfold points_to. auto 7. }
    all: clear Hdistinct Hhand Hfull HI.
    all: intros t Ht (done & rest & HI & Hdistinct & Hhand & Hfull & Honly).
    all: cbn [holds eval token all_defined].
    - intros [Hrunning Hleft]%andb_true_iff. destruct rest as [|x rest].
      { destruct (graph t (Hand level) []) as [a|]; [|discriminate].
        destruct Hhand as [|[_ Hexact]]; [discriminate | destruct (Honly Hexact a Hleft)]. }
      destruct Hhand as [Hhand|[? _]]; [cbn in Hhand | discriminate].
      apply NoDup_cons_iff in Hdistinct as [Hx Hdistinct].
      destruct (Hpass _ _ _ _ HI Hrunning (token_alive _ _ _ Ht Hhand)) as [Hnext Hbody].
      apply wp_then, (wp_contract _ _ _ _ _ [Stored x] true); [solve_known | apply Hfull;
        now left|].
      do 2 step. apply wp_spent, wp_framed, (wp_weaken _ _ _ _ _ (Hbody _)).
      intros u _ Hu [Hspared _ _ _] Hspent.
      assert (Hafter : forall a, graph u fuel [a] = if [Stored x] == [a] then None
                                                    else graph t fuel [a]).
      { intros a. rewrite (Hspared _ Hspares_fuel), !graph_set, graph_spend, graph_set, equal_refl.
        now rewrite (equal_neq (Hand level)), (equal_neq (Spent level)) by congruence. }
      split.
      + exists (S done), rest. split; [exact Hu|]. split; [exact Hdistinct|]. split; [|split].
        * now rewrite (Hspared _ Hspares_hand), graph_set, !equal_refl.
        * intros v Hv. rewrite Hafter, equal_neq by congruence. apply Hfull. now right.
        * intros Hexact a. rewrite Hafter. destruct (equal_spec [Stored x] [a]); [discriminate|].
          intros [|]%(Honly Hexact); [congruence | assumption].
      + intros _. exists fuel. split; [now left|]. specialize (Hspent fuel).
        cbn [spent set spend] in Hspent. rewrite same_name_refl in Hspent. exact Hspent.
    - intros Hover. apply (HQ _ _ _ HI). unfold running. intros Hrunning.
      destruct Hhand as [Hhand|[Hnone _]]; [|exact Hnone].
      destruct rest as [|x rest]; [reflexivity|].
      rewrite Hrunning, Hhand in Hover. cbn in Hover. rewrite Hfull in Hover by now left.
      discriminate.
  Qed.
End Countdown.
