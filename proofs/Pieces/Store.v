(** The store: one node for each term, with its inverses, in a list from the newest to the oldest. *)

From Prstv Require Export Logic.Frames.

(** What is the same for all pieces of one listing. The [literals] are the closed terms that have a
    token, and the [birthmarks] of a constructor are the sets that its nodes join when they are made. *)
Class Setting := { the_algebra : algebra; literals : list value; birthmarks : constructor -> list nat }.
Notation well := (well_sorted the_algebra).

(** Each term once, before its arguments. *)
Fixpoint ordered (l : list value) : Prop :=
  match l with [] => True | v :: older => ~ In v older /\ incl (arguments v) older /\ ordered older end.

Lemma ordered_closed l v : ordered l -> In v l -> incl (arguments v) l.
Proof. induction l as [|u l IH]; [easy|]. intros (_ & ? & ?) [<-|]; auto with datatypes. Qed.

Definition in_store (n : name) : bool :=
  match n with Newest | Older | Cons _ | Inv _ _ | Mark _ | Literal _ | Built => true | _ => false end.

Definition literal (v : value) : name := match v with Node c [] => Cons c | _ => Literal v end.

(** The marks that a scan has taken off, and not yet put back. *)
Definition exemption := nat -> value -> Prop.
Definition nothing_exempt : exemption := fun _ _ => False.

Section Store.
  Context `{Setting}.

  Definition Contents (l : list value) (s : state) : Prop :=
    ordered l /\ (forall v, In v l -> well v) /\ (forall v, alive s (Stored v) = member v l) /\
    graph s Newest [] = option_map Stored (hd_error l) /\
    (forall v, graph s Older [Stored v] = option_map Stored (following v l)) /\
    (forall c vs, graph s (Cons c) (map Stored vs) = if member (Node c vs) l then Some (Stored (Node c vs)) else None) /\
    (forall c k v, In v l -> graph s (Inv c k) [Stored v] = option_map Stored (field c k v)).

  Definition Marked (exempt : exemption) (s : state) : Prop :=
    forall v m, alive s (Stored v) = true -> In m (birthmarks (head v)) ->
      exempt m v /\ graph s (Mark m) [Stored v] = None \/ graph s (Mark m) [Stored v] = Some (Stored v).

  Definition Named (vs : list value) (s : state) : Prop :=
    forall v, In v vs -> alive s (Stored v) = true /\ (arguments v <> [] -> graph s (Literal v) [] = Some (Stored v)).

  Definition Store (exempt : exemption) (s : state) : Prop :=
    (exists l, Contents l s) /\ Marked exempt s /\ Named literals s.

  Lemma named_literal l vs s v : Contents l s -> Named vs s -> In v vs -> graph s (literal v) [] = Some (Stored v).
  Proof.
    intros (_ & _ & Halive & _ & _ & Hcons & _) Hnamed [Hv Htoken]%Hnamed. destruct v as [c [|]]; [|now apply Htoken].
    rewrite Halive in Hv. specialize (Hcons c []). now rewrite Hv in Hcons.
  Qed.

  Section Facts.
    Context {exempt : exemption} {s : state} (Hstore : Store exempt s).

    Lemma store_literal v : In v literals -> graph s (literal v) [] = Some (Stored v).
    Proof. destruct Hstore as ([l ?] & _ & ?). eauto using named_literal. Qed.

    Lemma store_well v : alive s (Stored v) = true -> well v.
    Proof. destruct Hstore as ((l & _ & Hwell & Halive & _) & _). rewrite Halive, member_iff. auto. Qed.

    Lemma store_inverse c k v :
      alive s (Stored v) = true -> graph s (Inv c k) [Stored v] = option_map Stored (field c k v).
    Proof. destruct Hstore as ((l & _ & _ & Halive & _ & _ & _ & Hinv) & _). rewrite Halive, member_iff. auto. Qed.

    Lemma store_argument u v : alive s (Stored v) = true -> In u (arguments v) -> alive s (Stored u) = true.
    Proof.
      destruct Hstore as ((l & Hordered & _ & Halive & _) & _). rewrite !Halive, !member_iff.
      intros Hv. now apply ordered_closed.
    Qed.

    Lemma store_constructor c vs :
      graph s (Cons c) (map Stored vs) = if alive s (Stored (Node c vs)) then Some (Stored (Node c vs)) else None.
    Proof. destruct Hstore as ((l & _ & _ & Halive & _ & _ & Hcons & _) & _). now rewrite Halive. Qed.

    Lemma store_newest : literals <> [] -> is_defined (graph s Newest []) = true.
    Proof.
      destruct Hstore as ((l & _ & _ & Halive & -> & _) & _ & Hnamed). destruct literals as [|v ?]; [easy|].
      destruct (Hnamed v) as [Hv _]; [now left|]. rewrite Halive in Hv. now destruct l.
    Qed.

    Lemma store_set n k b : in_store n = false -> Store exempt (set n k b s).
    Proof. destruct n; try discriminate; intros _; exact Hstore. Qed.

    Lemma store_exempt (more : exemption) : (forall m v, exempt m v -> more m v) -> Store more s.
    Proof. destruct Hstore as (? & Hmarked & ?). split; [easy|]. split; [|easy]. intros v m ? ?. destruct (Hmarked v m) as [[]|]; auto. Qed.

    Lemma store_kill i u : Store exempt (kill (Given i u) s).
    Proof.
      assert (Hone : forall v b, unless_touched (Given i u) [Stored v] (option_map Stored b) = option_map Stored b).
      { intros v b. apply unless_touched_apart; [now intros [|] | now destruct b]. }
      destruct Hstore as ((l & ? & ? & Halive & Hnewest & Holder & Hcons & Hinv) & Hmarked & Hnamed).
      split; [exists l; unfold Contents; conjuncts; cbn [graph kill] | split].
      - rewrite Hnewest. apply unless_touched_apart; [easy | now destruct l].
      - intros v. now rewrite Holder.
      - intros c vs. rewrite Hcons. apply unless_touched_apart; [now intros (? & ? & _)%in_map_iff | now split_test].
      - intros c k v Hv. now rewrite Hinv.
      - intros v m Hv Hm. cbn [graph kill]. destruct (Hmarked v m Hv Hm) as [[? ->]| ->]; [auto|].
        right. apply (Hone v (Some v)).
      - intros v [? Htoken]%Hnamed. split; [easy|]. intros Hv%Htoken. cbn [graph kill]. rewrite Hv.
        now apply unless_touched_apart.
    Qed.
  End Facts.
End Store.
