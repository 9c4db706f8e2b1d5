// Derived from the Rust types of crates/playground by `cargo test -p prstv-playground`. Do not edit.
// Places are in UTF-16 code units, and lines count from 1.

export type Analysis = { problems: Array<Problem>, colours: Array<Colour>,
/**
 * The definitions' functions, or the program's inputs; null beside a fault.
 */
choices: Array<string> | null, };

/**
 * The job that was asked for, with what it gives.
 */
export type Answer = { "job": "analyse", "answer": Analysis } | { "job": "hover", "answer": Hover | null } | { "job": "complete", "answer": Array<Completion> } | { "job": "format", "answer": string } | { "job": "translate", "answer": Listing } | { "job": "derive", "answer": string } | { "job": "starter", "answer": string } | { "job": "sample", "answer": string } | { "job": "decode", "answer": string } | { "job": "run", "answer": Run } | { "job": "lesson", "answer": string } | { "job": "verify", "answer": Marking };

export type Cause = { isLikely: boolean, message: string, hint: string | null, line: number | null, step: number, };

/**
 * A range, and the kind of word that stands there.
 */
export type Colour = [[number, number], string];

export type Completion = { label: string, kind: string, detail: string, };

export type Cost = { steps: number, nodes: number, };

/**
 * One or more messages, laid out as the command prints them.
 */
export type Failure = { failure: string, };

export type Fix = { title: string, range: [number, number], text: string, };

export type Hover = { range: [number, number], signature: string, notes: Array<string>, };

/**
 * The lines of an equation, and those of its code.
 */
export type Link = { equation: Array<number>, code: Array<number>, };

export type Listing = { function: string, style: string, text: string, colours: Array<Colour>, links: Array<Link>, notices: string, };

export type Marking = { function: string, verdict: string, reason: string | null, agreed: number, mismatched: number, withLeftovers: number, mismatch: Mismatch | null, causes: Array<Cause>, stops: Array<Stop>,
/**
 * As `prstv verify` prints it.
 */
report: string, failingArguments: Array<string> | null, };

export type Mismatch = { call: string, expected: string, found: string, };

export type Mode = "translate" | "exercise";

export type Pane = "definitions" | "program";

export type Problem = { range: [number, number], severity: Severity, message: string, hints: Array<string>, fixes: Array<Fix>, };

export type Request = { "job": "analyse", work: Work, pane: Pane, } | { "job": "hover", work: Work, pane: Pane, offset: number, } | { "job": "complete", work: Work, pane: Pane, offset: number, } | { "job": "format", work: Work, pane: Pane, } | { "job": "translate", work: Work, } | { "job": "derive", work: Work, } | { "job": "starter", work: Work, } | { "job": "sample", work: Work, } | { "job": "decode", bytes: Array<number>, } | { "job": "run", work: Work, } | { "job": "lesson", work: Work, } | { "job": "verify", work: Work, };

export type Run = { values: Array<string>, cost: Cost | null, style: string | null, notices: string, };

export type Severity = "info" | "warning" | "error";

export type Stop = { message: string, cases: number, first: string, };

export type Text = { name: string, text: string, };

export type Work = { mode: Mode, definitions: Text, program: Text, function: string, term: string, arguments: Array<string>, style: string, inverses: boolean, };
