// Opening and saving the user's files.

import { type Engine, LONGEST_TEXT, TOO_LONG } from "./engine";
import type { Reply, Text, Work } from "./protocol";

export function save({ name, text }: Text): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  URL.revokeObjectURL(link.href);
}

/** The work with each file in the pane of its language. The engine reads any encoding that the command does. */
export async function withFiles(work: Work, files: File[], engine: Engine): Promise<Reply<Work>> {
  const opened = { ...work };
  for (const file of files) {
    if (!/\.(pr|rec|ari|stv)$/i.test(file.name)) {
      return { failure: `error: ${file.name} is not a .pr, .stv, .rec or .ari file` };
    }
    if (file.size > LONGEST_TEXT) return { failure: TOO_LONG };
    const reply = await engine.ask("decode", { bytes: [...new Uint8Array(await file.arrayBuffer())] });
    if ("failure" in reply) return reply;
    const isProgram = /\.stv$/i.test(file.name);
    opened[isProgram ? "program" : "definitions"] = { name: file.name, text: reply.answer };
    if (isProgram) opened.mode = "exercise";
    else if (file.name !== work.definitions.name && reply.answer !== work.definitions.text) opened.task = "";
    if (!isProgram && !work.isTermTyped) opened.term = "";
  }
  return { answer: opened };
}
