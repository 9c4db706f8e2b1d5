(** The nests of probes that the translator writes for each stratum. Nothing is proved of them here:
    [stratum_is_right] checks them. *)

From Prstv Require Export Pieces.Enumerator.

Section Strata.
  (** The groups of sorts, each after those whose terms it can hold; and the constructors. *)
  Context (groups : list (list sort)) (cs : list constructor).

  Definition group_name (group : list sort) : sort := hd EmptyString group.
  Definition strata : list sort := map group_name groups.

  Definition group_of (s : sort) : sort :=
    match find (member s) groups with Some group => group_name group | None => s end.

  Fixpoint comes_before (order : list sort) (a b : sort) : bool :=
    match order with
    | [] => false
    | s :: rest => if s == b then false else (s == a) || comes_before rest a b
    end.

  Fixpoint shape_is_less (a b : list sort) : bool :=
    match a, b with
    | _, [] => false
    | [], _ => true
    | x :: a, y :: b => if x == y then shape_is_less a b else comes_before strata x y
    end.

  Fixpoint insert_shape (a : list sort) (sorted : list (list sort)) : list (list sort) :=
    match sorted with
    | [] => [a]
    | b :: rest =>
        if a == b then sorted else
          if shape_is_less a b then a :: sorted else b :: insert_shape a rest
    end.

  Definition shape (c : constructor) : list sort := map group_of (fields c).

  Definition families (own : sort) : list (list constructor * list sort) :=
    let own_builders := filter (fun c => group_of (result_sort c) == own) (builders cs) in
    map (fun a => (filter (fun c => shape c == a) own_builders, a))
      (fold_right insert_shape [] (map shape own_builders)).

  Definition seeds_of (own : sort) : list nest :=
    flat_map (fun '(family, a) => if member own a then [] else [(family, map Over a)])
      (families own).

  Definition nests_of (own : sort) : list nest :=
    flat_map (fun '(family, a) =>
      flat_map (fun '(k, over) => if over == own then [(family, slots_with_cursor k a)] else [])
        (numbered a)) (families own).

  Definition layering_of : layering :=
    let walked (n : nest) :=
      flat_map (fun s => match s with Over over => [over] | AtCursor => [] end) (snd n) in
    let visits := flat_map
      (fun n => numbered (walked n)) (flat_map (fun own => seeds_of own ++ nests_of own) strata) in
    let levels := seq 0 (list_max (map arity cs)) in
    {| stratum_of := group_of; walkers over :=
      filter (fun level => member (level, over) visits) levels |}.
End Strata.
