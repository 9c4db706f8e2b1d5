(** The clock lets the machine make [allowance] passes, unless it halts sooner. The ticks are the
    numbers of the store up to that of the token [Ticks]. A level takes a unit of fuel for each of
    them on entry, and whenever level 1 runs dry there is one more. *)

From Prstv Require Export Machine.Countdown.
From Prstv Require Clock.Hierarchy.

Definition tick_sort : sort := "machine tick"%string.
Definition first_tick : constructor := Constructor "first" tick_sort [].
Definition next_tick : constructor := Constructor "next" tick_sort [tick_sort].
Notation tick := (stacked next_tick (Node first_tick [])).

Fixpoint ticks_below (n : nat) : list value :=
  match n with 0 => [] | S n => tick n :: ticks_below n end.

Lemma in_ticks_below v n : In v (ticks_below n) -> exists m, m < n /\ v = tick m.
Proof.
  induction n as [|n IH]; [intros []|]. intros [<-|(m & ? & ->)%IH]; [exists n | exists m]; auto.
Qed.

Lemma ticks_differ n : NoDup (ticks_below n).
Proof.
  induction n as [|n IH]; constructor; [|exact IH]. intros (m & Hm & E)%in_ticks_below.
  pose proof (stacked_equal next_tick (Node first_tick []) n m) as Hsame.
  rewrite E, equal_refl, equal_neq in Hsame by lia. discriminate.
Qed.

Section Tower.
  (** The tower has [inner + 2] levels. Within level 1, a loop runs [one_pass] once for each tick
      up to [last_beat]. *)
  Context `{Setting} (inner last_beat : nat) (one_pass : code).

  (** * The code *)

  Definition over_ticks (j : nat) : code -> code := countdown (Fuel j) (Inv next_tick 0) j.

  Definition beats : code :=
    each (fun v => mark (Fuel 0) (literal v)) (ticks_below (S last_beat)) ;;
    Hand 0 ::= literal (tick last_beat) ;; over_ticks 0 one_pass.

  Definition refuel (j : nat) : code :=
    Hand j ::= Ticks ;;
    Loop (Has (Spent j @ Hand j)) [Spent j]
      (Spent j @ Hand j ↑ ;; mark (Fuel j) (Hand j) ;; Hand j ::= Inv next_tick 0 @ Hand j).

  Definition around (j : nat) (body : code) : code :=
    refuel j ;; Hand j ::= Ticks ;; over_ticks j body.

  Definition note_tick : code := each (fun j => mark (Spent j) Ticks) (seq 1 (S inner)).

  Definition grow : code := Branch (Has State) (climb next_tick Ticks ;; note_tick) Idle.

  (** The code of level [S j]. *)
  Fixpoint level (j : nat) : code :=
    match j with 0 => around 1 beats ;; grow | S i => around (S j) (level i) end.

  (** The outermost level's fuel is on the nodes that the store has at the start. *)
  Definition tower : code :=
    Ticks ::= Cons first_tick ;; note_tick ;; Hand (2 + inner) ::= Newest ;;
    countdown (Mark 0) Older (2 + inner) (level inner).

  Definition tower_is_right : bool :=
    member next_tick the_algebra && forallb (fun v => member v literals) (ticks_below (S last_beat))
    && leaves_countdown (Fuel 0) 0 one_pass && leaves_countdown (Fuel 1) 1 beats
    && forallb (fun j => leaves_countdown (Fuel (2 + j)) (2 + j) (level j)) (seq 0 inner)
    && leaves_countdown (Mark 0) (2 + inner) (level inner) && only_extends Older (level inner)
    && forallb (fun j => spares (same_name (Spent j)) one_pass) (seq 1 (S inner))
    && spares (same_name Ticks) one_pass.

  (** * What it allows *)

  (** The machine has made at least so many passes. *)
  Variable Progress : nat -> state -> Prop.

  Hypotheses
    (Hright : tower_is_right = true)
    (Hunmarked : forall c, birthmarks c = [])
    (Hsooner : forall m n s, m <= n -> Progress n s -> Progress m s)
    (Hhalted : forall m n s, Progress m s -> graph s State [] = None -> Progress n s)
    (Hsame : forall n s t, Progress n s ->
       (forall m k, of_machine m = true -> graph t m k = graph s m k) -> Progress n t)
    (Hpass : forall n s, Store nothing_exempt s -> Progress n s -> running s ->
       wp no_deletion one_pass (fun t => Store nothing_exempt t /\ Progress (S n) t) s).

  (** While the machine runs, the newest tick is number [count], and level j has spent its fuel at
      the ticks from [left j] on. *)
  Record Ticking (left : nat -> nat) (passes count : nat) (s : state) : Prop := {
    ticking_store : Store nothing_exempt s;
    ticking_progress : Progress passes s;
    ticking_count : running s -> graph s Ticks [] = Some (Stored (tick count));
    ticking_spent : running s -> forall j m, 1 <= j <= S inner -> left j <= m <= count ->
      is_defined (graph s (Spent j) [Stored (tick m)]) = true }.

  Lemma ticking_over left passes count left' passes' count' s :
    Ticking left passes count s -> ~ running s -> Ticking left' passes' count' s.
  Proof.
    intros Hs Hover. split; [apply Hs | | contradiction..].
    apply (Hhalted passes); [apply Hs|]. unfold running in Hover.
    destruct (graph s State []); [now destruct Hover | reflexivity].
  Qed.

  Lemma running_or_not s : running s \/ ~ running s.
  Proof. unfold running. destruct (is_defined _); [now left | now right]. Qed.

  Lemma ticking_less left passes count left' passes' s :
    Ticking left passes count s -> passes' <= passes ->
    (forall j, 1 <= j <= S inner -> left j <= left' j) -> Ticking left' passes' count s.
  Proof.
    intros Hs Hpasses Hleft. split; [apply Hs | apply (Hsooner _ _ _ Hpasses), Hs | apply Hs |].
    intros Hrunning j m Hj Hm. specialize (Hleft j Hj). apply Hs; [assumption.. | lia].
  Qed.

  Definition is_gauge (n : name) : bool :=
    match n with Fuel _ | Hand _ | Mark _ => true | _ => false end.

  Lemma ticking_gauge left passes count n k b s :
    is_gauge n = true -> Ticking left passes count s -> Ticking left passes count (set n k b s).
  Proof.
    intros Hn Hs. split.
    - destruct (ticking_store _ _ _ _ Hs) as (Hcontents & _ & Hnamed).
      split; [|split; [intros v m _ Hm; now rewrite Hunmarked in Hm|]];
        destruct n; try discriminate; assumption.
    - apply (Hsame _ s); [apply Hs|]. intros m l Hm. rewrite graph_set, (equal_neq n m); [easy|].
      intros <-. destruct n; discriminate.
    - destruct n; try discriminate; apply Hs.
    - destruct n; try discriminate; apply Hs.
  Qed.

  Lemma ticking_spend left passes count n b s :
    Ticking left passes count s -> Ticking left passes count (spend n b s).
  Proof. intros Hs. split; try apply Hs. now apply (Hsame _ s); [apply Hs|]. Qed.

  (** A change to what one level has spent at one node. *)
  Lemma ticking_mark left left' passes count j x b s :
    Ticking left passes count s -> (forall i, i <> j -> left' i = left i) ->
    (1 <= j <= S inner -> forall m, left' j <= m <= count ->
       if [Stored x] == [Stored (tick m)] then is_defined b = true else left j <= m) ->
    Ticking left' passes count (set (Spent j) [Stored x] b s).
  Proof.
    intros Hs Hothers Hown. split; [apply Hs | | apply Hs |].
    - apply (Hsame _ s); [apply Hs|]. now intros [].
    - intros Hrunning i m Hi Hm. rewrite graph_set. change (Spent j == Spent i) with (j == i).
      destruct (equal_spec j i) as [<-|Hother]; cbn [andb].
      + specialize (Hown Hi m Hm). destruct (_ == _); [exact Hown|].
        apply Hs; [assumption.. | lia].
      + rewrite Hothers in Hm by congruence. now apply Hs.
  Qed.

  Lemma or_else_defined {X} (a : option X) x : is_defined (or_else a (Some x)) = true.
  Proof. now destruct a. Qed.

  Lemma update_other {X} (f : nat -> X) j new i : i <> j -> update f j new i = f i.
  Proof. intros Hi. unfold update. now rewrite equal_neq by congruence. Qed.

  Lemma update_own {X} (f : nat -> X) j new : update f j new j = new.
  Proof. unfold update. now rewrite equal_refl. Qed.

  Lemma tick_before s n :
    Store nothing_exempt s -> alive s (Stored (tick n)) = true ->
    graph s (Inv next_tick 0) [Stored (tick n)] = option_map Stored (hd_error (ticks_below n)).
  Proof. intros Hstore Hn. rewrite (store_inverse Hstore) by exact Hn. now destruct n. Qed.

  (** A countdown over [total] ticks, whose body goes from one of the [passes] and [counts] to the
      next. *)
  Lemma wp_over_ticks (passes counts : nat -> nat) left total j body s :
    leaves_countdown (Fuel j) j body = true ->
    graph s (Hand j) [] = option_map Stored (hd_error (ticks_below total)) ->
    (forall m, m < total -> is_defined (graph s (Fuel j) [Stored (tick m)]) = true) ->
    Ticking (update left j total) (passes 0) (counts 0) s ->
    (forall done n t, Ticking (update left j n) (passes done) (counts done) t -> running t ->
       wp no_deletion body (Ticking (update left j n) (passes (S done)) (counts (S done))) t) ->
    wp no_deletion (over_ticks j body) (Ticking left (passes total) (counts total)) s.
  Proof.
    intros Hleaves Hhand Hfuel Hs Hbody.
    apply (wp_countdown _ _ _ _ (fun done rest t => exists n, rest = ticks_below n /\
      done + n = total /\ Ticking (update left j n) (passes done) (counts done) t)
      (ticks_below total)); eauto using ticks_differ.
    - intros v (m & Hm & ->)%in_ticks_below. now apply Hfuel.
    - intros done x rest t ([|n] & [= -> ->] & Htotal & Ht) Hrunning Halive.
      split; [left; apply tick_before; [apply Ht | exact Halive]|]. intros next.
      eapply wp_weaken; [apply (Hbody done n); [|exact Hrunning]|].
      + apply ticking_gauge; [reflexivity|]. apply (ticking_mark (update left j (S n))).
        * now apply ticking_spend, ticking_gauge.
        * intros i Hi. now rewrite !update_other.
        * intros _ m. rewrite !update_own, stacked_equal. intros Hm.
          destruct (equal_spec n m); [apply or_else_defined | lia].
      + intros u _ Hu. exists n. split; [reflexivity|]. split; [lia | exact Hu].
    - intros done rest t (n & -> & Htotal & Ht) Hover.
      destruct (running_or_not t) as [Hempty%Hover|Hstopped]; [|eauto using ticking_over].
      destruct n; [|discriminate]. replace total with done by lia.
      apply (ticking_less _ _ _ _ _ _ Ht); [lia|]. intros i _. unfold update.
      destruct (j == i); lia.
  Qed.

  Lemma wp_one_pass left passes count s :
    Ticking left passes count s -> running s ->
    wp no_deletion one_pass (Ticking left (S passes) count) s.
  Proof.
    intros Hs Hrunning. pose proof Hright as Hchecks. unfold tower_is_right in Hchecks.
    apply andb_true_iff in Hchecks as [[_ Hspent]%andb_true_iff Hticks].
    rewrite forallb_forall in Hspent.
    eapply wp_framed, wp_weaken; [apply (Hpass passes); [apply Hs.. | exact Hrunning]|].
    intros t _ [Hstore Hprogress] [Hspared _ _ _]. split; [exact Hstore | exact Hprogress | |].
    - intros _. rewrite (Hspared _ Hticks). now apply Hs.
    - intros _ j m Hj Hm. rewrite Hspared by (apply Hspent, in_seq; lia). now apply Hs.
  Qed.

  Lemma beat_is_literal v : In v (ticks_below (S last_beat)) -> In v literals.
  Proof. intros Hv. unfold tower_is_right in Hright. checked. apply member_iff. auto. Qed.

  Lemma tick_is_below m n : m < n -> In (tick m) (ticks_below n).
  Proof. induction 1; [now left | now right]. Qed.

  Lemma wp_beats left passes count s :
    Ticking left passes count s -> wp no_deletion beats (Ticking left (S passes) count) s.
  Proof.
    intros Hs. apply wp_then, (wp_each (fun done t => Ticking left passes count t /\
      forall v, In v done -> is_defined (graph t (Fuel 0) [Stored v]) = true)).
    - split; [exact Hs | intros v []].
    - intros done v rest t E [Ht Hdone].
      assert (Hv : eval t (literal v) = Some (Stored v)).
      { apply (store_literal (ticking_store _ _ _ _ Ht)), beat_is_literal. rewrite E. apply in_elt.
        }
      eapply wp_extend; [cbn [all_defined]; now rewrite Hv | now rewrite Hv |].
      split; [now apply ticking_gauge|]. intros u Hu. rewrite graph_set, equal_refl. cbn [andb].
      destruct (equal_spec [Stored v] [Stored u]); [apply or_else_defined|].
      apply in_snoc in Hu as [Hu| ->]; [auto | contradiction].
    - intros t _ [Ht Hfuel]. apply wp_then.
      apply wp_assign with (k := []) (b := Some (Stored (tick last_beat))); [reflexivity | |].
      { apply (store_literal (ticking_store _ _ _ _ Ht)), beat_is_literal. now left. }
      eapply wp_weaken.
      + apply (wp_over_ticks (fun done => done + passes) (fun _ => count) left (S last_beat)).
        * unfold tower_is_right in Hright. now checked.
        * reflexivity.
        * intros m Hm. now apply Hfuel, tick_is_below.
        * apply ticking_gauge; [reflexivity|]. apply (ticking_less _ _ _ _ _ _ Ht); [lia|].
          intros j Hj. now rewrite update_other by lia.
        * intros done n u. apply wp_one_pass.
      + intros u _ Hu. apply (ticking_less _ _ _ _ _ _ Hu); [lia | reflexivity].
  Qed.

  Lemma wp_refuel left passes count j s :
    1 <= j <= S inner -> left j = 0 -> Ticking left passes count s -> running s ->
    wp no_deletion (refuel j)
      (fun t => Ticking (update left j (S count)) passes count t /\ running t /\
         forall m, m < S count -> is_defined (graph t (Fuel j) [Stored (tick m)]) = true) s.
  Proof.
    intros Hj Hleft Hs Hrunning. pose proof (ticking_count _ _ _ _ Hs Hrunning) as Hticks. step.
    apply (wp_loop _ _ _ (fun t => exists n,
      Ticking (update left j (S count)) passes count t /\ running t /\
      graph t (Hand j) [] = option_map Stored (hd_error (ticks_below n)) /\
      (forall m, m < n -> is_defined (graph t (Spent j) [Stored (tick m)]) = true) /\
      forall m, n <= m <= count -> is_defined (graph t (Fuel j) [Stored (tick m)]) = true)).
    - exists (S count). split; [|split; [exact Hrunning | split; [solve_known | split; [|lia]]]].
      + apply ticking_gauge; [reflexivity|]. apply (ticking_less _ _ _ _ _ _ Hs); [lia|].
        intros i _. unfold update. destruct (equal_spec j i) as [<-|]; lia.
      + intros m Hm. apply Hs; [assumption.. | lia].
    - clear dependent s. intros s Hclosed (n & Hs & Hrunning & Hhand & Hspent & Hfuel).
      cbn [holds eval token all_defined]. rewrite Hhand. destruct n as [|n]; [discriminate|].
      cbn [ticks_below hd_error option_map] in *. intros Hmarked.
      pose proof (tick_before s n (ticking_store _ _ _ _ Hs) (token_alive _ _ _ Hclosed Hhand))
        as Hbefore.
      apply wp_then, (wp_contract _ _ _ _ _ [Stored (tick n)] true); [solve_known | exact Hmarked|].
      do 2 step. split.
      + exists n. split; [|split; [exact Hrunning | split; [solve_known | split]]].
        * do 2 (apply ticking_gauge; [reflexivity|]).
          apply ticking_spend, (ticking_mark _ _ _ _ _ _ _ _ Hs); [reflexivity|].
          intros _ m. rewrite update_own. lia.
        * intros m Hm. cbn [graph set spend same_name].
          rewrite equal_refl, same_key_eqb, stacked_equal, equal_neq by lia. apply Hspent. lia.
        * intros m Hm. cbn [graph set spend same_name].
          rewrite equal_refl, same_key_eqb, stacked_equal.
          destruct (equal_spec n m); [apply or_else_defined | apply Hfuel; lia].
      + intros _. exists (Spent j). split; [now left|]. cbn. rewrite equal_refl. lia.
    - clear dependent s. intros s _ (n & Hs & Hrunning & Hhand & Hspent & Hfuel).
      cbn [holds eval token all_defined]. rewrite Hhand. destruct n as [|n].
      + intros _. split; [exact Hs|]. split; [exact Hrunning|]. intros m Hm. apply Hfuel. lia.
      + cbn [ticks_below hd_error option_map]. rewrite Hspent by lia. discriminate.
  Qed.

  (** The levels up to [j] have no fuel left. *)
  Definition dry (j : nat) (left : nat -> nat) : Prop := forall i, i <= j -> left i = 0.

  Lemma wp_around (passes counts : nat -> nat) left j body s :
    j <= inner -> leaves_countdown (Fuel (S j)) (S j) body = true -> dry (S j) left ->
    Ticking left (passes 0) (counts 0) s -> running s ->
    (forall done now t, dry j now -> Ticking now (passes done) (counts done) t -> running t ->
       wp no_deletion body (Ticking now (passes (S done)) (counts (S done))) t) ->
    wp no_deletion (around (S j) body)
       (Ticking left (passes (S (counts 0))) (counts (S (counts 0)))) s.
  Proof.
    intros Hj Hleaves Hdry Hs Hrunning Hbody. eapply wp_then, wp_weaken.
    { apply (wp_refuel left (passes 0) (counts 0)); [lia | now apply Hdry | assumption..]. }
    intros t _ (Ht & Hstill & Hfuel). pose proof (ticking_count _ _ _ _ Ht Hstill) as Hticks. step.
    apply wp_over_ticks; [exact Hleaves | solve_known | exact Hfuel | now apply ticking_gauge |].
    intros done n u. apply Hbody. intros i Hi. rewrite update_other by lia. apply Hdry. lia.
  Qed.

  (** Marks a tick as spent for every level. *)
  Lemma wp_note_tick left passes count s :
    Store nothing_exempt s -> Progress passes s -> graph s Ticks [] = Some (Stored (tick count)) ->
    (forall j m, 1 <= j <= S inner -> left j <= m < count ->
       is_defined (graph s (Spent j) [Stored (tick m)]) = true) ->
    wp no_deletion note_tick (Ticking left passes count) s.
  Proof.
    intros Hstore Hprogress Hticks Hspent.
    apply (wp_each (fun done t => Store nothing_exempt t /\ Progress passes t /\
      graph t Ticks [] = Some (Stored (tick count)) /\
      forall j m, 1 <= j <= S inner -> left j <= m < count \/ In j done /\ m = count ->
        is_defined (graph t (Spent j) [Stored (tick m)]) = true)).
    - conjuncts. intros j m Hj [Hm|[[] _]]. now apply Hspent.
    - clear dependent s. intros done i rest s _ (Hstore & Hprogress & Hticks & Hspent). step.
      split; [exact Hstore|]. split; [apply (Hsame _ s _ Hprogress); now intros []|].
      split; [exact Hticks|]. intros j m Hj Hm. rewrite graph_set, stacked_equal.
      destruct (_ && _) eqn:E; [apply or_else_defined|]. apply (Hspent j m Hj).
      destruct Hm as [Hm|[[Hin| ->]%in_snoc ->]]; [auto.. | now rewrite !equal_refl in E].
    - intros t _ (Ht & Hnow & Hcount & Hall). split; auto. intros _ j m Hj Hm. apply (Hall j m Hj).
      rewrite in_seq. lia.
  Qed.

  Lemma wp_grow left passes count s :
    Ticking left passes count s -> wp no_deletion grow (Ticking left passes (S count)) s.
  Proof.
    intros Hs. apply wp_branch with (b := is_defined (graph s State [])); [reflexivity|].
    destruct (is_defined _) eqn:Hrunning.
    2: { apply wp_idle, (ticking_over _ _ _ _ _ _ _ Hs). unfold running. congruence. }
    apply wp_then, (wp_climb _ _ _ _ _ (ticking_store _ _ _ _ Hs)
                      (ticking_count _ _ _ _ Hs Hrunning) eq_refl).
    - unfold tower_is_right in Hright. now checked.
    - now destruct count.
    - intros t Ht Hrest. apply wp_note_tick; [exact Ht | | reflexivity |].
      + apply (Hsame _ s); [apply Hs|]. intros [] key Hn; try discriminate; now apply Hrest.
      + intros j m Hj Hm. cbn. rewrite Hrest by reflexivity. apply Hs; [assumption.. | lia].
  Qed.

  (** Level [S j] takes the number of ticks from n to F j n, and each tick stands for a pass. *)
  Lemma wp_level j : j <= inner -> forall left n s,
    dry (S j) left -> Ticking left n n s -> running s ->
    wp no_deletion (level j) (Ticking left (Hierarchy.F j n) (Hierarchy.F j n)) s.
  Proof.
    unfold tower_is_right in Hright.
    induction j as [|j IH]; intros Hj left n s Hdry Hs Hrunning.
    - eapply wp_then, wp_weaken.
      + apply (wp_around (fun done => done + n) (fun _ => n) left); try assumption; [now checked|].
        intros done now t _ Ht _. now apply wp_beats.
      + intros t _ Ht. apply wp_grow, (ticking_less _ _ _ _ _ _ Ht); [cbn; lia | reflexivity].
    - pose (counts done := Nat.iter done (Hierarchy.F j) n).
      apply (wp_around counts counts left); try assumption.
      + assert (Hall : forallb (fun j => leaves_countdown (Fuel (2 + j)) (2 + j) (level j))
                               (seq 0 inner) = true).
        { pose proof Hright as Hchecks. rewrite !andb_true_iff in Hchecks. apply Hchecks. }
        rewrite forallb_forall in Hall. apply (Hall j), in_seq. lia.
      + intros done now t. apply IH. lia.
  Qed.

  Theorem wp_tower l s :
    Store nothing_exempt s -> Contents l s -> Progress 0 s ->
    (forall v, In v l -> is_defined (graph s (Mark 0) [Stored v]) = true) ->
    fuel_within (Mark 0) l s ->
    wp no_deletion tower
       (fun t => Store nothing_exempt t /\
          Progress (Nat.iter (length l) (Hierarchy.F inner) 0) t) s.
  Proof.
    intros Hstore (Hordered & _ & _ & Hnewest & Holder & _) Hprogress Hfuel Hexact.
    assert (Hdistinct : NoDup l).
    { clear - Hordered. induction l as [|v l IH]; constructor; [|apply IH]; apply Hordered. }
    assert (Hchecks : leaves_countdown (Mark 0) (2 + inner) (level inner) = true /\
                      only_extends Older (level inner) = true).
    { unfold tower_is_right in Hright. now checked. }
    assert (Hkept : forall n, (forall j, n <> Spent j) -> spares (same_name n) note_tick = true).
    { intros n Hn. unfold note_tick. induction (seq 1 (S inner)) as [|j js IH]; [reflexivity|].
      cbn. now rewrite same_name_neq. }
    apply wp_then, wp_assign with (k := []) (b := Some (Stored (tick 0))); [reflexivity | |].
    { apply (store_literal Hstore (tick 0)), beat_is_literal, tick_is_below. lia. }
    eapply wp_then, wp_framed, wp_weaken.
    { apply (wp_note_tick (fun _ => 0) 0 0); [exact Hstore | | reflexivity | lia].
      apply (Hsame _ s _ Hprogress). now intros []. }
    intros t _ Ht [Hspared _ _ _].
    assert (Hsame_store : forall n k, in_store n = true -> graph t n k = graph s n k).
    { intros n k Hn. rewrite Hspared; [now destruct n | apply Hkept; now intros j ->]. }
    rewrite <- Hsame_store in Hnewest by reflexivity. step.
    pose (count done := Nat.iter done (Hierarchy.F inner) 0).
    apply (wp_countdown _ _ _ _ (fun done rest u =>
      (exists front, l = front ++ rest /\ length front = done) /\
      Ticking (fun _ => 0) (count done) (count done) u /\
      forall k a, graph s Older k = Some a -> graph u Older k = Some a) l);
      [now right | now left | apply Hchecks | exact Hdistinct | solve_known |..].
    - intros v Hv. cbn. rewrite Hsame_store by reflexivity. now apply Hfuel.
    - split; [now exists []|]. split; [now apply ticking_gauge|].
      intros k a. cbn. now rewrite Hsame_store.
    - intros done x rest u ((front & E & Hfront) & Hu & Hlinks) Hrunning _. split.
      + destruct rest as [|y rest]; [right | left].
        * split; [reflexivity|]. intros a. cbn. rewrite Hsame_store by reflexivity. apply Hexact.
        * apply Hlinks. rewrite Holder. rewrite E in Hdistinct |- *.
          now rewrite following_middle by apply (NoDup_middle _ _ _ Hdistinct).
      + intros next. apply (wp_only_extends Older); [apply Hchecks|]. eapply wp_weaken.
        * apply (wp_level inner (le_n _) (fun _ => 0) (count done)); [easy | | exact Hrunning].
          apply ticking_gauge; [reflexivity|].
          apply (ticking_mark (fun _ => 0)); [|reflexivity|lia].
          now apply ticking_spend, ticking_gauge.
        * intros w _ Hw Hgrown. split; [|split; [exact Hw|]].
          -- exists (front ++ [x]). rewrite <- app_assoc, last_length. auto.
          -- intros k a Ha. now apply Hgrown, Hlinks.
    - intros done rest u ((front & E & Hfront) & Hu & _) Hover.
      enough (Hall : Ticking (fun _ => 0) (count (length l)) (count (length l)) u)
        by (split; apply Hall).
      destruct (running_or_not u) as [->%Hover|Hstopped]; [|eauto using ticking_over].
      now rewrite E, app_nil_r, Hfront.
  Qed.
End Tower.
