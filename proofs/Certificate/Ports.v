(** The two ends of a run: T(x1) ⊕ … ⊕ T(xn) as a state, and the state after collection as T(v).

    The statement speaks of structures with numbered nodes, and the pieces speak of states. This
    file shows that every input represents [initial], and that the last state gives an output. *)

From Prstv Require Import Soundness.Runs.
From Prstv Require Export Statement.Claim Logic.Simulation Logic.Pruning Pieces.Input.
From Prstv Require Export Pieces.Collect.

(** The entries of T(w) are its root, its constructors and its inverses. *)
Lemma in_entries_of_T p name w e :
  In e (entries_of_T p name w) <->
  e = Entry (root p) [] (name w) \/
  (exists v f, sub v w /\ In (head v, f) (constructors p) /\
    e = Entry f (map name (arguments v)) (name v)) \/
  (exists v c k f u, sub v w /\ In (c, k, f) (inverses p) /\ field c k v = Some u /\
    e = Entry f [name v] (name u)).
Proof.
  unfold entries_of_T. cbn [In]. rewrite in_flat_map. setoid_rewrite in_app_iff.
  setoid_rewrite in_flat_map. split.
  - intros [<-|(v & Hv & [([c f] & ? & He)|([[c k] f] & ? & He)])];
      [auto | right; left | right; right].
    + destruct same_constructor eqn:E; [|easy]. apply same_constructor_eq in E as <-.
      destruct He as [<-|[]]. eauto.
    + destruct (field c k v) eqn:E; [|easy]. destruct He as [<-|[]]. eauto 10.
  - intros [->|[(v & f & ? & ? & ->)|(v & c & k & f & u & ? & ? & E & ->)]]; [auto|..]; right;
      exists v; (split; [easy|]).
    + left. exists (head v, f). rewrite (proj2 (same_constructor_eq _ _) eq_refl). cbn. auto.
    + right. exists (c, k, f). rewrite E. cbn. auto.
Qed.

(** The claim is not empty: any terms have a structure that is their input. *)
Theorem there_are_inputs : inputs_exist.
Proof.
  intros ports xs. pose (all := flat_map (fun '(i, x) => map (pair i) (subterms x)) (numbered xs)).
  pose (position := fix position (a : nat * value) l :=
    match l with [] => 0 | b :: l => if a == b then 0 else S (position a l) end).
  pose (name i v := position (i, v) all).
  assert (Hall : forall i v, In (i, v) all <-> exists x, nth_error xs i = Some x /\
    In v (subterms x)).
  { intros i v. unfold all. rewrite in_flat_map. split.
    - intros ([j x] & ?%in_numbered & (u & [= <- <-] & ?)%in_map_iff). eauto.
    - intros (x & ?%in_numbered & ?). exists (i, x). auto using in_map. }
  exists (Structure (map (fun '(i, v) => name i v) all)
            (flat_map (fun '(i, p) =>
              match nth_error xs i with
              | Some x => entries_of_T p (name i) x
              | None => []
              end) (numbered ports))), name.
  conjuncts; cbn [nodes entries].
  - intros i v j w Hv%Hall Hw%Hall E. enough ((i, v) = (j, w)) by (split; congruence).
    unfold name in E. clear Hall name.
    induction all as [|b l IH]; [easy|]. revert E. cbn. split_tests. intros [= ?]. cbn in *.
    intuition congruence.
  - intros a. rewrite in_map_iff. setoid_rewrite <- Hall.
    split; [intros ([i v] & <- & ?); eauto | intros (i & v & ? & ->); now exists (i, v)].
  - intros e. rewrite in_flat_map. split.
    + intros ([i p] & ?%in_numbered & ?). destruct (nth_error xs i) eqn:?; [eauto 6 | easy].
    + intros (i & p & x & ?%in_numbered & E & ?). exists (i, p). now rewrite E.
Qed.

Definition term_at (a : point) : value := match a with Stored v | Given _ v => v end.
Definition heads (p : port) : list constructor := map fst (constructors p).
Definition has_inverses (p : port) : bool := negb (is_empty (inverses p)).

Section Ports.
  Context `{Setting} (role : identifier -> name).
  Hypothesis role_injective : forall f g, role f = role g -> f = g.

  Definition input_is_right (i : nat) (p : port) : bool :=
    (role (root p) == Var i) && covers the_algebra (heads p) (port_sort p) &&
    forallb (fun '(c, f) => role f == Made i c) (constructors p) &&
    forallb (fun '(c, k, f) => role f == Part i c k) (inverses p) &&
    (negb (has_inverses p) ||
      forallb (fun c => forallb (fun k => member (c, k) (map fst (inverses p))) (seq 0 (arity c)))
        (heads p)).

  Definition output_is_right (output : nat) (p : port) : bool :=
    (role (root p) == Var output) && covers the_algebra (heads p) (port_sort p) &&
    forallb (fun '(c, f) => role f == Cons c) (constructors p) && is_empty (inverses p).

  Section Start.
    Context (ports : list port) (xs : list value).

    Definition is_given (i : nat) (v : value) : bool :=
      match nth_error xs i with Some x => member v (subterms x) | None => false end.
    Definition is_inverted (i : nat) : bool :=
      match nth_error ports i with Some p => has_inverses p | None => false end.

    Definition initial : state :=
      {| graph n k :=
           match n, k with
           | Var i, [] => option_map (Given i) (nth_error xs i)
           | Made i c, _ =>
               let vs := map term_at k in
               if (k == map (Given i) vs) && is_given i (Node c vs) then Some (Given i (Node c vs))
               else None
           | Part i c j, [a] =>
               let v := term_at a in
               if (a == Given i v) && (is_inverted i && is_given i v)
               then option_map (Given i) (field c j v) else None
           | _, _ => None
           end;
         alive a := match a with Given i v => is_given i v | Stored _ => false end;
         spent _ := 0 |}.

    Inductive initial_entry (i : nat) (x : value) : name -> list point -> point -> Prop :=
    | root_entry : initial_entry i x (Var i) [] (Given i x)
    | made_entry v : sub v x ->
      initial_entry i x (Made i (head v)) (map (Given i) (arguments v)) (Given i v)
    | part_entry v c k u :
        sub v x -> is_inverted i = true -> field c k v = Some u ->
        initial_entry i x (Part i c k) [Given i v] (Given i u).

    (** [term_at] undoes [Given], on a list. *)
    Lemma terms_at i vs : map term_at (map (Given i) vs) = vs.
    Proof. rewrite map_map. apply map_id. Qed.

    (** The entries of the first state are those of its inputs. *)
    Lemma initial_entries n k a :
      graph initial n k = Some a <-> exists i x, nth_error xs i = Some x /\ initial_entry i x n k a.
    Proof.
      split.
      - destruct n as [| | | | | | | |i| | | |i c|i c j| | | | | | | | | | | | | | | | | | | | | | | | | | |];
          try easy; cbn; unfold is_given.
        + destruct k; [|easy]. destruct (nth_error xs i) eqn:E; [|easy]. intros [= <-].
          eauto using root_entry.
        + destruct (_ && _) eqn:E; [|easy].
          destruct (nth_error xs i) as [x|] eqn:Hx; checked; [|easy]. intros [= <-].
          exists i, x. split; [easy|]. remember (map term_at k) as vs. clear Heqvs. subst k.
          now apply (made_entry i x (Node c vs)).
        + destruct k as [|b [|]]; try easy. destruct (_ && _) eqn:E; [|easy].
          destruct (nth_error xs i) as [x|] eqn:Hx; checked; [|easy].
          destruct field eqn:?; [|easy]. intros [= <-]. exists i, x. split; [easy|].
          replace b with (Given i (term_at b)). now constructor.
      - intros (i & x & Hx & [|v Hv%member_iff|v c j u Hv%member_iff Hinverted E]); cbn;
          unfold is_given;
          now rewrite Hx, ?terms_at, ?equal_refl, ?node_eta, ?Hv, ?Hinverted, ?E.
    Qed.

    (** An entry of an input has only that input's identifiers and nodes. *)
    Lemma initial_points i x n k b a :
      initial_entry i x n k b -> In a (b :: k) -> belongs_to i n = true /\
      exists v, a = Given i v /\ sub v x.
    Proof.
      intros [|v Hv|v c j u Hv _ Hu%field_argument] Ha; (split; [apply equal_refl|]).
      - destruct Ha as [<-|[]]. eauto using sub_refl.
      - destruct Ha as [<-|(u & <- & ?)%in_map_iff]; eauto using sub_argument.
      - destruct Ha as [<-|[<-|[]]]; eauto using sub_argument.
    Qed.

    Lemma initial_closed : closed initial.
    Proof.
      intros n k b (i & x & Hx & E)%initial_entries a
        (_ & v & -> & ?)%(initial_points _ _ _ _ _ _ E).
      cbn. unfold is_given. now rewrite Hx, member_iff.
    Qed.

    (** The first state offers each input. *)
    Lemma initial_offered i x : nth_error xs i = Some x -> Offered i (is_inverted i) x initial.
    Proof.
      intros Hx.
      constructor; conjuncts;
        try (intros; cbn; unfold is_given; now rewrite Hx, ?terms_at, ?equal_refl).
      intros n k b v Hn (j & y & _ & E)%initial_entries
        (? & u & [= -> _] & _)%(initial_points _ _ _ _ _ _ E).
      congruence.
    Qed.

    Hypothesis Hinputs : forall i x, nth_error xs i = Some x ->
      exists p, nth_error ports i = Some p /\ input_is_right i p = true /\
        has_sort the_algebra x (port_sort p).

    (** Under the roles, the entries of T(x) are those that the first state has for it. *)
    Lemma entries_of_input i p x name e :
      nth_error ports i = Some p -> nth_error xs i = Some x ->
      In e (entries_of_T p name x) <->
      exists k a, initial_entry i x (role (symbol e)) k a /\
        key e = map (fun a => name (term_at a)) k /\ image e = name (term_at a).
    Proof.
      intros Hp (p' & Hp' & Hright & Hsort)%Hinputs. replace p' with p in * by congruence.
      clear Hp'.
      apply andb_true_iff in Hright
        as [[[[Hroot%equal_eq Hcovers]%andb_true_iff Hmade]%andb_true_iff Hparts]%andb_true_iff
          Hall].
      rewrite forallb_forall in Hmade, Hparts. rewrite in_entries_of_T. split.
      - intros [->|[(v & f & ? & E%Hmade%equal_eq & ->)|(v & c & k & f & u & ? & Hin & ? & ->)]];
          cbn [symbol key image].
        + rewrite Hroot. eexists _, _. split; [constructor | easy].
        + rewrite E. eexists _, _. split; [now constructor | now rewrite map_map].
        + rewrite (proj1 (equal_eq _ _) (Hparts _ Hin)). exists [Given i v], (Given i u).
          split; [|easy]. constructor; auto.
          unfold is_inverted, has_inverses. rewrite Hp. now destruct (inverses p).
      - destruct e as [f ? ?]. cbn. intros (k & a & E & -> & ->). remember (role f) as n eqn:Hn.
        destruct E as [|v Hv|v c j u Hv Hinverted Hu].
        + left. f_equal. apply role_injective. congruence.
        + right. left.
          pose proof (covers_subterms _ _ _ _ _ Hcovers Hsort Hv) as ([c g] & E & Hin)%in_map_iff.
          cbn in E. subst c. exists v, g. rewrite map_map. conjuncts. f_equal. apply role_injective.
          apply Hmade, equal_eq in Hin. congruence.
        + right. right. unfold is_inverted in Hinverted. rewrite Hp in Hinverted.
          rewrite Hinverted in Hall. cbn in Hall.
          pose proof Hu as [<- Hj]%field_some. rewrite forallb_forall in Hall.
          specialize (Hall _ (covers_subterms _ _ _ _ _ Hcovers Hsort Hv)).
          rewrite forallb_forall in Hall. specialize (Hall j).
          rewrite member_iff, in_seq, in_map_iff in Hall.
          destruct Hall as ([? g] & E & Hin).
          { rewrite <- (well_sorted_arity _ _ (sub_well_sorted _ _ _ (proj1 Hsort) Hv)).
            split; [lia|]. apply nth_error_Some. cbn. congruence. }
          cbn in E. subst. exists v, (head v), j, g, u. conjuncts. f_equal. apply role_injective.
          apply Hparts, equal_eq in Hin. congruence.
    Qed.

    (** Any structure that is the input represents the first state. *)
    Theorem initial_represented S :
      is_input ports xs S -> exists number, represents role number initial S.
    Proof.
      intros (name & Hdiffer & Hnodes & Hentries).
      pose (number a := match a with Given i v => name i v | Stored _ => 0 end). exists number.
      assert (Hgiven : forall i v, is_given i v = true <-> exists x, nth_error xs i = Some x /\
        In v (subterms x)).
      { intros i v. unfold is_given.
        destruct nth_error; [rewrite member_iff|];
          (split; [try easy; eauto | now intros (? & [= <-] & ?) || now intros (? & ? & _)]). }
      assert (Hsame : forall i x n k a, initial_entry i x n k a ->
        map number (a :: k) = map (fun a => name i (term_at a)) (a :: k)).
      { intros i x n k a E. apply map_ext_in.
        now intros b (_ & v & -> & _)%(initial_points _ _ _ _ _ _ E). }
      split.
      - apply initial_closed.
      - intros [|i v] [|j w]; try easy. intros ?%Hgiven ?%Hgiven [-> ->]%Hdiffer; easy.
      - intros a. rewrite Hnodes. split; [intros (i & v & ?%Hgiven & ->); now exists (Given i v)|].
        intros ([|i v] & Hv & ->); [easy|]. apply Hgiven in Hv. eauto.
      - intros e. rewrite Hentries. setoid_rewrite initial_entries. split.
        + intros (i & p & x & Hp & Hx & (k & a & E & -> & ->)%(entries_of_input _ _ _ _ _ Hp Hx)).
          exists k, a. injection (Hsame _ _ _ _ _ E). eauto 6.
        + intros (k & a & (i & x & Hx & E) & Hkey & Himage).
          destruct (Hinputs _ _ Hx) as (p & Hp & _). exists i, p, x. conjuncts.
          apply (entries_of_input _ _ _ _ _ Hp Hx). exists k, a.
          now injection (Hsame _ _ _ _ _ E) as <- <-.
    Qed.
  End Start.

  Definition in_output (output : nat) (p : port) (n : name) : bool :=
    match n with Var x => x == output | Cons c => member c (heads p) | _ => false end.

  (** After collection, the structure is T(w) on the output's port, or has no root if there is no
      result. *)
  Theorem final_represented output p result number s t S :
    output_is_right output p = true -> (forall a k, graph t (Var output) (a :: k) = None) ->
    Sweeping output result [] s -> agree (in_output output p) s t -> represents role number t S ->
    match result with
    | Some w => has_sort the_algebra w (port_sort p) -> is_output p w S
    | None => lookup S (root p) [] = None
    end.
  Proof.
    intros [[[Hroot%equal_eq Hcovers]%andb_true_iff Hcons]%andb_true_iff Hbare]%andb_true_iff Htoken
      Hswept [Hnames Hsame] Hrep.
    pose proof (sweeping_result _ _ Hswept) as Hresult.
    pose proof (sweeping_alive _ _ Hswept) as Halive.
    pose proof (sweeping_constructors _ _ Hswept) as Hentries.
    rewrite forallb_forall in Hcons.
    assert (Hgraph : forall n k, in_output output p n = true -> graph t n k = graph s n k)
      by (intros; now apply Hnames).
    destruct result as [w|].
    2: { change [] with (map number []).
         rewrite (lookup_represented role Hrep), Hroot, Hgraph, Hresult; easy || apply equal_refl. }
    intros Hsort. assert (Hnode : forall a, alive s a = true <-> exists v, a = Stored v /\ sub v w).
    { intros [v|]; rewrite Halive; cbn; [rewrite member_nil; cbn; rewrite member_iff|];
        (split; [try easy; eauto | now intros (? & [= ->] & ?) || now intros (? & ? & _)]). }
    exists (fun v => number (Stored v)). conjuncts.
    - intros u v ? ? E. apply Hrep in E; [congruence | |]; rewrite Hsame; apply Hnode; eauto.
    - intros a. rewrite (same_nodes _ _ _ _ Hrep), in_map_iff. setoid_rewrite Hsame.
      setoid_rewrite Hnode. split; [intros (? & (v & -> & ?) & ->) | intros (v & <- & ?)]; eauto 6.
    - assert (Hmade : forall c f vs, In (c, f) (constructors p) ->
                graph t (role f) (map Stored vs) =
                  if member (Node c vs) (subterms w) then Some (Stored (Node c vs)) else None).
      { intros c f vs Hin. rewrite (proj1 (equal_eq _ _) (Hcons _ Hin)), Hgraph, Hentries; [easy|].
        apply member_iff, (in_map fst _ _ Hin). }
      intros [f nodes b]. rewrite (same_entries _ _ _ _ Hrep), in_entries_of_T.
      cbn [symbol key image]. split.
      + intros [(k & a & E & -> & ->) [<-|([c g] & Hf & Hin)%in_map_iff]].
        * left. rewrite Hroot in E. destruct k; [|now rewrite Htoken in E].
          rewrite Hgraph, Hresult in E by apply equal_refl. now injection E as <-.
        * cbn in Hf. subst g. right. left. assert (Hk : k = map Stored (map term_at k)).
          { rewrite map_map, <- (map_id k) at 1. apply map_ext_in. intros x Hx.
            pose proof (is_closed _ _ _ _ Hrep _ _ _ E x (or_intror Hx)) as Hlive.
            rewrite Hsame in Hlive. now apply Hnode in Hlive as (v & -> & _). }
          remember (map term_at k) as vs. clear Heqvs. subst k. rewrite (Hmade _ _ _ Hin) in E.
          revert E. split_test; [|easy]. intros [= <-]. exists (Node c vs), f. now rewrite map_map.
      + intros [[= -> -> ->]|[(v & g & Hv & Hin & [= -> -> ->])|(? & ? & ? & ? & ? & _ & Hin & _)]];
          [| |now destruct (inverses p)].
        * split; [|now left]. exists [], (Stored w). now rewrite Hroot, Hgraph by apply equal_refl.
        * split; [|right; apply (in_map snd _ _ Hin)].
          exists (map Stored (arguments v)), (Stored v).
          now rewrite (Hmade _ _ _ Hin), node_eta, member_true, map_map.
  Qed.
End Ports.
