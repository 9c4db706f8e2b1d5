(** The paper's completeness theorem, for one listing at a time: if [check] accepts a listing with
    its hints, the listing computes its function. A certificate applies [completeness] and runs
    [check]. *)

From Prstv Require Import Certificate.Depth.
From Prstv Require Export Certificate.Around Checker.Recurrence.

(** What the translator says of its listing. None of it is trusted. *)
Record hints := Hints {
  roles : list (identifier * name);
  closed_terms : list value;
  marks_at_birth : list (constructor * list nat);
  sort_groups : list (list (list sort));
  main_plan : plan }.

Section Check.
  Context (A : algebra) (D : definitions) (f : string) (inputs : list port) (output : port)
    (P : program) (h : hints).

  #[local] Instance setting : Setting :=
    {| the_algebra := A; literals := closed_terms h;
       birthmarks c := match find (fun '(d, _) => c == d) (marks_at_birth h) with Some (_, sets) =>
         sets | None => [] end |}.

  Let out := length inputs.

  Definition input_symbols : list symbol :=
    map (fun '(i, p) => Unknown i (port_sort p)) (numbered inputs).

  Definition first_bindings : list binding :=
    not_rejected :: map (fun '(i, p) => Holding (Var i) (Some (Unknown i (port_sort p))))
      (numbered inputs).

  Definition is_delivered (known : list binding) : list premise -> bool :=
    is_certain (delivers known (Var out) (Function f) input_symbols
      (Signature (port_sort output) false)).

  Let around :=
    passes_around (roles h) (sort_groups h) inputs output P (code_of_plan (main_plan h)).

  Definition passes_stage (s : stage) : bool :=
    match s with
    | PlanAgainstEquations => execute D [] (main_plan h) first_bindings [] is_delivered
    | _ => around s
    end.

  Definition check : option stage := first_failure passes_stage.

  Hypothesis Hcheck : check = None.

  Lemma passed_around s : around s = true.
  Proof. pose proof (no_failure _ Hcheck s) as Hs. destruct s; exact Hs || reflexivity. Qed.

  Section Run.
    Context (xs : list value) (Hsorts : Forall2 (has_sort A) xs (map port_sort inputs)).

    (** From some depth on the equations give [result]. *)
    Definition is_result (result : option value) : Prop :=
      eventually (fun n => apply D n f xs = result).

    (** Once the inputs are in the store, the plan leaves the result in the output's variable. *)
    Lemma wp_main s :
      closed s -> Opened inputs xs s ->
      wp no_deletion (code_of_plan (main_plan h)) (Delivered inputs output is_result) s.
    Proof.
      intros Hs [Hstore Hroots _ Hidle].
      pose proof (no_failure _ Hcheck PlanAgainstEquations) as Hplan.
      assert (Hinput : forall n i p, nth_error inputs i = Some p ->
        exists x, nth_error xs i = Some x /\
                graph s (Var i) [] = Some (Stored x) /\
                denotes (World D n (token_value s)) (Unknown i (port_sort p)) x).
      { intros n i p Hp. pose proof (input_at _ _ _ _ _ _ xs passed_around Hsorts i) as Hi.
        rewrite Hp in Hi. specialize (Hroots i). destruct (nth_error xs i) as [x|]; [|easy].
        exists x. conjuncts; [easy|]. split; [|apply Hi]. cbn. unfold token_value.
        now rewrite Hroots. }
      assert (Hknown : forall n, describe (World D n (token_value s)) first_bindings s).
      { intros n. apply describe_cons; [cbn; now rewrite Hidle|].
        intros b ([i p] & <- & (x & _ & E & ?)%in_numbered%(Hinput n))%in_map_iff.
        cbn. rewrite E. now exists x. }
      assert (Hsymbols : forall n, Forall2 (denotes (World D n (token_value s))) input_symbols xs).
      { intros n. specialize (Hinput n). pose proof (input_count inputs xs Hsorts) as Hcount.
        unfold input_symbols, numbered. revert Hcount.
        assert (Hfrom : forall i p x, nth_error inputs i = Some p -> nth_error xs i = Some x ->
                  denotes (World D n (token_value s)) (Unknown (0 + i) (port_sort p)) x).
        { intros i p x (y & ? & _ & ?)%Hinput ?. now replace x with y by congruence. }
        revert Hfrom. generalize 0, xs. generalize inputs. clear. intros ps.
        induction ps as [|p ps IH]; intros from [|x ys] Hfrom [=]; constructor;
          [rewrite <- (Nat.add_0_r from); now apply Hfrom|].
        apply IH; [|easy]. intros i. rewrite Nat.add_succ_comm. apply (Hfrom (S i)). }
      eapply wp_weaken;
        [apply (every_plan_runs_rightly D (main_plan h) [] nothing_exempt (token_value s));
          try easy|].
      - split; [easy|]. intros k _ v. now apply Hidle.
      - apply always_eventually. intros n W. exists first_bindings.
        split; [apply Hknown | now exists [], is_delivered].
      - intros t Ht [[Hstore' _] Htransfers]. split; [exact (store_unmarked Hstore')|].
        assert (Hresult : eventually
          (fun n => graph t (Var out) [] = option_map Stored (apply D n f xs) /\
                                               obeys (Signature (port_sort output) false)
                                                 (apply D n f xs))).
        { apply (eventually_so _ _ Htransfers). intros n Hyields.
          destruct (Hyields _ (Hknown n) [] _ ltac:(easy) Hplan)
            as (known & facts & Hdelivered & Htrue & Hafter).
          exact (delivers_right _ Ht Hstore' Hafter _ _ _ _ _ _ Hdelivered Htrue (Hsymbols n)). }
        destruct (eventually_once _ Hresult) as (n & E & Hobeys). exists (apply D n f xs).
        split; [|split; [exact E|]].
        + apply (eventually_so _ _ Hresult). intros m [E' _]. rewrite E in E'.
          destruct (apply D n f xs), (apply D m f xs); cbn in E'; congruence.
        + intros v Hv. now rewrite Hv in Hobeys.
    Qed.
  End Run.

  (** A listing that [check] accepts computes its function. *)
  Theorem completeness : computes A D f inputs output P.
  Proof.
    split; [exact (passed_around VariantRule)|]. intros xs S Hsorts Hinput.
    destruct (whole_run _ _ _ _ _ _ xs passed_around Hsorts _ (wp_main xs Hsorts) S Hinput)
      as (fuel & final & events & result & Hrun & [enough Hresult] & Hfinal).
    exists fuel, final, events. split; [exact Hrun|]. split.
    - intros v [n Hv]. apply (apply_deeper _ _ (n + enough)) in Hv; [|lia].
      rewrite Hresult in Hv by lia. subst. auto.
    - intros Hnever. destruct result as [v|]; [|easy]. destruct (Hnever v). exists enough. auto.
  Qed.
End Check.
