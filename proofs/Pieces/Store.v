(** The store: one node for each term, with its inverses, in a list from the newest to the oldest.

    Every piece of a translation keeps the invariant [Store]. Since no term has two nodes, terms are
    compared by comparing their nodes. [Store] and the other invariants that must outlast a change
    of state are conjunctions, with a lemma for each part: two states then satisfy them alike by
    computation, which would not be so of a record. *)

From Prstv Require Export Logic.Frames.

(** What is the same for all pieces of one listing. The [literals] are the closed terms that have a
    token, and the [birthmarks] of a constructor are the sets that its nodes join when they are
    made. *)
Class Setting :=
  { the_algebra : algebra; literals : list value; birthmarks : constructor -> list nat }.
Notation well := (well_sorted the_algebra).

(** Each term once, before its arguments. *)
Fixpoint ordered (l : list value) : Prop :=
  match l with
  | [] => True
  | v :: older => ~ In v older /\ incl (arguments v) older /\ ordered older
  end.

(** An ordered list has the arguments of each of its terms. *)
Lemma ordered_closed l v : ordered l -> In v l -> incl (arguments v) l.
Proof. induction l as [|u l IH]; [easy|]. intros (_ & ? & ?) [<-|]; auto with datatypes. Qed.

Definition in_store (n : name) : bool :=
  match n with
  | Newest | Older | Cons _ | Inv _ _ | Mark _ | Literal _ | Built => true
  | _ => false
  end.

Definition literal (v : value) : name := match v with Node c [] => Cons c | _ => Literal v end.

(** The marks that a scan has taken off, and not yet put back. *)
Definition exemption := nat -> value -> Prop.
Definition nothing_exempt : exemption := fun _ _ => False.

Section Store.
  Context `{Setting}.

  (** The store has just the terms [l], newest first. Its constructors find each of them, and its
      inverses take each apart. *)
  Definition Contents (l : list value) (s : state) : Prop :=
    ordered l /\ (forall v, In v l -> well v) /\ (forall v, alive s (Stored v) = member v l) /\
    graph s Newest [] = option_map Stored (hd_error l) /\
    (forall v, graph s Older [Stored v] = option_map Stored (following v l)) /\
    (forall c vs, graph s (Cons c) (map Stored vs) =
      if member (Node c vs) l then Some (Stored (Node c vs)) else None) /\
    (forall c k v, In v l -> graph s (Inv c k) [Stored v] = option_map Stored (field c k v)).

  Lemma contents_ordered {l s} : Contents l s -> ordered l.
  Proof. project. Qed.

  Lemma contents_well {l s} : Contents l s -> forall v, In v l -> well v.
  Proof. project. Qed.

  Lemma contents_alive {l s} : Contents l s -> forall v, alive s (Stored v) = member v l.
  Proof. project. Qed.

  Lemma contents_newest {l s} : Contents l s -> graph s Newest [] = option_map Stored (hd_error l).
  Proof. project. Qed.

  Lemma contents_older {l s} :
    Contents l s -> forall v, graph s Older [Stored v] = option_map Stored (following v l).
  Proof. project. Qed.

  Lemma contents_constructors {l s} :
    Contents l s -> forall c vs, graph s (Cons c) (map Stored vs) =
      if member (Node c vs) l then Some (Stored (Node c vs)) else None.
  Proof. project. Qed.

  Lemma contents_inverses {l s} :
    Contents l s -> forall c k v, In v l ->
    graph s (Inv c k) [Stored v] = option_map Stored (field c k v).
  Proof. project. Qed.

  (** Each node has the marks that it was born with, but for those that are [exempt]. *)
  Definition Marked (exempt : exemption) (s : state) : Prop :=
    forall v m, alive s (Stored v) = true -> In m (birthmarks (head v)) ->
      exempt m v /\ graph s (Mark m) [Stored v] = None \/
        graph s (Mark m) [Stored v] = Some (Stored v).

  (** Each of the terms [vs] is in the store, and has a token unless it is a constant. *)
  Definition Named (vs : list value) (s : state) : Prop :=
    forall v, In v vs -> alive s (Stored v) = true /\
      (arguments v <> [] -> graph s (Literal v) [] = Some (Stored v)).

  (** The store has some contents, its nodes have their marks, and the closed terms have their
      tokens. *)
  Definition Store (exempt : exemption) (s : state) : Prop :=
    (exists l, Contents l s) /\ Marked exempt s /\ Named literals s.

  Lemma store_contents {exempt s} : Store exempt s -> exists l, Contents l s.
  Proof. project. Qed.

  Lemma store_is_marked {exempt s} : Store exempt s -> Marked exempt s.
  Proof. project. Qed.

  Lemma store_is_named {exempt s} : Store exempt s -> Named literals s.
  Proof. project. Qed.

  (** The token of a named term gives its node. *)
  Lemma named_literal l vs s v :
    Contents l s -> Named vs s -> In v vs -> graph s (literal v) [] = Some (Stored v).
  Proof.
    intros Hcontents Hnamed [Hv Htoken]%Hnamed. pose proof (contents_alive Hcontents) as Halive.
    pose proof (contents_constructors Hcontents) as Hcons.
    destruct v as [c [|]]; [|now apply Htoken].
    rewrite Halive in Hv. specialize (Hcons c []). now rewrite Hv in Hcons.
  Qed.

  Section Facts.
    Context {exempt : exemption} {s : state} (Hstore : Store exempt s).

    (** The token of a closed term gives its node. *)
    Lemma store_literal v : In v literals -> graph s (literal v) [] = Some (Stored v).
    Proof.
      destruct (store_contents Hstore) as [l Hcontents]. pose proof (store_is_named Hstore).
      eauto using named_literal.
    Qed.

    (** Each term in the store is well sorted. *)
    Lemma store_well v : alive s (Stored v) = true -> well v.
    Proof.
      destruct (store_contents Hstore) as [l Hcontents].
      pose proof (contents_well Hcontents) as Hwell.
      pose proof (contents_alive Hcontents) as Halive. rewrite Halive, member_iff. auto.
    Qed.

    (** The inverses take apart each term in the store. *)
    Lemma store_inverse c k v :
      alive s (Stored v) = true -> graph s (Inv c k) [Stored v] = option_map Stored (field c k v).
    Proof.
      destruct (store_contents Hstore) as [l Hcontents].
      pose proof (contents_alive Hcontents) as Halive.
      pose proof (contents_inverses Hcontents) as Hinv. rewrite Halive, member_iff. auto.
    Qed.

    (** The store has the arguments of each of its terms. *)
    Lemma store_argument u v :
      alive s (Stored v) = true -> In u (arguments v) -> alive s (Stored u) = true.
    Proof.
      destruct (store_contents Hstore) as [l Hcontents].
      pose proof (contents_ordered Hcontents) as Hordered.
      pose proof (contents_alive Hcontents) as Halive. rewrite !Halive, !member_iff.
      intros Hv. now apply ordered_closed.
    Qed.

    (** A constructor finds a term just if the store has it. *)
    Lemma store_constructor c vs :
      graph s (Cons c) (map Stored vs) =
        if alive s (Stored (Node c vs)) then Some (Stored (Node c vs)) else None.
    Proof.
      destruct (store_contents Hstore) as [l Hcontents].
      pose proof (contents_alive Hcontents) as Halive.
      pose proof (contents_constructors Hcontents) as Hcons. now rewrite Halive.
    Qed.

    (** A store with a closed term is not empty. *)
    Lemma store_newest : literals <> [] -> is_defined (graph s Newest []) = true.
    Proof.
      destruct (store_contents Hstore) as [l Hcontents].
      pose proof (contents_alive Hcontents) as Halive. pose proof (contents_newest Hcontents) as ->.
      pose proof (store_is_named Hstore) as Hnamed. destruct literals as [|v ?]; [easy|].
      destruct (Hnamed v) as [Hv _]; [now left|]. rewrite Halive in Hv. now destruct l.
    Qed.

    (** A change to an identifier outside the store keeps it. *)
    Lemma store_set n k b : in_store n = false -> Store exempt (set n k b s).
    Proof. destruct n; try discriminate; intros _; exact Hstore. Qed.

    (** More marks may be exempted. *)
    Lemma store_exempt (more : exemption) : (forall m v, exempt m v -> more m v) -> Store more s.
    Proof.
      pose proof (store_contents Hstore). pose proof (store_is_marked Hstore) as Hmarked.
      pose proof (store_is_named Hstore). split; [easy|]. split; [|easy]. intros v m ? ?.
      destruct (Hmarked v m) as [[]|]; auto.
    Qed.

    (** Deleting a node of an input keeps the store. *)
    Lemma store_kill i u : Store exempt (kill (Given i u) s).
    Proof.
      assert (Hone : forall v b, unless_touched (Given i u) [Stored v] (option_map Stored b) =
        option_map Stored b).
      { intros v b. apply unless_touched_apart; [now intros [|] | now destruct b]. }
      destruct (store_contents Hstore) as [l Hcontents]. pose proof (contents_ordered Hcontents).
      pose proof (contents_well Hcontents). pose proof (contents_alive Hcontents) as Halive.
      pose proof (contents_newest Hcontents) as Hnewest.
      pose proof (contents_older Hcontents) as Holder.
      pose proof (contents_constructors Hcontents) as Hcons.
      pose proof (contents_inverses Hcontents) as Hinv.
      pose proof (store_is_marked Hstore) as Hmarked. pose proof (store_is_named Hstore) as Hnamed.
      split; [exists l; unfold Contents; conjuncts; cbn [graph kill] | split].
      - rewrite Hnewest. apply unless_touched_apart; [easy | now destruct l].
      - intros v. now rewrite Holder.
      - intros c vs. rewrite Hcons.
        apply unless_touched_apart; [now intros (? & ? & _)%in_map_iff | now split_test].
      - intros c k v Hv. now rewrite Hinv.
      - intros v m Hv Hm. cbn [graph kill]. destruct (Hmarked v m Hv Hm) as [[? ->]| ->]; [auto|].
        right. apply (Hone v (Some v)).
      - intros v [? Htoken]%Hnamed. split; [easy|]. intros Hv%Htoken. cbn [graph kill]. rewrite Hv.
        now apply unless_touched_apart.
    Qed.
  End Facts.
End Store.
