(** Lists that a pointer links, and other facts about lists.

    A list in a structure is a pointer from each node to the next, and [following] says what that
    pointer gives. The rest is what the standard library lacks. *)

From Prstv Require Export Logic.Equality.

Definition or_else {X} (first second : option X) : option X :=
  match first with Some x => Some x | None => second end.

Definition final {X} (l : list X) : option X := hd_error (rev l).
Arguments final : simpl never.

Lemma final_snoc {X} (l : list X) x : final (l ++ [x]) = Some x.
Proof. unfold final. now rewrite rev_unit. Qed.

(** A list is empty or has a last item. *)
Lemma final_cases {X} (l : list X) : l = [] \/ exists front x, l = front ++ [x].
Proof. induction l using rev_ind; eauto. Qed.

Lemma hd_error_snoc {X} (l : list X) x : hd_error (l ++ [x]) = or_else (hd_error l) (Some x).
Proof. now destruct l. Qed.

Lemma in_snoc {X} (l : list X) x y : In y (l ++ [x]) <-> In y l \/ y = x.
Proof. rewrite in_app_iff. cbn. intuition. Qed.

Lemma NoDup_snoc {X} (l : list X) x : NoDup l -> ~ In x l -> NoDup (l ++ [x]).
Proof. intros. apply (NoDup_Add (Add_app x l [])). now rewrite app_nil_r. Qed.

(** An item of a list without repeats is neither before nor after itself. *)
Lemma NoDup_middle {X} (front rest : list X) x :
  NoDup (front ++ x :: rest) -> ~ In x front /\ ~ In x rest.
Proof. intros H%NoDup_remove_2. rewrite in_app_iff in H. tauto. Qed.

(** The two halves of a list without repeats share no item. *)
Lemma NoDup_apart {X} (front rest : list X) x : NoDup (front ++ rest) -> In x front -> ~ In x rest.
Proof.
  intros H (a & b & ->)%in_split ?. rewrite <- app_assoc in H.
  apply NoDup_middle in H as [_ H]. apply H, in_or_app. auto.
Qed.

(** A function whose values on a list differ is injective on that list. *)
Lemma NoDup_map_eq {X Y} (f : X -> Y) l x y :
  NoDup (map f l) -> In x l -> In y l -> f x = f y -> x = y.
Proof.
  induction l as [|z l IH]; cbn; [easy|]. intros [Hz ?]%NoDup_cons_iff [<-|Hx] [<-|Hy] E; auto.
  - destruct Hz. rewrite E. now apply in_map.
  - destruct Hz. rewrite <- E. now apply in_map.
Qed.

(** Lists with equal images are equal, if the function tells their items apart. *)
Lemma map_injective_on {X Y} (f : X -> Y) xs : forall ys,
  (forall x y, In x xs -> In y ys -> f x = f y -> x = y) -> map f xs = map f ys -> xs = ys.
Proof.
  induction xs as [|x xs IH]; intros [|y ys] Hf E; try easy. injection E as ? ?.
  f_equal; [|apply IH]; auto with datatypes.
Qed.

Definition numbered {X} (l : list X) : list (nat * X) := combine (seq 0 (length l)) l.
Arguments numbered : simpl never.

(** Each item is paired with its position. *)
Lemma in_numbered {X} (l : list X) k x : In (k, x) (numbered l) <-> nth_error l k = Some x.
Proof.
  enough (H : forall from k, In (k, x) (combine (seq from (length l)) l) <->
                             exists j, k = from + j /\ nth_error l j = Some x).
  { unfold numbered. rewrite H. split; [now intros (j & -> & ?) | now exists k]. }
  clear k. induction l as [|y l IH]; intros from k; cbn.
  - split; [easy | now intros ([|] & _ & ?)].
  - rewrite IH. split.
    + intros [[= <- <-] | (j & -> & ?)]; [exists 0 | exists (S j)]; split; auto; lia.
    + intros ([|j] & -> & H);
        [left; cbn in H; f_equal; [lia | congruence] | right; exists j; split; [lia | easy]].
Qed.

(** If each item has a known value, the list has the list of those values. *)
Lemma all_defined_map {X Y Z} (f : Y -> option Z) (g : X -> Y) (h : X -> Z) xs :
  (forall x, In x xs -> f (g x) = Some (h x)) -> all_defined f (map g xs) = Some (map h xs).
Proof. induction xs as [|x xs IH]; intros H; cbn; [easy|]. rewrite H, IH; auto with datatypes. Qed.

Lemma all_defined_ext {X Y} (f g : X -> option Y) xs :
  (forall x, In x xs -> f x = g x) -> all_defined f xs = all_defined g xs.
Proof. induction xs as [|x xs IH]; intros H; cbn; [easy|]. rewrite H, IH; auto with datatypes. Qed.

Lemma all_defined_iff {X Y} (f : X -> option Y) xs : forall ys,
  all_defined f xs = Some ys <-> map f xs = map Some ys.
Proof.
  induction xs as [|x xs IH]; intros [|y ys]; cbn; try easy.
  - now destruct (f x), (all_defined f xs).
  - specialize (IH ys). destruct (f x), (all_defined f xs); split; intros [=]; subst;
      try (f_equal; tauto); intuition congruence.
Qed.

(** The values stand at the positions of their items. *)
Lemma all_defined_nth {X Y} (f : X -> option Y) xs ys k :
  all_defined f xs = Some ys -> option_map f (nth_error xs k) = option_map Some (nth_error ys k).
Proof. intros H%all_defined_iff. rewrite <- !nth_error_map. now rewrite H. Qed.

(** Each item has its value among the results. *)
Lemma all_defined_in {X Y} (f : X -> option Y) xs ys x :
  all_defined f xs = Some ys -> In x xs -> exists y, f x = Some y /\ In y ys.
Proof.
  intros H%all_defined_iff Hx%(in_map f). rewrite H in Hx. apply in_map_iff in Hx as (y & ? & ?).
  eauto.
Qed.

(** Each result is the value of an item. *)
Lemma all_defined_from {X Y} (f : X -> option Y) xs ys y :
  all_defined f xs = Some ys -> In y ys -> exists x, f x = Some y /\ In x xs.
Proof.
  intros H%all_defined_iff Hy%(in_map Some). rewrite <- H in Hy. now apply in_map_iff in Hy.
Qed.

(** A function that is defined more widely gives the same results. *)
Lemma all_defined_mono {X Y} (f g : X -> option Y) xs ys :
  (forall x y, In x xs -> f x = Some y -> g x = Some y) ->
  all_defined f xs = Some ys -> all_defined g xs = Some ys.
Proof.
  intros Hfg H. rewrite <- H. apply all_defined_ext. intros x Hx.
  destruct (all_defined_in _ _ _ _ H Hx) as (y & Hy & _). rewrite Hy. auto.
Qed.

(** Reading each position of a list in turn gives that list. *)
Lemma all_defined_positions {X Y} (f : nat -> option Y) (h : X -> Y) (xs : list X) :
  (forall k, f k = option_map h (nth_error xs k)) ->
  all_defined f (seq 0 (length xs)) = Some (map h xs).
Proof.
  intros H. apply all_defined_iff. revert f H. induction xs as [|x xs IH]; intros f H; [easy|].
  cbn. rewrite H, <- seq_shift, map_map. cbn. f_equal. apply IH. intros k. apply (H (S k)).
Qed.

Lemma all_defined_of_map {X Y Z} (f : Y -> option Z) (g : X -> Y) xs :
  all_defined f (map g xs) = all_defined (fun x => f (g x)) xs.
Proof. induction xs as [|x xs IH]; cbn; [easy|]. now rewrite IH. Qed.

Section Following.
  Context `{Comparable X}.

  (** What a pointer that links the list gives at [x]. *)
  Fixpoint following (x : X) (l : list X) : option X :=
    match l with [] => None | y :: rest => if y == x then hd_error rest else following x rest end.

  (** The pointer gives nothing outside the list. *)
  Lemma following_absent x l : ~ In x l -> following x l = None.
  Proof. induction l as [|y l IH]; cbn; [easy|]. split_test; tauto. Qed.

  (** The pointer leads only from an item to an item. *)
  Lemma following_in x y l : following x l = Some y -> In x l /\ In y l.
  Proof.
    induction l as [|z l IH]; cbn; [easy|]. split_test; [|tauto].
    destruct l; cbn; intuition congruence.
  Qed.

  (** The pointer leads from an item to the next. *)
  Lemma following_middle x front rest :
    ~ In x front -> following x (front ++ x :: rest) = hd_error rest.
  Proof. induction front as [|y l IH]; cbn; [now rewrite equal_refl|]. split_test; tauto. Qed.

  (** Appending an item changes the pointer only at the old last item. *)
  Lemma following_snoc x front last y :
    ~ In last front -> ~ In y (front ++ [last]) ->
    following x ((front ++ [last]) ++ [y]) =
      if last == x then Some y else following x (front ++ [last]).
  Proof.
    induction front as [|z l IH]; cbn; intros Hlast Hy.
    - split_tests.
    - rewrite IH by tauto. split_tests; [tauto | now destruct l].
  Qed.
End Following.

(** Each item of the list comes after its parts. *)
Definition parts_first {X} (parts : X -> list X) (l : list X) : Prop :=
  forall front x rest, l = front ++ x :: rest -> incl (parts x) front.

Lemma parts_first_nil {X} (parts : X -> list X) : parts_first parts [].
Proof. now intros [|]. Qed.

Lemma parts_first_snoc {X} (parts : X -> list X) l x :
  parts_first parts l -> incl (parts x) l -> parts_first parts (l ++ [x]).
Proof.
  intros Hl Hx front y rest E. destruct (final_cases rest) as [-> | (middle & z & ->)].
  - now apply app_inj_tail in E as [<- <-].
  - rewrite app_comm_cons, app_assoc in E. apply app_inj_tail in E as [E _]. eauto.
Qed.

(** In a filtered list, the parts that are kept still come first. *)
Lemma parts_first_filter {X} (parts : X -> list X) (kept : X -> bool) l front x rest :
  parts_first parts l -> filter kept l = front ++ x :: rest ->
  forall y, In y (parts x) -> kept y = true -> In y front.
Proof.
  intros Hl E y Hy Hkept.
  enough (exists a b, l = a ++ x :: b /\ filter kept a = front) as (a & b & Hab & <-).
  { apply filter_In. split; [now apply (Hl _ _ _ Hab) | easy]. }
  clear Hl. revert front E. induction l as [|z l IH]; cbn; intros front E; [now destruct front|].
  destruct (kept z) eqn:Hz; [destruct front as [|z' front]; injection E as <- E|].
  - now exists [], l.
  - destruct (IH _ E) as (a & b & -> & <-). exists (z :: a), b. cbn. now rewrite Hz.
  - destruct (IH _ E) as (a & b & -> & <-). exists (z :: a), b. cbn. now rewrite Hz.
Qed.

Fixpoint pairwise {X} (ok : X -> X -> bool) (l : list X) : bool :=
  match l with [] => true | x :: rest => forallb (ok x) rest && pairwise ok rest end.

(** Each item passes the test with each item after it. *)
Lemma pairwise_split {X} (ok : X -> X -> bool) front x rest y :
  pairwise ok (front ++ x :: rest) = true -> In y front -> ok y x = true.
Proof.
  induction front as [|z front IH]; cbn; [easy|]. intros ? [<-|]; checked; auto with datatypes.
Qed.

Lemma member_cons `{Comparable X} (x y : X) l : member x (y :: l) = (y == x) || member x l.
Proof. unfold member. cbn. f_equal. split_tests. Qed.

Lemma member_snoc `{Comparable X} (x y : X) l : member x (l ++ [y]) = (y == x) || member x l.
Proof. apply eq_true_iff_eq. rewrite orb_true_iff, !member_iff, equal_eq, in_snoc. intuition. Qed.

Lemma member_true `{Comparable X} (x : X) l : In x l -> member x l = true.
Proof. apply member_iff. Qed.

Lemma member_nil `{Comparable X} (x : X) : member x [] = false.
Proof. reflexivity. Qed.

(** Whether each item passes a test that also sees the items before it. *)
Definition each_after {X} (ok : list X -> X -> bool) (l : list X) : bool :=
  forallb (fun '(k, x) => ok (firstn k l) x) (numbered l).

(** Each item passes the test with the items before it. *)
Lemma each_after_split {X} (ok : list X -> X -> bool) front x rest :
  each_after ok (front ++ x :: rest) = true -> ok front x = true.
Proof.
  unfold each_after. rewrite forallb_forall. intros H. specialize (H (length front, x)). cbn in H.
  rewrite in_numbered, nth_error_app2, firstn_app, Nat.sub_diag, firstn_all, app_nil_r in H; auto.
Qed.

Definition is_empty {X} (l : list X) : bool := match l with [] => true | _ => false end.
