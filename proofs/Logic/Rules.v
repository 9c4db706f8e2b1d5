(** The rules of [wp], and a tactic that steps through code with them.

    After this file [wp] is opaque, and the pieces use only these rules. A change of state is left
    as a term, so that facts about other identifiers stay true by computation. *)

From Prstv Require Export Logic.Code.

(** [set] changes one entry and no other. *)
Lemma graph_set n k b s m l :
  graph (set n k b s) m l = if (n == m) && (k == l) then b else graph s m l.
Proof. cbn. rewrite same_name_eqb. destruct (n == m); [now rewrite same_key_eqb | easy]. Qed.

Lemma graph_spend n has_removed s : graph (spend n has_removed s) = graph s.
Proof. reflexivity. Qed.

(** An entry survives a deletion just if it does not have the deleted node. *)
Lemma unless_touched_some a k b c :
  unless_touched a k b = Some c <-> b = Some c /\ ~ In a (c :: k).
Proof. unfold unless_touched. destruct b; [split_test|]; intuition congruence. Qed.

(** A deletion leaves alone an entry that does not have its node. *)
Lemma unless_touched_apart a k b : ~ In a k -> b <> Some a -> unless_touched a k b = b.
Proof. intros. destruct b; [|easy]. apply unless_touched_some. cbn. intuition congruence. Qed.

(** A deletion removes an entry whose value is its node. *)
Lemma unless_touched_image a k : unless_touched a k (Some a) = None.
Proof. cbn. split_test; cbn in *; tauto. Qed.
Arguments unless_touched : simpl never.

Lemma eval_alive s t a : closed s -> eval s t = Some a -> alive s a = true.
Proof.
  destruct t as [n ts]. cbn. destruct all_defined; [|easy]. intros H E. apply (H _ _ _ E). now left.
Qed.

Lemma evals_alive s ts k a : closed s -> evals s ts = Some k -> In a k -> alive s a = true.
Proof.
  intros Hs H Ha. destruct (all_defined_from _ _ _ _ H Ha) as (t & ? & _). eauto using eval_alive.
Qed.

(** No entry has a dead node in its key. *)
Lemma closed_none s n k a : closed s -> alive s a = false -> In a k -> graph s n k = None.
Proof.
  intros Hs Ha Hk. destruct (graph s n k) eqn:E; [|easy].
  rewrite (Hs _ _ _ E a) in Ha; now try right.
Qed.

Lemma token_alive s n a : closed s -> graph s n [] = Some a -> alive s a = true.
Proof. apply (eval_alive s n). Qed.

Lemma closed_set s n k b :
  closed s -> (forall a, b = Some a \/ In a k -> alive s a = true) -> closed (set n k b s).
Proof.
  intros Hs Hnew m l c. rewrite graph_set. split_tests; try apply Hs. intros -> a [<-|]; cbn; auto.
Qed.

(** Each action takes a closed state to a closed state. *)
Lemma acts_closed d a s t : acts d a s t -> closed s -> closed t.
Proof.
  intros H Hs. destruct a as [[n ts] u|[n ts]|[n ts] u|n|n|]; cbn in H.
  1-3: destruct (evals s ts) as [k|] eqn:Hk; subst t; [|easy].
  1-3: apply closed_set; [easy|]; intros a [Ha|]; eauto using evals_alive, eval_alive; try easy.
  - destruct (graph s n k) eqn:E; cbn in Ha; [|eauto using eval_alive]. apply (Hs _ _ _ E). left.
    congruence.
  - destruct H as (_ & v & _ & ->). apply closed_set.
    + intros m l b E a Ha. pose proof (Hs _ _ _ E a Ha) as Halive.
      destruct a; cbn; rewrite Halive; auto with bool.
    + intros a [[= <-]|[]]. cbn. now rewrite equal_refl.
  - destruct (graph s n []) as [a|]; [destruct H as [_ ->] | now subst].
    intros m l b [E Hapart]%unless_touched_some c Hc. cbn.
    now rewrite (Hs _ _ _ E c Hc), equal_neq by congruence.
  - pose proof (alike_graph H) as Hgraph. pose proof (alike_alive H) as Halive. intros m l b.
    rewrite Hgraph. intros E c Hc. rewrite Halive. eauto.
Qed.

(** The starting state may be assumed to be closed. *)
Lemma wp_closed d p Q s : (closed s -> wp d p Q s) -> wp d p Q s.
Proof. destruct p; intros H Hs; exact (H Hs Hs). Qed.

Fixpoint every (ok : action -> bool) (p : code) : bool :=
  match p with
  | Act a => ok a
  | p ;; q | Branch _ p q => if every ok p then every ok q else false
  | Loop _ _ body => every ok body
  end.

Fixpoint occurs (a : action) (p : code) : Prop :=
  match p with
  | Act b => a = b
  | p ;; q | Branch _ p q => occurs a p \/ occurs a q
  | Loop _ _ body => occurs a body
  end.

(** A test that every action passes is passed by each one that occurs. *)
Lemma every_occurs ok p a : every ok p = true -> occurs a p -> ok a = true.
Proof.
  induction p as [b|p IHp q IHq|g p IHp q IHq|]; cbn; [congruence | | | easy];
    destruct (every ok p); intuition discriminate.
Qed.

(** What every action of some code keeps true may be assumed after that code. *)
Lemma wp_invariant_and (I : state -> Prop) (d d' : licence) :
  (forall a, d a = true -> d' a = true) ->
  forall p (Q R : state -> Prop) s,
    (forall a s t, occurs a p -> closed s -> acts d a s t -> I s -> I t) ->
    I s -> wp d p Q s -> (forall t, closed t -> I t -> Q t -> R t) -> wp d' p R s.
Proof.
  intros Hd. induction p as [a|p IHp q IHq|g p IHp q IHq|g variant body IH];
    intros Q R s Hkeeps HI H HQR Hs; specialize (H Hs); cbn in Hkeeps; fold wp in *.
  - destruct H as (t & Hacts & HQ). exists t. split; [|eauto 6 using acts_closed].
    destruct a; auto. cbn in *. destruct graph; intuition.
  - apply (IHp (wp d q Q)); eauto.
  - cbn in H. destruct holds; [apply (IHp Q) | apply (IHq Q)]; eauto.
  - destruct H as (J & HJ & Hpass). exists (fun t => J t /\ I t). split; [easy|].
    intros t Ht [HJt HIt]. specialize (Hpass t Ht HJt). destruct (holds t g); [|auto].
    eapply IH; eauto. cbn. tauto.
Qed.

(** The postcondition may be weakened, knowing that the final state is closed. *)
Lemma wp_weaken d p (Q R : state -> Prop) s :
  wp d p Q s -> (forall t, closed t -> Q t -> R t) -> wp d p R s.
Proof. intros. eapply (wp_invariant_and (fun _ => True) d d); eauto. Qed.

(** Code may be allowed to delete more than it does. *)
Lemma wp_licence (d d' : licence) p Q s :
  wp d p Q s -> (forall a, d a = true -> d' a = true) -> wp d' p Q s.
Proof. intros. eapply (wp_invariant_and (fun _ => True) d d'); eauto. Qed.

(** What holds at first, and each action keeps, may be assumed in the postcondition. *)
Lemma wp_invariant (I : state -> Prop) d p (Q : state -> Prop) s :
  I s -> (forall a s t, occurs a p -> closed s -> acts d a s t -> I s -> I t) ->
  wp d p (fun t => I t -> Q t) s -> wp d p Q s.
Proof. intros. eapply (wp_invariant_and I d d); eauto. Qed.

(** * One rule for each construct *)

Section Rules.
  Variables (d : licence) (Q : state -> Prop) (s : state).

  (** Idle code may end in any state that is alike, which lets a proof tidy its state. *)
  Lemma wp_alike t : alike s t -> Q t -> wp d Idle Q s.
  Proof. intros ? ? _. eauto. Qed.

  Lemma wp_idle : Q s -> wp d Idle Q s.
  Proof. now apply wp_alike. Qed.

  Lemma wp_then p q : wp d p (wp d q Q) s -> wp d (p ;; q) Q s.
  Proof. now intros ? _. Qed.

  Lemma wp_branch g p q b :
    holds s g = b -> wp d (if b then p else q) Q s -> wp d (Branch g p q) Q s.
  Proof. intros <- H _. now destruct holds. Qed.

  Lemma wp_extend n ts u k b :
    evals s ts = Some k -> or_else (graph s n k) (eval s u) = b -> Q (set n k b s) ->
    wp d (App n ts ↓ u) Q s.
  Proof. intros Hk <- ? _. cbn. rewrite Hk. eauto. Qed.

  Lemma wp_contract n ts k b :
    evals s ts = Some k -> is_defined (graph s n k) = b -> Q (spend n b (set n k None s)) ->
    wp d (App n ts ↑) Q s.
  Proof. intros Hk <- ? _. cbn. rewrite Hk. eauto. Qed.

  Lemma wp_assign n ts u k b :
    evals s ts = Some k -> eval s u = b -> Q (set n k b s) -> wp d (App n ts ::= u) Q s.
  Proof. intros Hk <- ? _. cbn. rewrite Hk. eauto. Qed.

  (** An extension at an undefined key does nothing. *)
  Lemma wp_extend_nowhere n ts u : evals s ts = None -> Q s -> wp d (App n ts ↓ u) Q s.
  Proof. intros Hk ? _. cbn. rewrite Hk. eauto. Qed.

  (** A contraction at an undefined key does nothing. *)
  Lemma wp_contract_nowhere n ts : evals s ts = None -> Q s -> wp d (App n ts ↑) Q s.
  Proof. intros Hk ? _. cbn. rewrite Hk. eauto. Qed.

  (** The proof chooses the term for which the new node stands. *)
  Lemma wp_incept n v :
    graph s n [] = None -> alive s (Stored v) = false ->
    Q (set n [] (Some (Stored v)) (bear v s)) ->
    wp d (n ⇓) Q s.
  Proof. intros ? ? ? _. cbn. eauto 6. Qed.

  Lemma wp_delete n a : graph s n [] = Some a -> d a = true -> Q (kill a s) -> wp d (n ⇑) Q s.
  Proof. intros E ? ? _. cbn. rewrite E. eauto. Qed.

  (** The deletion of an undefined token does nothing. *)
  Lemma wp_delete_nothing n : graph s n [] = None -> Q s -> wp d (n ⇑) Q s.
  Proof. intros E ? _. cbn. rewrite E. eauto. Qed.

  (** A pass must keep the invariant and, if the guard still holds, have consumed the variant. *)
  Lemma wp_loop (I : state -> Prop) g variant body :
    I s ->
    (forall s, closed s -> I s -> holds s g = true ->
       wp d body (fun t => I t /\ (holds t g = true -> consumed variant s t)) s) ->
    (forall s, closed s -> I s -> holds s g = false -> Q s) ->
    wp d (Loop g variant body) Q s.
  Proof.
    intros ? ? ? _. exists I. split; [easy|]. intros t ? ?. destruct (holds t g) eqn:?; auto.
  Qed.
End Rules.

Global Opaque wp.

(** Code for each item in turn, with an invariant over the items that are done. *)
Lemma wp_each {X} (I : list X -> state -> Prop) d f l (Q : state -> Prop) s :
  I [] s ->
  (forall done x rest s, l = done ++ x :: rest -> I done s -> wp d (f x) (I (done ++ [x])) s) ->
  (forall t, closed t -> I l t -> Q t) ->
  wp d (each f l) Q s.
Proof.
  intros HI Hstep HQ.
  enough (H : forall rest done s, l = done ++ rest -> I done s -> wp d (each f rest) Q s)
    by now apply (H l []).
  clear s HI. induction rest as [|x rest IH]; intros done s E HI; cbn.
  - rewrite app_nil_r in E. subst. apply wp_closed. auto using wp_idle.
  - apply wp_then. eapply wp_weaken; [eauto|]. intros t _. apply IH. now rewrite <- app_assoc.
Qed.

(** Any case whose guard holds may run, and the last branch runs if none does. *)
Lemma wp_cases {X} d guard (f : X -> code) l otherwise Q s :
  (forall x, In x l -> holds s (guard x) = true -> wp d (f x) Q s) ->
  ((forall x, In x l -> holds s (guard x) = false) -> wp d otherwise Q s) ->
  wp d (cases guard f l otherwise) Q s.
Proof.
  induction l as [|x l IH]; intros Hcase Hother; cbn; [now apply Hother|].
  destruct (holds s (guard x)) eqn:E; apply (wp_branch _ _ _ _ _ _ _ E); auto with datatypes.
  apply IH; auto with datatypes. intros H. apply Hother. intros y [<-|]; auto.
Qed.

(** The one case whose guard holds is the one that runs. *)
Lemma wp_exhaustive_cases {X} d guard (f : X -> code) l x Q s :
  In x l -> holds s (guard x) = true -> (forall y, In y l -> holds s (guard y) = true -> y = x) ->
  wp d (f x) Q s -> wp d (exhaustive_cases guard f l) Q s.
Proof.
  intros Hin Hx Honly H. induction l as [|y [|z l] IH]; [easy | now destruct Hin as [->|] |].
  destruct (holds s (guard y)) eqn:E; apply (wp_branch _ _ _ _ _ _ _ E).
  - rewrite (Honly y); auto with datatypes.
  - apply IH; [destruct Hin; [congruence | easy] | auto with datatypes].
Qed.

Lemma holds_any s gs : holds s (any gs) = existsb (holds s) gs.
Proof.
  induction gs as [|g [|h gs] IH]; [easy | cbn; now rewrite orb_false_r |]. cbn in *.
  now rewrite IH.
Qed.

(** * Stepping *)

Lemma same_name_refl n : same_name n n = true.
Proof. now apply same_name_eq. Qed.

Lemma same_name_neq m n : m <> n -> same_name m n = false.
Proof. exact (equal_neq m n). Qed.

Lemma same_key_refl k : same_key k k = true.
Proof. rewrite same_key_eqb. apply equal_refl. Qed.

(** Computes the goal, with the entries that the hypotheses give. *)
Ltac known :=
  repeat (cbn; match goal with
  | H : graph ?s ?n ?k = _ |- context [graph ?s ?n ?k] => rewrite H
  | H : eval ?s ?t = _ |- context [eval ?s ?t] => rewrite H
  | |- context [?a == ?a] => rewrite (equal_refl a)
  | |- context [same_name ?n ?n] => rewrite (same_name_refl n)
  | |- context [same_name ?m ?n] => rewrite (same_name_neq m n) by congruence
  | |- context [same_key ?k ?k] => rewrite (same_key_refl k)
  | |- context [?a == ?b] => rewrite (equal_neq a b) by congruence
  end); cbn.

Ltac solve_known := known; reflexivity.

(** Takes one revision, or one branch whose test the hypotheses decide. *)
Ltac step :=
  repeat apply wp_then;
  lazymatch goal with
  | |- wp _ Idle _ _ => apply wp_idle
  | |- wp _ (_ ↓ _) _ _ =>
      (eapply wp_extend; [solve_known | solve_known |]) ||
        (apply wp_extend_nowhere; [solve_known |])
  | |- wp _ (_ ↑) _ _ =>
      (eapply wp_contract; [solve_known | solve_known |]) ||
        (apply wp_contract_nowhere; [solve_known |])
  | |- wp _ (_ ::= _) _ _ => eapply wp_assign; [solve_known | solve_known |]
  | |- wp _ (Branch _ _ _) _ _ =>
      (apply wp_branch with (b := true); [solve_known |]) ||
        (apply wp_branch with (b := false); [solve_known |])
  end.

Ltac steps := repeat step; repeat apply wp_then.

(** Splits a conjunction, and closes each part that a hypothesis already states. *)
Ltac conjuncts := repeat match goal with |- _ /\ _ => split end; try assumption.

(** [s], with the identifiers that are [taken] from [t]. *)
Definition overlay (taken : name -> bool) (t s : state) : state :=
  {| graph n := if taken n then graph t n else graph s n; alive := alive s; spent := spent s |}.

(** A state that differs from [s] only in some identifiers can be written as an overlay on [s]. *)
Lemma wp_overlay taken s d (Q : state -> Prop) t :
  (forall n k, taken n = false -> graph t n k = graph s n k) -> alive t = alive s ->
  spent t = spent s ->
  Q (overlay taken t s) -> wp d Idle Q t.
Proof.
  intros Hgraph Halive Hspent. apply wp_alike. repeat split; cbn; try congruence.
  intros n k. destruct (taken n) eqn:E; [easy | now rewrite Hgraph].
Qed.

(** * Several pointers or sets that are extended at one node *)

Definition point_all (at_ : term) (items : list (name * term)) : code :=
  each (fun '(n, u) => n @ at_ ↓ u) items ;; Idle.

Definition pointed (wanted : name -> option point) (a : point) (s : state) : state :=
  {| graph n := match wanted n with
                | Some b =>
                    fun k => if [a] == k then or_else (graph s n k) (Some b) else graph s n k
                | None => graph s n
                end;
     alive := alive s; spent := spent s |}.

Fixpoint mentions (wanted : name -> bool) (t : term) : bool :=
  let (n, ts) := t in if wanted n then true else existsb (mentions wanted) ts.

(** A term keeps its value if the identifiers that it mentions keep their entries. *)
Lemma eval_mono (changed : name -> bool) s s' :
  (forall n k a, changed n = false -> graph s n k = Some a -> graph s' n k = Some a) ->
  forall t a, mentions changed t = false -> eval s t = Some a -> eval s' t = Some a.
Proof.
  intros Hgrows t. induction t as [n ts IH] using term_induction. cbn. intros a Hnot.
  destruct (changed n) eqn:Hn; [easy|]. destruct (evals s ts) as [k|] eqn:E; [|easy].
  rewrite (all_defined_mono (eval s) (eval s') ts k); auto. intros t b Ht. apply IH; [easy|].
  apply not_true_iff_false. intros ?. apply not_true_iff_false in Hnot. apply Hnot, existsb_exists.
  eauto.
Qed.

(** Every entry of [s] is an entry of [s']. *)
Definition grows (s s' : state) : Prop :=
  forall n k a, graph s n k = Some a -> graph s' n k = Some a.

Lemma eval_grows s s' t a : grows s s' -> eval s t = Some a -> eval s' t = Some a.
Proof.
  intros H. apply (eval_mono (fun _ => false)); [auto|].
  induction t as [n ts IH] using term_induction. cbn.
  apply not_true_iff_false. intros (t & Ht%IH & ?)%existsb_exists. congruence.
Qed.

(** [point_all] leads to [pointed], if [wanted] lists just the items. *)
Lemma wp_point_all wanted a d at_ items (Q : state -> Prop) s :
  eval s at_ = Some a ->
  (forall n u, In (n, u) items -> exists b, eval s u = Some b /\ wanted n = Some b) ->
  (forall n b, wanted n = Some b -> In n (map fst items)) ->
  Q (pointed wanted a s) -> wp d (point_all at_ items) Q s.
Proof.
  intros Hat Hitems Hall HQ. apply wp_then.
  apply (wp_each (fun done t => alive t = alive s /\ spent t = spent s /\ forall n k,
    graph t n k = if member n (map fst done) && ([a] == k) then or_else (graph s n k) (wanted n)
      else graph s n k)).
  - easy.
  - intros done [n u] rest t E (Halive & Hspent & Hgraph).
    assert (Hgrows : grows s t). { intros m k b Hb. rewrite Hgraph, Hb. now destruct (_ && _). }
    destruct (Hitems n u) as (b & Hu & Hwanted); [subst; auto with datatypes|].
    apply (eval_grows _ _ _ _ Hgrows) in Hat, Hu. step. conjuncts. intros m k.
    rewrite graph_set, !Hgraph, map_app, equal_refl. cbn [map fst].
    pose proof (in_snoc (map fst done) n m).
    split_tests; try (exfalso; intuition congruence); rewrite Hwanted; now destruct (graph s m [a]).
  - intros t _ (Halive & Hspent & Hgraph). eapply wp_alike, HQ. repeat split; cbn; try congruence.
    intros n k. rewrite Hgraph. destruct (wanted n) eqn:E.
    + now apply Hall, member_iff in E as ->.
    + now destruct (_ && _), (graph s n k).
Qed.

(** Puts a node in several sets of one family. *)
Definition mark_all (family : nat -> name) (sets : list nat) (t : term) : code :=
  point_all t (map (fun m => (family m, t)) sets).

(** [mark_all] leads to [pointed], where [index] recognises the sets of the family. *)
Lemma wp_mark_all (index : name -> option nat) a d family sets u (Q : state -> Prop) s :
  eval s u = Some a -> (forall n m, index n = Some m <-> n = family m) ->
  Q (pointed (fun n => let? m := index n in if member m sets then Some a else None) a s) ->
  wp d (mark_all family sets u) Q s.
Proof.
  intros Hu Hindex. apply wp_point_all; [easy | |].
  - intros n t (m & [= <- <-] & Hm%member_iff)%in_map_iff. exists a.
    now rewrite (proj2 (Hindex _ m) eq_refl), Hm.
  - intros n b. destruct (index n) as [m|] eqn:E; [|easy]. apply Hindex in E as ->.
    split_test; [|easy]. intros _. rewrite map_map. now apply (in_map family).
Qed.
