// The page's side of a worker.

import type { FromWorker, Jobs, Progress, Reply, ToWorker } from "./protocol";

/** The longest text that the page takes, in characters or bytes. */
export const LONGEST_TEXT = 1_000_000;
export const TOO_LONG =
  `error: the playground takes at most ${LONGEST_TEXT.toLocaleString("en")} characters in a file\n` +
  "  = help: the command `prstv` takes longer files";

/** What a request gives if the engine was stopped before it answered. */
export const STOPPED = { failure: "Stopped." };

/** The file is compressed in advance, since many hosts do not compress WebAssembly. */
export async function loadModule(): Promise<WebAssembly.Module> {
  const response = await fetch("prstv.wasm.gz");
  if (!response.ok) throw new Error(`prstv.wasm.gz: ${response.status} ${response.statusText}`);
  const file = await response.blob();
  // Some hosts have the browser unpack it on the way.
  const isPacked = new Uint8Array(await file.slice(0, 1).arrayBuffer())[0] === 0x1f;
  const stream = isPacked ? file.stream().pipeThrough(new DecompressionStream("gzip")) : file.stream();
  return WebAssembly.compile(await new Response(stream).arrayBuffer());
}

export class Engine {
  #worker: Worker | null = null;
  /** Replies come in the order of the requests. */
  #waiting: ((reply: Reply<unknown>) => void)[] = [];

  constructor(
    private readonly module: WebAssembly.Module,
    private readonly onProgress: (progress: Progress) => void = () => undefined,
  ) {
    this.#worker = this.#start();
  }

  ask<Job extends keyof Jobs>(job: Job, given: Jobs[Job][0]): Promise<Reply<Jobs[Job][1]>> {
    if ("work" in given) {
      const { definitions, program } = given.work;
      const longest = Math.max(definitions.text.length, program.text.length);
      if (longest > LONGEST_TEXT) return Promise.resolve({ failure: TOO_LONG });
    }
    // Half of a surrogate pair is no character, and Rust refuses it.
    const wellFormed = (_: string, value: unknown) =>
      typeof value === "string" ? value.replace(/\p{Surrogate}/gu, "\ufffd") : value;
    this.#worker ??= this.#start();
    this.#worker.postMessage({ request: JSON.stringify({ job, ...given }, wellFormed) } satisfies ToWorker);
    return new Promise((resolve) => this.#waiting.push(resolve as (reply: Reply<unknown>) => void));
  }

  /** Ends whatever is being computed, at once. */
  stop(): void {
    if (this.#waiting.length > 0) this.#abandon(STOPPED);
  }

  #abandon(reply: Reply<never>): void {
    this.#worker?.terminate();
    this.#worker = null;
    for (const resolve of this.#waiting.splice(0)) resolve(reply);
  }

  #start(): Worker {
    const worker = new Worker("worker.js");
    worker.postMessage({ module: this.module } satisfies ToWorker);
    worker.addEventListener("message", ({ data }: MessageEvent<FromWorker>) => {
      if (worker !== this.#worker) return;
      if ("progress" in data) this.onProgress(data.progress);
      else this.#waiting.shift()?.(data);
    });
    worker.addEventListener("error", () => {
      this.#abandon({ failure: "error: worker.js could not be started\n  = help: check the connection, and try again" });
    });
    return worker;
  }
}
