(** The start of every listing: the store gets its closed terms, and then each input in turn.

    The port of an input decides which of the three ways takes it in. The checker makes sure that
    the code for one input leaves the others alone. *)

From Prstv Require Export Certificate.Ports Pieces.Chain Pieces.Descent Pieces.Duplication.

Fixpoint is_well_sorted (A : algebra) (v : value) : bool :=
  let (c, vs) := v in member c A && (map sort_of vs == fields c) && forallb (is_well_sorted A) vs.

Lemma is_well_sorted_right A v : is_well_sorted A v = true -> well_sorted A v.
Proof.
  induction v as [c vs IH] using value_induction. cbn. intros ?. checked. constructor; auto.
  apply Forall_forall. auto.
Qed.

Definition is_first (n : name) : bool := match n with First _ => true | _ => false end.

Section Intake.
  (** For each input, the groups of its sorts. *)
  Context `{Setting} (ports : list port) (groups : list (list (list sort))).

  Definition is_chain_port (p : port) : bool := forallb (fun c => arity c <=? 1) (heads p).

  Definition take_input (i : nat) (p : port) : code :=
    if is_chain_port p then take_chain i (heads p)
    else if has_inverses p then take_by_descent i (heads p)
    else take_by_probing i (heads p) (nth i groups []).

  Definition intake : code := start_store ;; each (fun '(i, p) => take_input i p) (numbered ports).

  Definition leaves_input (j : nat) (p : code) : bool := spares (belongs_to j) p && ignores j p.

  Definition can_take (i : nat) (p : port) : bool :=
    forallb (fun c => member (Node c []) literals) (constants (heads p)) &&
    (if is_chain_port p || has_inverses p then true
      else strata_are_right (heads p) (nth i groups [])) &&
    let code := take_input i p in
    forallb (fun j => (j == i) || leaves_input j code) (seq 0 (length ports)).

  Definition intake_is_right : bool :=
    distinct literals && forallb (is_well_sorted the_algebra) literals &&
    each_after (fun earlier v => forallb (fun u => member u earlier) (arguments v)) literals &&
    spares is_first start_store &&
    forallb (fun j => leaves_input j start_store) (seq 0 (length ports)) &&
    forallb (fun '(i, p) => can_take i p) (numbered ports).

  (** An input is still offered after code that spares it and may not delete its nodes. *)
  Lemma offered_survives (d : licence) p j inverted x s t :
    (forall v, d (Given j v) = false) -> spares (belongs_to j) p = true -> thinned d p s t ->
    isolated j t ->
    Offered j inverted x s -> Offered j inverted x t.
  Proof.
    intros Hd Hspares [Hgraph Halive] ? Hoffered. pose proof (offered_alive Hoffered) as Hnodes.
    pose proof (offered_root Hoffered) as Hroot. pose proof (offered_made Hoffered) as Hmade.
    pose proof (offered_parts Hoffered) as Hparts.
    assert (Hkept : forall n vs b, belongs_to j n = true ->
      graph s n (map (Given j) vs) = option_map (Given j) b ->
                                   graph t n (map (Given j) vs) = option_map (Given j) b).
    { intros n vs b Hn E. rewrite <- E. apply (Hgraph _ _ _ Hspares Hn).
      destruct b; [right | now left]. eexists. split; [exact E|].
      now intros a [<-|(u & <- & _)%in_map_iff]. }
    constructor; conjuncts.
    - intros v. now rewrite Halive.
    - apply (Hkept _ [] (Some x)); [apply equal_refl | easy].
    - intros c vs. specialize (Hmade c vs).
      destruct member; [apply (Hkept _ _ (Some _)) | apply (Hkept _ _ None)];
        easy || apply equal_refl.
    - intros c k v. specialize (Hparts c k v).
      destruct (_ && _); [apply (Hkept _ [v]) | apply (Hkept _ [v] None)]; easy || apply equal_refl.
  Qed.

  (** Whichever way the port chooses takes the input in. *)
  Lemma wp_take_input i p x s :
    covers the_algebra (heads p) (port_sort p) = true -> can_take i p = true ->
    has_sort the_algebra x (port_sort p) ->
    Store nothing_exempt s -> (forall own, graph s (First own) [] = None) ->
    Offered i (has_inverses p) x s ->
    wp (of_input i) (take_input i p) (Taken i x) s.
  Proof.
    intros Hcovers [[Hconstants Hstrata]%andb_true_iff _]%andb_true_iff Hsort Hstore Hfirsts
      Hoffered.
    rewrite forallb_forall in Hconstants. assert (Hspells : spells (heads p) x).
    { split; [intros v; apply sub_well_sorted, Hsort | eauto using covers_subterms
        | intros; now apply member_iff, Hconstants, in_constants]. }
    assert (Hstocked : Stocked i s) by (split; [easy|]; intros own a; now rewrite Hfirsts).
    unfold take_input.
    destruct (is_chain_port p) eqn:Hchain;
      [|destruct (has_inverses p); auto using wp_take_by_descent, wp_take_by_probing].
    eapply wp_take_chain; eauto. intros v Hv.
    rewrite (well_sorted_arity the_algebra) by now apply Hspells.
    unfold is_chain_port in Hchain. rewrite forallb_forall in Hchain.
    now apply Nat.leb_le, Hchain, Hspells.
  Qed.

  Context (xs : list value).

  (** The first [count] inputs are in the store. *)
  Record Intaken {count : nat} {s : state} : Prop := {
    intaken_store : Store nothing_exempt s;
    intaken_firsts : forall own, graph s (First own) [] = None;
    intaken_alive : forall i v, alive s (Given i v) = true -> count <= i < length xs;
    intaken_inputs :
      forall i x, nth_error xs i = Some x ->
        if i <? count then graph s (Var i) [] = Some (Stored x)
        else Offered i (is_inverted ports i) x s }.
  Global Arguments Intaken : clear implicits.

  (** From the first state, all inputs end up in the store. *)
  Theorem wp_intake :
    intake_is_right = true -> length xs = length ports ->
    (forall i p, nth_error ports i = Some p ->
       exists x, nth_error xs i = Some x /\ covers the_algebra (heads p) (port_sort p) = true /\
         has_sort the_algebra x (port_sort p)) ->
    wp any_deletion intake (Intaken (length xs)) (initial ports xs).
  Proof.
    intros
      [[[[[Hdistinct%distinct_NoDup Hwell]%andb_true_iff Hfirst]%andb_true_iff
        Hspares]%andb_true_iff Hstart]%andb_true_iff Heach]%andb_true_iff Hlength Hinputs.
    rewrite forallb_forall in Hwell, Hstart, Heach.
    assert (Hindex : forall i x, nth_error xs i = Some x -> In i (seq 0 (length ports))).
    { intros i x ?. apply in_seq. rewrite <- Hlength. split; [lia|]. apply nth_error_Some.
      congruence. }
    apply wp_then, wp_weaken with (Q := Intaken 0).
    { apply (wp_licence no_deletion); [|easy]. apply wp_thinned, wp_isolated. eapply wp_weaken.
      { apply wp_start_store; auto using is_well_sorted_right; [|now intros []].
        intros front v rest E u Hu. rewrite E in Hfirst. apply each_after_split in Hfirst.
        rewrite forallb_forall in Hfirst. now apply member_iff, Hfirst. }
      intros t _ Hstore Hisolated Hthinned. constructor; conjuncts.
      - intros own. apply (proj1 Hthinned _ (First own) [] Hspares); auto.
      - intros i v. rewrite (proj2 Hthinned) by easy. cbn. unfold is_given.
        destruct nth_error eqn:E; [|easy]. apply Hindex, in_seq in E. lia.
      - intros i x Hx. pose proof (initial_offered ports xs i x Hx) as Hoffered.
        apply Hindex, Hstart, andb_true_iff in Hx as [].
        apply (offered_survives no_deletion start_store _ _ _ (initial ports xs)); try easy.
        apply Hisolated; [easy | apply Hoffered]. }
    intros s _ Hs. apply (wp_each (fun done => Intaken (length done))); [easy | |].
    2: { intros t _. unfold numbered. now rewrite combine_length, seq_length, Nat.min_id, Hlength. }
    clear s Hs. intros done [i p] rest s E Hintaken. pose proof (intaken_store Hintaken) as Hstore.
    pose proof (intaken_firsts Hintaken) as Hfirsts. pose proof (intaken_alive Hintaken) as Halive.
    pose proof (intaken_inputs Hintaken) as Hall. rewrite app_length, Nat.add_1_r.
    assert (Hin : In (i, p) (numbered ports)) by (rewrite E; auto with datatypes).
    pose proof (Heach _ Hin) as Hcan. apply in_numbered in Hin.
    assert (length done = i) as Hi.
    { apply (f_equal (fun l => (length l, fst (nth (length done) l (0, p))))) in E.
      unfold numbered in E.
      rewrite nth_middle, combine_nth, combine_length, app_length, seq_length, Nat.min_id in E
        by apply seq_length.
      injection E as ? E. cbn in *. now rewrite seq_nth in E by lia. }
    rewrite Hi in *. destruct (Hinputs _ _ Hin) as (x & Hx & Hcovers & Hsort).
    pose proof (Hall _ _ Hx) as Hoffered.
    unfold is_inverted in Hoffered. rewrite Nat.ltb_irrefl, Hin in Hoffered.
    apply (wp_licence (of_input i)); [|easy]. apply wp_thinned, wp_isolated.
    eapply wp_weaken; [now apply (wp_take_input i p x)|].
    intros t Ht Htaken Hisolated Hthinned. pose proof (taken_stocked _ Htaken) as [? Hinside].
    pose proof (taken_root _ Htaken) as Hroot. pose proof (taken_gone _ Htaken) as Hgone.
    apply andb_true_iff in Hcan as [_ Hleaves]. rewrite forallb_forall in Hleaves.
    constructor; conjuncts.
    - intros own. destruct (graph t (First own) []) as [a|] eqn:Ha; [|easy].
      destruct (Hinside _ _ Ha) as [v ->]. apply (token_alive _ _ _ Ht) in Ha. congruence.
    - intros j v. destruct (equal_spec i j) as [<-|]; [now rewrite Hgone|].
      rewrite (proj2 Hthinned) by now apply equal_neq. intros ?%Halive. lia.
    - intros j y Hy. specialize (Hall _ _ Hy). specialize (Hleaves _ (Hindex _ _ Hy)).
      destruct (equal_spec j i) as [->|Hne].
      + rewrite (proj2 (Nat.ltb_lt _ _)) by lia. congruence.
      + apply andb_true_iff in Hleaves as [Hleft Hignored].
        destruct (Nat.ltb_spec j i), (Nat.ltb_spec j (S i)); try lia.
        * rewrite <- Hall. apply (proj1 Hthinned _ _ _ Hleft); [apply equal_refl|]. right. eexists.
          split; [exact Hall | now intros a [<-|[]]].
        * eapply offered_survives; eauto;
            [intros; now apply equal_neq, not_eq_sym | apply Hisolated; [easy | apply Hall]].
  Qed.
End Intake.
