(** Subterms, and the arguments of a term.

    T(w) has one node for each subterm of w, so the pieces speak of nodes by these relations. The
    [weight] of a term is the measure by which a walk cannot return to a node. *)

From Prstv Require Export Logic.Lists.

Definition sub (v w : value) : Prop := In v (subterms w).

Fixpoint weight (v : value) : nat := S (list_sum (map weight (arguments v))).
Arguments weight : simpl never.
Arguments subterms : simpl never.

Definition arity (c : constructor) : nat := length (fields c).
Definition is_constant (c : constructor) : bool := match fields c with [] => true | _ => false end.

(** A term is its head applied to its arguments. *)
Lemma node_eta v : Node (head v) (arguments v) = v.
Proof. now destruct v. Qed.

(** A subterm is the whole term, or a subterm of an argument. *)
Lemma sub_unfold v w : sub v w <-> v = w \/ exists u, In u (arguments w) /\ sub v u.
Proof.
  destruct w. unfold sub at 1, subterms. fold subterms. cbn. rewrite in_flat_map. intuition.
Qed.

Lemma sub_refl v : sub v v.
Proof. apply sub_unfold. auto. Qed.

(** What passes from each term to its arguments passes to its subterms. *)
Lemma sub_closed (P : value -> Prop) :
  (forall v u, P v -> In u (arguments v) -> P u) -> forall w v, P w -> sub v w -> P v.
Proof.
  intros HP w. induction w as [c ws IH] using value_induction.
  intros v Hw [-> | (u & Hu & Hv)]%sub_unfold; eauto.
Qed.

(** The arguments of a subterm are subterms. *)
Lemma sub_argument u v w : sub v w -> In u (arguments v) -> sub u w.
Proof.
  induction w as [c ws IH] using value_induction.
  intros [-> | (x & Hx & Hv)]%sub_unfold Hu; apply sub_unfold; right; eauto using sub_refl.
Qed.

(** A proper subterm is an argument of some subterm. *)
Lemma sub_parent v w : sub v w -> v = w \/ exists u, sub u w /\ In v (arguments u).
Proof.
  intros H.
  apply (sub_closed (fun v => sub v w /\ (v = w \/ exists u, sub u w /\ In v (arguments u))))
    with (w := w); auto using sub_refl.
  intros x u [] ?. eauto 6 using sub_argument.
Qed.

(** An argument is lighter than its term. *)
Lemma argument_weight u v : In u (arguments v) -> weight u < weight v.
Proof.
  destruct v as [c vs]. cbn. intros (a & b & ->)%in_split.
  unfold weight at 2. fold weight. cbn [arguments]. rewrite map_app, list_sum_app. cbn. lia.
Qed.

(** A proper subterm is lighter than its term. *)
Lemma sub_weight v w : sub v w -> v = w \/ weight v < weight w.
Proof.
  apply (sub_closed (fun v => v = w \/ weight v < weight w)); auto.
  intros x u Hx ?%argument_weight. right. destruct Hx; subst; lia.
Qed.

Lemma well_sorted_iff A v :
  well_sorted A v <->
  In (head v) A /\ map sort_of (arguments v) = fields (head v) /\ forall u, In u (arguments v) ->
  well_sorted A u.
Proof. rewrite <- Forall_forall. destruct v. split; [now inversion 1 | now constructor]. Qed.

Lemma sub_well_sorted A v w : well_sorted A w -> sub v w -> well_sorted A v.
Proof. apply sub_closed. intros x u (_ & _ & ?)%well_sorted_iff. auto. Qed.

Lemma well_sorted_arity A v : well_sorted A v -> length (arguments v) = arity (head v).
Proof. intros (_ & H & _)%well_sorted_iff. unfold arity. now rewrite <- H, map_length. Qed.

(** A well-sorted term has a constant at its head just if it has no arguments. *)
Lemma constant_iff A v : well_sorted A v -> is_constant (head v) = true <-> arguments v = [].
Proof.
  intros H%well_sorted_arity. unfold is_constant, arity in *.
  now destruct (arguments v), (fields (head v)).
Qed.

Lemma field_eq c k v : field c k v = if head v == c then nth_error (arguments v) k else None.
Proof. reflexivity. Qed.
Arguments field : simpl never.

Lemma field_some c k v u :
  field c k v = Some u <-> head v = c /\ nth_error (arguments v) k = Some u.
Proof. rewrite field_eq. split_test; intuition congruence. Qed.

(** What an inverse gives is an argument. *)
Lemma field_argument c k v u : field c k v = Some u -> In u (arguments v).
Proof. now intros [_ ?%nth_error_In]%field_some. Qed.

(** The inverses of a term's own constructor give its arguments. *)
Lemma field_own k v : field (head v) k v = nth_error (arguments v) k.
Proof. now rewrite field_eq, equal_refl. Qed.

(** What an inverse gives has the sort of that field. *)
Lemma field_sort A c k v u :
  well_sorted A v -> field c k v = Some u ->
  well_sorted A u /\ nth_error (fields c) k = Some (sort_of u).
Proof.
  intros (_ & Hsorts & Hparts)%well_sorted_iff [<- Hk]%field_some.
  rewrite <- Hsorts, nth_error_map, Hk. eauto using nth_error_In.
Qed.

(** The first inverse tells whether a constructor with arguments made a node. *)
Lemma first_field A c v :
  well_sorted A v -> is_constant c = false -> is_defined (field c 0 v) = (head v == c).
Proof.
  intros Hv%constant_iff Hc. rewrite field_eq. split_test; [|easy].
  destruct (arguments v); [intuition congruence | easy].
Qed.

(** Whether [cs] has every constructor that a term of sort [s] can hold. *)
Definition covers (A : algebra) (cs : list constructor) (s : sort) : bool :=
  let sorts := s :: flat_map fields cs in
  forallb (fun c => if member (result_sort c) sorts then member c cs else true) A.

(** Constructors that cover a sort make every subterm of a term of that sort. *)
Lemma covers_subterms A cs s w v :
  covers A cs s = true -> has_sort A w s -> sub v w -> In (head v) cs.
Proof.
  unfold covers. intros Hcovers [Hw Hs]. rewrite forallb_forall in Hcovers.
  assert (Hhead : forall v, well_sorted A v -> In (sort_of v) (s :: flat_map fields cs) ->
    In (head v) cs).
  { intros u [Hu%Hcovers _]%well_sorted_iff Hsort%member_iff. unfold sort_of in Hsort.
    rewrite Hsort in Hu. now apply member_iff. }
  intros Hv.
  apply (sub_closed (fun v => well_sorted A v /\ In (head v) cs)) with (w := w); [| |easy].
  - intros x u [(_ & Hsorts & Hparts)%well_sorted_iff Hx] Hu. split; [auto|]. apply Hhead; [auto|].
    right. apply in_flat_map. exists (head x). rewrite <- Hsorts. auto using in_map.
  - split; [easy|]. apply Hhead; cbn; auto.
Qed.
