(** A plan is the translator's hint: the main part of a listing, as a tree of pieces. Here are the
    code of a plan, and the checker that runs it on symbols and holds it to the equations. *)

From Prstv Require Export Checker.Unfolding Logic.Pruning.
Local Open Scope lazy_bool_scope.

(** An argument of a scan is a token or a closed term. *)
Inductive operand := InToken (x : nat) (s : sort) | Closed (v : value).

Record scan := Scanning {
  cursor : nat; link : nat; scan_marks : marks; descent_of : descent; scanned_sorts : list sort;
  (* The function that was called, and those that recur together with it. *)
  called : member_of_scan; companions : list member_of_scan;
  whole : operand; parameters : list operand }.

(** After a call, the checker goes on either with each of its cases, or once, knowing only its
    signature. *)
Inductive view := CaseByCase | Summary (expected : signature).

Inductive plan :=
| Done
| AndThen (p q : plan)
| Move (target source : term)
| Clear (target : term)
| Make (target : term) (c : constructor) (parts : list term)
| Test (g : test) (yes no : plan)
| Reject
| IfRejected (p : plan)
| Call (how : view) (f : callee) (arguments : list term) (target : term) (body : plan)
| Scan (h : scan) (body : plan).

Definition in_turn (l : list plan) : plan := fold_right AndThen Done l.

Definition operand_term (o : operand) : term :=
  match o with InToken x _ => Var x | Closed v => literal v end.
Definition operand_symbol (o : operand) : symbol :=
  match o with InToken x s => Unknown x s | Closed v => symbol_of v end.

(** What the checker knows of the structure. *)
Inductive binding :=
| Holding (t : term) (content : option symbol)
| Table (r : recursion)
| Raised.

Definition not_rejected : binding := Holding Rejected None.

Section Plan.
  Context `{Setting} (D : definitions).

  Definition open_scan (h : scan) : code :=
    Var (cursor h) ::= operand_term (whole h) ;;
    list_subterms (descent_of h) (cursor h) (link h) (scan_marks h).

  Fixpoint code_of_plan (p : plan) : code :=
    match p with
    | Done => Idle
    | AndThen p q => code_of_plan p ;; code_of_plan q
    | Move target source => target ::= source
    | Clear target => target ↑
    | Make target c parts => build target c parts
    | Test g yes no => Branch g (code_of_plan yes) (code_of_plan no)
    | Reject => Rejected ::= Newest
    | IfRejected p => Branch (Has Rejected) (Rejected ↑ ;; code_of_plan p) Idle
    | Call _ _ _ _ body => code_of_plan body
    | Scan h body =>
        open_scan h ;;
        consume_list (Var (cursor h)) (Link (link h))
          (mark_all Mark (mark_list (scan_marks h)) (Var (cursor h)) ;; code_of_plan body)
    end.

  (** * Reading *)

  Definition content_of (t : term) : list binding -> option (option symbol) :=
    first_found (fun b =>
      match b with Holding u content => if t == u then Some content else None | _ => None end).

  Definition table_of (r : nat) : list binding -> option recursion :=
    first_found (fun b =>
      match b with Table t => if pointer (scanned t) == r then Some t else None | _ => None end).

  Definition cell (m : member_of_scan) (cursor : nat) : term := Results (pointer m) @ Var cursor.

  Definition read_table (known : list binding) (r : recursion) (u : symbol)
      : cases_of (option symbol) :=
    fun facts =>
      let m := scanned r in
      if is_computed r u facts then ask_call (function m) (insert (position m) u (fixed r)) facts
      else match content_of (cell m (cursor_of r)) known with
           | Some content => provided (are_same [u] [cursor_symbol r]) (give content) facts
           | None => refuse facts
           end.

  Definition read_literal (n : name) (v : value) : cases_of (option symbol) :=
    provided (fun _ => (n == literal v) &&& member v literals) (give (Some (symbol_of v))).

  Fixpoint read (known : list binding) (t : term) : cases_of (option symbol) :=
    match content_of t known with
    | Some content => give content
    | None =>
        match t with
        | App (Cons c) [] => read_literal (Cons c) (Node c [])
        | App (Literal v) [] => read_literal (Literal v) v
        | App (Inv c k) [t] =>
            if_defined (read known t) (fun u => fits <- ask_head u c;
              give (if fits : bool then nth_error (parts_of u c) k else None))
        | App (Results r) [t] =>
            match table_of r known with
            | Some table => if_defined (read known t) (read_table known table)
            | None => refuse
            end
        | _ => refuse
        end
    end.

  Definition read_all (known : list binding) (ts : list term) : cases_of (list symbol) :=
    found <- each_defined (read known) ts; match found with Some us => give us | None => refuse end.

  Fixpoint ask_test (known : list binding) (g : test) : cases_of bool :=
    match g with
    | Has t => found <- read known t; give (is_defined found)
    | Equals t u =>
        a <- read known t; b <- read known u;
        match a, b with Some a, Some b => ask_equal a b | _, _ => give false end
    | Neg g => answer <- ask_test known g; give (negb answer)
    | Both g h => first <- ask_test known g; if first : bool then ask_test known h else give false
    | Either g h => first <- ask_test known g; if first : bool then give true else ask_test known h
    | Never => give false
    end.

  (** * Writing *)

  Definition survives (p : code) (b : binding) : bool :=
    match b with
    | Holding t _ => negb (mentions (fun n => negb (spares (same_name n) p)) t)
    | Table r => writes_only_at (Results (pointer (scanned r))) (Var (cursor_of r)) p
    | Raised => spares (same_name Rejected) p
    end.

  Definition surviving (p : plan) : list binding -> list binding :=
    filter (survives (code_of_plan p)).

  (** A plan writes to a variable, or to a table at the node of a variable. *)
  Definition locate (known : list binding) (target : term) : cases_of (list symbol) :=
    match target with
    | App (Var _) [] => give []
    | App (Results _) [App (Var x) []] => read_all known [token (Var x)]
    | _ => refuse
    end.

  Definition is_calm (known : list binding) : bool :=
    match content_of Rejected known with Some None => true | _ => false end.

  Definition is_raised : list binding -> bool :=
    existsb (fun b => match b with Raised => true | _ => false end).

  (** * Scans *)

  Definition members (h : scan) := called h :: companions h.

  Definition recursion_of (h : scan) (s : sort) (m : member_of_scan) : recursion :=
    Recursion m (cursor h) s (descent_of h) (map operand_symbol (parameters h)).

  Definition pass_bindings (h : scan) (s : sort) : list binding :=
    Holding (Var (cursor h)) (Some (Unknown (cursor h) s)) :: not_rejected ::
    map (fun o => Holding (operand_term o) (Some (operand_symbol o))) (parameters h) ++
    map (fun m => Table (recursion_of h s m)) (members h).

  Definition pass_facts (h : scan) (s : sort) : list premise :=
    map (fun m => Recurs (recursion_of h s m)) (members h).

  (** Whether [target] holds the result of the call, and that result obeys the signature. *)
  Definition delivers (known : list binding) (target : term) (f : callee) (us : list symbol)
      (expected : signature) : cases_of bool :=
    content <- read known target; result <- ask_call f us;
    provided (same_result content result) (give (meets expected content)).

  Definition pass_is_complete (h : scan) (s : sort) (known : list binding) (facts : list premise)
      : bool :=
    is_calm known &&&
    forallb (fun m =>
      negb (argument_sort m == s) |||
      is_certain (delivers known (cell m (cursor h)) (function m)
                    (insert (position m) (Unknown (cursor h) s) (map operand_symbol (parameters h)))
                      (member_signature m)) facts)
      (members h).

  Definition scan_names (h : scan) : list name :=
    Link (link h) :: map Mark (mark_list (scan_marks h)).

  Definition operand_tokens (h : scan) : list nat :=
    flat_map (fun o => match o with InToken x _ => [x] | Closed _ => [] end)
      (whole h :: parameters h).

  (** What the listing of the subterms leaves alone. *)
  Definition outside_listing (h : scan) (n : name) : bool :=
    match n with
    | Var x => negb (x == cursor h)
    | Link k => negb (k == link h)
    | Rejected => true
    | _ => false
    end.

  (** What a pass of the scan leaves alone. *)
  Definition outside_pass (h : scan) (n : name) : bool :=
    match n with
    | Var x => member x (cursor h :: operand_tokens h)
    | Link k => k == link h
    | _ => false
    end.

  (** The identifiers that are [busy] belong to the scans around this one. *)
  Definition scan_is_right (busy : list name) (h : scan) (body : code) : bool :=
    can_walk (descent_of h) (scanned_sorts h) (scan_marks h) &&
    (sort_of_symbol (operand_symbol (whole h)) == argument_sort (called h)) &&
    member (argument_sort (called h)) (scanned_sorts h) &&
    forallb (fun n => negb (member n busy)) (scan_names h) &&
      negb (member (cursor h) (operand_tokens h)) &&
    spares (outside_listing h) (open_scan h) && spares (outside_pass h) body &&
    forallb (fun m => writes_only_at (Results (pointer m)) (Var (cursor h)) body) (members h).

  Definition read_operands (known : list binding) (os : list operand) : cases_of (list symbol) :=
    us <- read_all known (map operand_term os);
    provided (fun _ => (map sort_of_symbol us == map sort_of_symbol (map operand_symbol os)) &&
                       forallb (fun o =>
                         match o with Closed v => member v literals | _ => true end) os) (give us).

  (** * The checker *)

  (** Holds each case of a call's body to the equations of the function. *)
  Definition compared (body : cases_of (list binding)) (target : term) (f : callee)
      (us : list symbol)
      : cases_of (list binding * option symbol) :=
    known <- body; content <- read known target; result <- unfold_call D f us;
    provided (same_result content result) (give (known, content)).

  Fixpoint execute (busy : list name) (p : plan) (known : list binding) : cases_of (list binding) :=
    match p with
    | Done => give known
    | AndThen p q => known <- execute busy p known; execute busy q known
    | Move target source =>
        _ <- locate known target; content <- read known source;
        give (Holding target content :: surviving p known)
    | Clear target => _ <- locate known target; give (Holding target None :: surviving p known)
    | Make target c parts =>
        _ <- locate known target; us <- read_all known parts; u <- construct c us;
        provided (fun _ =>
          negb (is_empty parts) && negb (existsb (mentions (same_name Built)) parts))
                 (give (Holding target (Some u) :: surviving p known))
    | Test g yes no =>
        answer <- ask_test known g;
        if answer : bool then execute busy yes known else execute busy no known
    | Reject => provided (fun _ => negb (is_empty literals)) (give (Raised :: surviving p known))
    | IfRejected rest =>
        if is_raised known then execute busy rest (not_rejected :: surviving (Clear Rejected) known)
        else provided (fun _ => is_calm known) (give known)
    | Call how f ts target body =>
        us <- read_all known ts;
        let its_cases := compared (execute busy body known) target f us in
        match how with
        | CaseByCase => one <- its_cases; assuming (Returns f us (snd one)) (fst one)
        | Summary expected =>
            provided (is_certain (one <- its_cases;
              give (is_calm (fst one) && meets expected (snd one))))
              (result <- outcome f us expected;
                give (Holding target result :: not_rejected :: surviving p known))
        end
    | Scan h body =>
        let m := called h in
        let pass s := execute (scan_names h ++ busy) body (pass_bindings h s) (pass_facts h s)
          (pass_is_complete h s) in
        provided (fun _ => is_calm known &&& scan_is_right busy h (code_of_plan body) &&&
          forallb pass (scanned_sorts h))
          (us <- read_operands known (whole h :: parameters h);
           match us with
           | u :: us =>
               result <- outcome (function m) (insert (position m) u us) (member_signature m);
               give (Holding (Results (pointer m) @ operand_term (whole h)) result ::
                 not_rejected :: surviving p known)
           | [] => refuse
           end)
    end.
End Plan.
