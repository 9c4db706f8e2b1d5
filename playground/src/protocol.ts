// How the page talks to crates/playground, whose own types are in derived.ts.

import type * as Rust from "./derived";

export type { Analysis, Cause, Colour, Fix, Link, Listing, Marking, Pane, Problem, Run, Text } from "./derived";

/** All that the user has typed and chosen, with the fields that only the page reads. */
export interface Work extends Rust.Work {
  /** The declarations that the page last put in the program. A program that is just these is untouched. */
  starter: string | null;
  task: string;
  /** A term that the user did not type follows the chosen function. */
  isTermTyped: boolean;
}

/** For each job, what it takes and what it gives. */
export type Jobs = {
  [Request in Rust.Request as Request["job"]]: [Omit<Request, "job">, Extract<Rust.Answer, Pick<Request, "job">>["answer"]];
};

export type Progress = { steps: number } | { share: number };

export type Reply<Answer> = { answer: Answer } | Rust.Failure;

export type ToWorker = { module: WebAssembly.Module } | { request: string };
export type FromWorker = Reply<unknown> | { progress: Progress };
