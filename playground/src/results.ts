// What a run or a verification found, as elements.

import { button, element, sentence } from "./dom";
import type { Cause, Marking, Run } from "./protocol";

export interface Remedies {
  goToLine(line: number): void;
  /** Opens the lesson on these arguments, at this step. */
  stepThrough(given: string[], step: number | null): void;
}

export function count(number: number, noun: string): string {
  return `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
}

export function failureView(failure: string): Node[] {
  return [element("pre", failure.startsWith("error") ? "failure" : "", failure)];
}

export function runView({ values, cost, style, notices }: Run): Node[] {
  const parts = values.map((value) => element("pre", "value", value));
  if (cost !== null) {
    const how = style === null ? "" : `, in the ${style} style`;
    parts.push(element("p", "hint", `${count(cost.steps, "step")} and at most ${count(cost.nodes, "node")}${how}.`));
  }
  if (notices !== "") parts.push(element("pre", "", notices));
  return parts;
}

function causeView({ isLikely, line, message, hint }: Cause, remedies: Remedies): Node {
  const place = line === null ? [] : [button(`line ${line}`, () => remedies.goToLine(line))];
  const label = element("b", "", isLikely ? "Likely cause: " : "Where to look: ");
  const cause = element("div", "cause", element("p", "", ...place, label, ...sentence(message)));
  if (hint !== null) cause.append(element("p", "hint", ...sentence(hint)));
  return cause;
}

/** `remedies` is null for a translation, which the user cannot edit. */
export function markingView(marking: Marking, remedies: Remedies | null): Node[] {
  const code = (text: string) => element("code", "", text);
  const { verdict, agreed, mismatched, withLeftovers, causes, report, failingArguments } = marking;
  const differed = mismatched > 0 ? `, and differed on ${mismatched}` : "";
  const parts: Node[] = [
    element(
      "p",
      "",
      element("span", `verdict ${verdict}`, verdict),
      `: the program and the equations of ${marking.function} agreed on ${count(agreed, "case")}${differed}.`,
    ),
  ];
  if (marking.reason !== null) parts.push(element("p", "", ...sentence(`${marking.reason}.`)));
  if (marking.mismatch !== null) {
    const { call, expected, found } = marking.mismatch;
    parts.push(element("p", "", "For ", code(call), " the equations give ", code(expected), ", but the program gives ", code(found), "."));
  }
  for (const { message, cases, first } of marking.stops) {
    parts.push(element("p", "hint", ...sentence(message), ` in ${count(cases, "case")}, first on `, code(first), "."));
  }
  if (verdict === "passed" && withLeftovers > 0) {
    parts.push(element("p", "hint", `It leaves nodes outside its result in ${count(withLeftovers, "case")}.`));
  }
  if (remedies !== null) {
    parts.push(...causes.map((cause) => causeView(cause, remedies)));
    if (failingArguments !== null && verdict !== "passed") {
      parts.push(button("Step through this case", () => remedies.stepThrough(failingArguments, causes[0]?.step ?? null)));
    }
  }
  parts.push(element("details", "", element("summary", "", "The whole report, as the command prints it"), element("pre", "", report)));
  return parts;
}
