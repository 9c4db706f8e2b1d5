// The requests that crates/playground answers. Places are in UTF-16 code units, and lines count from 1.

export type Pane = "definitions" | "program";
export type Range = [from: number, to: number];
export type Colour = [Range, kind: string];

export interface Text {
  name: string;
  text: string;
}

/** All that the user has typed and chosen. */
export interface Work {
  mode: "translate" | "exercise";
  definitions: Text;
  program: Text;
  /** The declarations that the page last put in the program. A program that is just these is untouched. */
  starter: string | null;
  task: string;
  function: string;
  term: string;
  /** A term that the user did not type follows the chosen function. */
  isTermTyped: boolean;
  arguments: string[];
  style: string;
  inverses: boolean;
}

export interface Fix {
  title: string;
  range: Range;
  text: string;
}

export interface Problem {
  range: Range;
  severity: "info" | "warning" | "error";
  message: string;
  hints: string[];
  fixes: Fix[];
}

export interface Analysis {
  problems: Problem[];
  colours: Colour[];
  /** The definitions' functions, or the program's inputs; null beside a fault. */
  choices: string[] | null;
}

/** The lines of an equation, and those of its code. */
export interface Link {
  equation: number[];
  code: number[];
}

export interface Listing {
  function: string;
  style: string;
  text: string;
  colours: Colour[];
  links: Link[];
  notices: string;
}

export interface Run {
  values: string[];
  cost: { steps: number; nodes: number } | null;
  style: string | null;
  notices: string;
}

export interface Cause {
  confidence: "confirmed" | "likely" | "possible";
  message: string;
  hint: string | null;
  line: number | null;
  step: number;
}

export interface Marking {
  /** As in the JSON of `prstv verify`. */
  row: {
    function: string;
    verdict: string;
    reason: string | null;
    cases: { agreed: number; mismatched: number; with_leftovers: number };
    mismatch: { call: string; expected: string; found: string } | null;
    causes: Cause[];
    stops: { message: string; cases: number; first: string }[];
  };
  report: string;
  failingArguments: string[] | null;
}

/** For each job, what it takes and what it gives. */
export interface Jobs {
  analyse: [{ work: Work; pane: Pane }, Analysis];
  hover: [{ work: Work; pane: Pane; offset: number }, { range: Range; signature: string; notes: string[] } | null];
  complete: [{ work: Work; pane: Pane; offset: number }, { label: string; kind: string; detail: string }[]];
  format: [{ work: Work; pane: Pane }, string];
  translate: [{ work: Work }, Listing];
  starter: [{ work: Work }, string];
  /** A call of the chosen function on small arguments; empty if there is none. */
  sample: [{ work: Work }, string];
  decode: [{ bytes: number[] }, string];
  run: [{ work: Work }, Run];
  lesson: [{ work: Work }, string];
  verify: [{ work: Work }, Marking];
}

export type Progress = { steps: number } | { share: number };

/** A failure is one or more messages, as the command prints them. */
export type Reply<Answer> = { answer: Answer } | { failure: string };

export type ToWorker = { module: WebAssembly.Module } | { request: string };
export type FromWorker = Reply<unknown> | { progress: Progress };
