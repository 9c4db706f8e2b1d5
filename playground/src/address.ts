// Keeps the user's work in the page's address, which is what a link shares.

import { deflateSync, inflateSync, strFromU8, strToU8 } from "fflate";
import type { Text, Work } from "./protocol";

/** Links outlive releases: a change to the format needs a new prefix, and this one must still open. */
const PREFIX = "#v1=";
/** Browsers differ on longer addresses. */
const LONGEST_ADDRESS = 60_000;
/** A short link can unpack to a huge text. */
const MOST_UNPACKED_BYTES = 4_000_000;
/** Browsers refuse to change the address many times a second. */
const ADDRESS_DELAY = 400;
const STORE = `prstv ${location.pathname}`;

export const BLANK: Work = {
  mode: "translate",
  definitions: { name: "main.pr", text: "" },
  program: { name: "program.stv", text: "" },
  task: "",
  function: "",
  term: "",
  arguments: [],
  style: "",
  inverses: false,
};

/** Takes from untrusted JSON only the fields that have the right types. */
function workFrom(json: unknown): Work {
  const fields = (value: unknown) => Object(value) as Record<string, unknown>;
  const string = (value: unknown) => (typeof value === "string" ? value : "");
  const file = (value: unknown, blank: Text, allowed: RegExp): Text => {
    const name = string(fields(value).name);
    return { name: allowed.test(name) ? name : blank.name, text: string(fields(value).text) };
  };
  const given = fields(json);
  return {
    mode: given.mode === "exercise" ? "exercise" : "translate",
    definitions: file(given.definitions, BLANK.definitions, /^.{1,200}\.(pr|rec|ari)$/i),
    program: file(given.program, BLANK.program, /^.{1,200}\.stv$/i),
    task: string(given.task),
    function: string(given.function),
    term: string(given.term),
    arguments: Array.isArray(given.arguments) ? given.arguments.map(string) : [],
    style: ["literal", "shared", "machine"].find((style) => style === given.style) ?? "",
    inverses: given.inverses === true,
  };
}

/** Null if the work is too long for an address. */
export function linkTo(work: Work): string | null {
  const bytes = strToU8(JSON.stringify(work));
  if (bytes.length >= MOST_UNPACKED_BYTES) return null;
  const packed = btoa(strFromU8(deflateSync(bytes), true));
  const address = new URL(location.href);
  address.hash = PREFIX + packed.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  return address.href.length > LONGEST_ADDRESS ? null : address.href;
}

function unpack(fragment: string): Work | null {
  if (!fragment.startsWith(PREFIX) || fragment.length > LONGEST_ADDRESS) return null;
  try {
    const packed = atob(fragment.slice(PREFIX.length).replaceAll("-", "+").replaceAll("_", "/"));
    const bytes = inflateSync(strToU8(packed, true), { out: new Uint8Array(MOST_UNPACKED_BYTES) });
    return workFrom(JSON.parse(strFromU8(bytes)));
  } catch {
    return null;
  }
}

/**
 * The address lags a little behind the typing, and cannot hold a long text. So the tab's own store
 * has the newest work, under the address that the page had when it was typed.
 */
export class Address {
  #timer = 0;

  /** `warn` is told when a reload would lose work. */
  constructor(private readonly warn: () => void) {}

  read(): Work | "none" | "damaged" {
    clearTimeout(this.#timer);
    try {
      const stored = JSON.parse(sessionStorage.getItem(STORE) ?? "{}") as { fragment?: string; work?: unknown };
      // Following a link again opens the link, whatever was typed since.
      if (stored.fragment === location.hash && history.state !== null) return workFrom(stored.work);
    } catch {
      // A browser may refuse the store, and then the address serves alone.
    }
    return location.hash === "" ? "none" : (unpack(location.hash) ?? "damaged");
  }

  keep(work: Work): void {
    if (history.state === null) history.replaceState("edited", "");
    this.#store(work);
    clearTimeout(this.#timer);
    this.#timer = window.setTimeout(() => this.#write(work), ADDRESS_DELAY);
  }

  /** Lets the browser's Back return to this work, which is about to be replaced. */
  leave(work: Work): void {
    clearTimeout(this.#timer);
    this.#write(work);
    history.pushState("edited", "");
  }

  #write(work: Work): void {
    const link = linkTo(work);
    history.replaceState("edited", "", link ?? location.pathname + location.search);
    if (!this.#store(work) && link === null) this.warn();
  }

  #store(work: Work): boolean {
    try {
      sessionStorage.setItem(STORE, JSON.stringify({ fragment: location.hash, work }));
      return true;
    } catch {
      return false;
    }
  }
}
