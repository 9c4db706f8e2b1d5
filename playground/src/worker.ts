// Runs the WebAssembly module, one request after another, away from the page's own thread.

import type { FromWorker, Progress, ToWorker } from "./protocol";

interface Exports {
  memory: WebAssembly.Memory;
  reserve(length: number): void;
  buffer(): number;
  answer(): number;
}

const MILLISECONDS_BETWEEN_REPORTS = 100;
/** A module's memory never shrinks, so after a large job the next one starts afresh. */
const MOST_KEPT_BYTES = 256 << 20;

const USE_THE_COMMAND = "  = help: try a smaller input, or the command `prstv`, which has more room";

let module: WebAssembly.Module;
let instance: Exports | null = null;
let hasPanicked = false;
let share = 0;
let lastReport = 0;

function send(message: FromWorker): void {
  postMessage(message);
}

function report(progress: Progress): void {
  if (performance.now() - lastReport < MILLISECONDS_BETWEEN_REPORTS) return;
  lastReport = performance.now();
  send({ progress });
}

function instantiate(): Exports {
  const page = {
    steps_taken: (steps: number) => report({ steps }),
    cases_done: (more: number) => report({ share: (share += more) }),
    panicked: () => (hasPanicked = true),
  };
  return new WebAssembly.Instance(module, { page }).exports as unknown as Exports;
}

function answer(prstv: Exports, request: string): FromWorker {
  // A call may move the memory, so each view is made after it.
  const view = (length: number) => new Uint8Array(prstv.memory.buffer, prstv.buffer(), length);
  const bytes = new TextEncoder().encode(request);
  prstv.reserve(bytes.length);
  view(bytes.length).set(bytes);
  return JSON.parse(new TextDecoder().decode(view(prstv.answer()))) as FromWorker;
}

function explain(trap: unknown): string {
  if (hasPanicked) {
    return "error: prstv met a fault of its own\n  = help: please report it, with the link that Share gives";
  }
  // Browsers agree on no type for an overflow of the stack.
  const isTooDeep = /stack|recursion|out of bounds/i.test(String(trap));
  const what = isTooDeep ? "is nested more deeply" : "needs more memory";
  return `error: this ${what} than the browser allows\n${USE_THE_COMMAND}`;
}

addEventListener("message", ({ data }: MessageEvent<ToWorker>) => {
  if ("module" in data) {
    module = data.module;
    return;
  }
  [hasPanicked, share, lastReport] = [false, 0, performance.now()];
  try {
    instance ??= instantiate();
    send(answer(instance, data.request));
    if (instance.memory.buffer.byteLength > MOST_KEPT_BYTES) instance = null;
  } catch (trap) {
    // The trap has left the module's memory in no known state.
    instance = null;
    send({ failure: explain(trap) });
  }
});
