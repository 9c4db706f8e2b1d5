(** A tactic may run only where one goal is in focus, so each case of a proof has its bullet. Every
    file with proofs imports this setting, directly or through another. *)

#[export] Set Default Goal Selector "!".
