(** What any piece of code leaves alone, as its text shows.

    Each lemma here lets a proof assume such a fact after the code has run, at the price of a test
    on the text. So no invariant has to list the identifiers that it does not use. *)

From Prstv Require Export Logic.Rules.

(** The identifier whose entries an action may add or replace, or contracts. *)
Definition target (a : action) : option name :=
  match a with
  | Extension (App n _) _ | Contraction (App n _) | Assignment (App n _) _ | Inception n => Some n
  | Deletion _ | Nothing => None
  end.

Definition spares (kept : name -> bool) : code -> bool :=
  every (fun a => match target a with Some n => negb (kept n) | None => true end).

Definition no_deletion : licence := fun _ => false.

Definition of_input (i : nat) : licence :=
  fun a => match a with Given j _ => i == j | Stored _ => false end.

(** An action changes only its target, or else deletes a node. *)
Lemma acts_elsewhere d a s t n k :
  acts d a s t -> target a <> Some n ->
  graph t n k = graph s n k \/ exists x, d x = true /\
  graph t n k = unless_touched x k (graph s n k).
Proof.
  intros H Hn. destruct a as [[m ts] u|[m ts]|[m ts] u|m|m|]; cbn in H, Hn.
  1-3: left; destruct (evals s ts); subst t; [|easy]; cbn;
    now rewrite same_name_eqb, equal_neq by congruence.
  - destruct H as (_ & v & _ & ->). left. now rewrite graph_set, (equal_neq m) by congruence.
  - destruct (graph s m []) as [x|]; [destruct H as [? ->]; right; now exists x | subst; auto].
  - left. apply H.
Qed.

(** The counts of contractions never fall. *)
Lemma wp_spent d p (Q : state -> Prop) s :
  wp d p (fun t => (forall n, spent s n <= spent t n) -> Q t) s -> wp d p Q s.
Proof.
  apply wp_invariant; [easy|].
  intros a t u _ _ H Hspent n. rewrite Hspent.
  destruct a as [[m ts] ?|[m ts]|[m ts] ?|m|m|]; cbn in H.
  1-3: rewrite H; destruct (evals t ts); cbn; try destruct (same_name m n); lia.
  - now destruct H as (_ & v & _ & ->).
  - destruct graph; [destruct H|]; now subst.
  - now rewrite (alike_spent H).
Qed.

(** No action of the code has a spared identifier as its target. *)
Lemma spares_target kept p a n :
  spares kept p = true -> occurs a p -> kept n = true -> target a <> Some n.
Proof.
  intros H Ha Hn E. pose proof (every_occurs _ _ _ H Ha) as Hok. cbn in Hok.
  now rewrite E, Hn in Hok.
Qed.

(** * Code that deletes nothing *)

(** Whether [p] changes the pointer [n] only at the node of the token [x], which it leaves alone. *)
Definition writes_only_at (n x : name) : code -> bool :=
  every (fun a =>
    match a with
    | Extension (App m ts) _ | Contraction (App m ts) | Assignment (App m ts) _ =>
        if same_name m n then match ts with [App y []] => same_name y x | _ => false end
        else negb (same_name m x)
    | Inception m => negb (same_name m x)
    | Deletion _ | Nothing => true
    end).

(** What code that deletes nothing leaves alone: the identifiers that it spares, a pointer away from
    the one node at which it writes, and all nodes. It adds no node to an input. *)
Record framed {p : code} {s t : state} : Prop := {
  framed_spared : forall n, spares (same_name n) p = true -> forall k, graph t n k = graph s n k;
  framed_only_at :
    forall n x, writes_only_at n x p = true -> graph t x [] = graph s x [] /\
      forall a, graph s x [] <> Some a -> graph t n [a] = graph s n [a];
  framed_alive : forall a, alive s a = true -> alive t a = true;
  framed_given : forall i v, alive t (Given i v) = alive s (Given i v) }.
Arguments framed : clear implicits.

(** A node that may not be deleted stays as it is, or is born in the store. *)
Lemma acts_alive d a s t x :
  acts d a s t -> d x = false -> alive t x = alive s x \/ exists v, x = Stored v /\
  alive t x = true.
Proof.
  intros H Hx. destruct a as [[m ts] ?|[m ts]|[m ts] ?|m|m|]; cbn in H.
  1-3: destruct (evals s ts); subst; auto.
  - destruct H as (_ & v & _ & ->). destruct x; cbn; [split_test|]; eauto.
  - destruct graph; [destruct H|]; subst; cbn; [rewrite equal_neq by congruence|]; auto.
  - left. apply H.
Qed.

(** One action that passes [writes_only_at] leaves the token alone, and the pointer at other
    nodes. *)
Lemma acts_only_at a s t n x :
  acts no_deletion a s t -> writes_only_at n x (Act a) = true ->
  graph t x [] = graph s x [] /\ forall b, graph s x [] <> Some b -> graph t n [b] = graph s n [b].
Proof.
  intros H Hok.
  assert (Hset : forall m ts k o,
    (if same_name m n then match ts with [App y []] => same_name y x | _ => false end
     else negb (same_name m x)) = true -> evals s ts = Some k ->
    graph (set m k o s) x [] = graph s x [] /\
    forall b, graph s x [] <> Some b -> graph (set m k o s) n [b] = graph s n [b]).
  { intros m ts k o Hm Hk. setoid_rewrite graph_set. rewrite !same_name_eqb in Hm.
    destruct (m == n).
    - destruct ts as [|[y [|]] [|]]; try easy. apply same_name_eq in Hm as ->. cbn in Hk.
      destruct (graph s x []); [|easy]. injection Hk as <-. split; intros; split_tests.
    - apply negb_true_iff in Hm. rewrite same_name_eqb in Hm. now rewrite Hm. }
  destruct a as [[m ts] ?|[m ts]|[m ts] ?|m|m|]; cbn in H, Hok.
  1-3: destruct (evals s ts) eqn:Hk; subst t; [eapply Hset; eauto | easy].
  - destruct H as (_ & v & _ & ->). apply negb_true_iff in Hok. cbn. rewrite Hok.
    split; [easy|]. intros. now destruct (same_name m n).
  - destruct (graph s m []); [easy | now subst].
  - split; intros; apply (alike_graph H).
Qed.

(** After code that deletes nothing, [framed] may be assumed. *)
Lemma wp_framed p (Q : state -> Prop) s :
  wp no_deletion p (fun t => framed p s t -> Q t) s -> wp no_deletion p Q s.
Proof.
  apply wp_invariant; [easy|]. intros a t u Ha _ H Hframed.
  pose proof (framed_spared Hframed) as Hspared. pose proof (framed_only_at Hframed) as Honly.
  pose proof (framed_alive Hframed) as Halive. pose proof (framed_given Hframed) as Hgiven. split.
  - intros n Hn k. rewrite <- Hspared by easy.
    destruct (acts_elsewhere _ _ _ _ n k H) as [|(? & ? & _)]; try easy.
    eapply spares_target; eauto using same_name_refl.
  - intros n x Hn. destruct (Honly n x Hn) as [Hx Hrest].
    destruct (acts_only_at _ _ _ n x H (every_occurs _ _ _ Hn Ha)) as [Hx' Hrest'].
    split; [congruence|]. intros b Hb. rewrite Hrest' by congruence. auto.
  - intros x Hx%Halive. destruct (acts_alive _ _ _ _ x H eq_refl) as [|(? & _ & ?)]; congruence.
  - intros i v. rewrite <- Hgiven.
    now destruct (acts_alive _ _ _ _ (Given i v) H eq_refl) as [|(? & ? & _)].
Qed.

(** * Code that may delete nodes *)

(** What code that may delete leaves alone: each entry of a spared identifier that has no node which
    may be deleted, and each node of an input that may not be deleted. *)
Definition thinned (d : licence) (p : code) (s t : state) : Prop :=
  (forall kept n k, spares kept p = true -> kept n = true ->
     (graph s n k = None \/ exists b, graph s n k = Some b /\ forall a, In a (b :: k) ->
       d a = false) ->
     graph t n k = graph s n k) /\
  (forall i v, d (Given i v) = false -> alive t (Given i v) = alive s (Given i v)).

(** After any code, [thinned] may be assumed. *)
Lemma wp_thinned d p (Q : state -> Prop) s :
  wp d p (fun t => thinned d p s t -> Q t) s -> wp d p Q s.
Proof.
  apply wp_invariant; [easy|]. intros a t u Ha _ H [Hspared Hgiven]. split.
  - intros kept n k Hp Hn Hentry. specialize (Hspared kept n k Hp Hn Hentry).
    destruct (acts_elsewhere _ _ _ _ n k H) as [|(x & Hx & ->)];
      [eapply spares_target; eauto | congruence |].
    rewrite Hspared. destruct Hentry as [-> | (b & -> & Hsafe)]; [easy|].
    apply unless_touched_some. split; [easy|]. intros ?%Hsafe. congruence.
  - intros i v Hd. rewrite <- Hgiven by easy.
    now destruct (acts_alive _ _ _ _ _ H Hd) as [|(? & ? & _)].
Qed.

(** Whether [p] gives the identifier [n] no entry with arguments. *)
Definition keeps_token (n : name) : code -> bool :=
  every (fun a => match a with
                  | Extension (App m (_ :: _)) _ | Assignment (App m (_ :: _)) _ =>
                      negb (same_name m n)
                  | _ => true
                  end).

(** An identifier that starts as a token stays one. *)
Lemma wp_token n d p (Q : state -> Prop) s :
  keeps_token n p = true -> (forall a k, graph s n (a :: k) = None) ->
  wp d p (fun t => (forall a k, graph t n (a :: k) = None) -> Q t) s -> wp d p Q s.
Proof.
  intros Hp Hs. apply wp_invariant; [easy|]. intros a t u Ha%(every_occurs _ _ _ Hp) _ H Ht b k.
  specialize (Ht b k).
  destruct a as [[m [|x ts]] ?|[m ts]|[m [|x ts]] ?|m|m|]; cbn [acts] in H; cbn beta iota in Ha;
    checked.
  1-5: rewrite H; destruct (evals t _) eqn:E; [|easy];
    rewrite ?graph_spend, graph_set, <- same_name_eqb, ?Ha; try easy.
  1,3: injection E as <-; now rewrite andb_false_r.
  - now destruct (_ && _).
  - destruct H as (_ & v & _ & ->). now rewrite graph_set, andb_false_r.
  - destruct (graph t m []); [destruct H as [_ ->]; cbn; now rewrite Ht | congruence].
  - now rewrite (alike_graph H).
Qed.

(** * Code that cannot reach an input *)

Definition belongs_to (i : nat) (n : name) : bool :=
  match n with Var j | Made j _ | Part j _ _ => i == j | _ => false end.

(** No entry outside the vocabulary of input i has a node of that input. *)
Definition isolated (i : nat) (s : state) : Prop :=
  forall n k b v, belongs_to i n = false -> graph s n k = Some b -> ~ In (Given i v) (b :: k).

Definition ignores (i : nat) : code -> bool :=
  every (fun a =>
    match a with
    | Extension t u | Assignment t u =>
        negb (mentions (belongs_to i) t) && negb (mentions (belongs_to i) u)
    | _ => true
    end).

(** What a term does not mention, its arguments do not mention. *)
Lemma mentions_argument wanted n ts t :
  mentions wanted (App n ts) = false -> In t ts -> mentions wanted t = false.
Proof.
  cbn. destruct (wanted n); [easy|]. rewrite <- !not_true_iff_false, existsb_exists. eauto.
Qed.

(** Code that ignores an input keeps it isolated. *)
Lemma wp_isolated d p (Q : state -> Prop) s :
  wp d p (fun t => (forall i, ignores i p = true -> isolated i s -> isolated i t) -> Q t) s ->
  wp d p Q s.
Proof.
  apply wp_invariant; [easy|]. intros a t t' Ha _ H Hbefore i Hp Hs. specialize (Hbefore i Hp Hs).
  pose proof (every_occurs _ _ _ Hp Ha) as Hok. clear Hs Hp Ha.
  assert (Heval : forall u v, mentions (belongs_to i) u = false -> eval t u <> Some (Given i v)).
  { intros [m us] v Hu. cbn in *. destruct (belongs_to i m) eqn:Hm; [easy|].
    destruct (evals t us); [|easy].
    intros E. apply (Hbefore _ _ _ v Hm E). now left. }
  assert (Hkey : forall m ts k v, mentions (belongs_to i) (App m ts) = false ->
    evals t ts = Some k -> ~ In (Given i v) k).
  { intros m ts k v Hm Hk Hin. destruct (all_defined_from _ _ _ _ Hk Hin) as (u & Hu & ?).
    revert Hu. eapply Heval, mentions_argument; eauto. }
  intros n k b v Hn. specialize (Hbefore n k b v Hn).
  destruct a as [[m ts] u|[m ts]|[m ts] u|m|m|]; cbn [acts] in H; cbn beta iota in Hok; checked.
  1-3: destruct (evals t ts) as [l|] eqn:Hl; subst t'; [|easy].
  - rewrite graph_set. split_tests; auto. destruct (graph t n k); [easy|].
    intros E [->|]; [eapply Heval | eapply Hkey]; eauto.
  - rewrite graph_spend, graph_set. split_tests; auto.
  - rewrite graph_set. split_tests; auto. intros E [->|]; [eapply Heval | eapply Hkey]; eauto.
  - destruct H as (_ & w & _ & ->). rewrite graph_set. split_tests; auto. now intros [= <-] [|].
  - destruct (graph t m []); [destruct H|]; subst; [intros [? _]%unless_touched_some|]; auto.
  - now rewrite (alike_graph H).
Qed.
