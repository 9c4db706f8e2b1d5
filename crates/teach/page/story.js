// Says in words what the current step does.

import { count, find, html } from "./dom.js";

/** @typedef {import("./replay.js").Replay} Replay */

/** @param {import("./recording.js").Instance} instance */
function equationOf({ call, body, value }) {
  const parts = [html("b", { class: "call" }, call), ...(body ? [` = ${body}`] : [])];
  if (value) parts.push(" = ", html("b", { class: "value" }, value));
  return html("span", { class: "instance" }, ...parts);
}

/**
 * A node within a sentence. Two nodes may show the same term, so pointing at it tells which.
 * @param {Replay} replay
 * @param {number} node
 */
function chip(replay, node) {
  const { short, title } = replay.label(node);
  const element = html("span", { class: "chip", title }, short);
  /** @param {boolean} on */
  const point = (on) => document.querySelector(`[data-node="${node}"]`)?.classList.toggle("pointed", on);
  element.addEventListener("pointerenter", () => point(true));
  element.addEventListener("pointerleave", () => point(false));
  return element;
}

/** @param {Replay} replay */
function sentenceOfStatement(replay) {
  const { form, values } = replay.now;
  if (!form) {
    const [nodes, entries] = [count(replay.nodes.size, "node", "nodes"), count(replay.size, "entry", "entries")];
    return [`The input is a structure with ${nodes} and ${entries}, tokens aside.`];
  }
  let next = 0;
  return form.words.map((word) => {
    if ("text" in word) return word.is === "code" ? html("code", {}, word.text) : word.text;
    const value = values[next++];
    return word.is === "node" ? chip(replay, value) : String(value);
  });
}

/** @param {Replay} replay */
export function tell(replay) {
  const [within, phase, sentence] = ["#within", "#phase", "#sentence"].map((id) => find(id, HTMLElement));
  const { text, instances } = replay.proofStep;
  const own = replay.statement && replay.recording.phases[replay.statement.phase];
  phase.textContent = own ? own.description || own.name : "Before the first step. Press Step or → to go on, and ? for all the keys.";
  within.hidden = replay.level === "proof";
  if (replay.level === "statement") {
    const whole = instances ? equationOf(instances[0]).textContent : text;
    const [done, all] = [replay.step - replay.proofStart + 1, replay.proofStep.last - replay.proofStart + 1];
    within.textContent = within.title = `${done} of ${all} in proof step ${replay.proofNumber}${whole ? `: ${whole}` : ""}`;
    if (replay.statement?.isOfClock) {
      phase.textContent = "The clock keeps account of its fuel, on nodes that denote no term. The calls wait.";
    }
    sentence.replaceChildren(...sentenceOfStatement(replay));
  } else if (instances) {
    phase.textContent = text;
    sentence.replaceChildren(...instances.map(equationOf));
  } else {
    if (phase.textContent === text) phase.textContent = "";
    sentence.replaceChildren(...(text ? [text] : sentenceOfStatement(replay)));
  }
}
