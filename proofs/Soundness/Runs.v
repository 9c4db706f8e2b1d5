(** [run] without its fuel: a relation, with one rule for each way that a run can go.

    Proofs about runs go by induction on this relation, and [runs_with_fuel] brings them back to the
    function that the statement uses. *)

From Coq Require Export Lia.
From Prstv Require Export Statement.Stv Logic.Selectors.

Inductive runs : program -> structure -> structure -> list event -> Prop :=
| runs_skip S : runs Skip S S []
| runs_revise r S : runs (Revise r) S (revise r S) [event_of r S]
| runs_seq P Q S S1 S2 first second :
    runs P S S1 first -> runs Q S1 S2 second -> runs (Seq P Q) S S2 (first ++ second)
| runs_if g P Q S S1 events :
    runs (if satisfies S g then P else Q) S S1 events -> runs (If g P Q) S S1 events
| runs_no_pass g variant body S : satisfies S g = false -> runs (Do g variant body) S S []
| runs_pass g variant body S S1 S2 pass later :
    satisfies S g = true -> runs body S S1 pass ->
    runs (if may_go_on variant pass then Do g variant body else Skip) S1 S2 later ->
    runs (Do g variant body) S S2 (pass ++ later).

(** [run] finds each run of the relation, given enough fuel. *)
Lemma runs_with_fuel P S final events :
  runs P S final events ->
  exists enough, forall fuel, enough <= fuel -> run fuel P S = Some (final, events).
Proof.
  induction 1 as [| | ? ? ? ? ? ? ? _ [m Hm] _ [n Hn] | ? ? ? ? ? ? _ [m Hm] | ? ? ? ? Hg
                  | ? ? ? ? ? ? ? ? Hg _ [m Hm] _ [n Hn]].
  - exists 1. intros [|fuel] ?; [lia | reflexivity].
  - exists 1. intros [|fuel] ?; [lia | reflexivity].
  - exists (1 + m + n). intros [|fuel] ?; [lia |]. cbn. now rewrite Hm, Hn by lia.
  - exists (1 + m). intros [|fuel] ?; [lia |]. apply Hm. lia.
  - exists 1. intros [|fuel] ?; [lia |]. cbn. now rewrite Hg.
  - exists (1 + m + n). intros [|fuel] ?; [lia |]. cbn. now rewrite Hg, Hm, Hn by lia.
Qed.

Lemma is_among_iff f components : is_among f components = true <-> In f components.
Proof.
  unfold is_among. rewrite existsb_exists. split.
  - intros (g & Hin & ->%String.eqb_eq). exact Hin.
  - exists f. now rewrite String.eqb_refl.
Qed.

(** The test for an entry at an address compares its identifier and its key. *)
Lemma is_at_iff f nodes e : is_at f nodes e = true <-> symbol e = f /\ key e = nodes.
Proof.
  assert (Hkeys : forall xs ys, same_list Nat.eqb xs ys = true <-> xs = ys).
  { induction xs as [|x xs IH]; intros [|y ys]; cbn; try easy.
    rewrite andb_true_iff, Nat.eqb_eq, IH. intuition congruence. }
  unfold is_at. rewrite <- Hkeys, <- String.eqb_eq. now destruct same_list.
Qed.

(** What a lookup finds is an entry of the structure. *)
Lemma lookup_some S f nodes a : lookup S f nodes = Some a -> In (Entry f nodes a) (entries S).
Proof.
  unfold lookup. destruct find as [[g k b]|] eqn:E; [|easy].
  apply find_some in E as [Hin [Hf Hk]%is_at_iff]. cbn in *. congruence.
Qed.

(** A lookup that finds nothing has missed no entry. *)
Lemma lookup_none S f nodes a : lookup S f nodes = None -> ~ In (Entry f nodes a) (entries S).
Proof.
  unfold lookup. destruct find eqn:E; [easy|]. intros _ Hin.
  apply (find_none _ _ E), not_true_iff_false in Hin. now apply Hin, is_at_iff.
Qed.
