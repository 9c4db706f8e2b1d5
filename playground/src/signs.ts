// Two ways to type STV's signs: a row of buttons, and a backslash with a letter.

import { EditorView } from "@codemirror/view";
import { button, element, find } from "./dom";

const SIGNS = [
  { sign: "↓", letter: "d", meaning: "set an entry" },
  { sign: "↑", letter: "u", meaning: "remove an entry" },
  { sign: "⇓", letter: "D", meaning: "make a node" },
  { sign: "⇑", letter: "U", meaning: "delete a node" },
  { sign: "¬", letter: "n", meaning: "not" },
  { sign: "∧", letter: "a", meaning: "and" },
  { sign: "∨", letter: "o", meaning: "or" },
];

export const signsFromBackslash = EditorView.inputHandler.of((view, from, to, typed) => {
  const found = SIGNS.find(({ letter }) => letter === typed);
  if (found === undefined || view.state.sliceDoc(Math.max(0, from - 1), from) !== "\\") return false;
  view.dispatch({ changes: { from: from - 1, to, insert: found.sign }, selection: { anchor: from }, userEvent: "input" });
  return true;
});

export function addSignButtons(view: EditorView): void {
  for (const { sign, letter, meaning } of SIGNS) {
    const made = button(sign, () => {
      view.dispatch(view.state.replaceSelection(sign));
      view.focus();
    });
    made.title = `${meaning}; or type \\${letter}`;
    made.append(element("small", "", `\\${letter}`));
    find("signs", HTMLElement).append(made);
  }
}
