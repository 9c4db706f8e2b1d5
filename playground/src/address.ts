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
  starter: null,
  task: "",
  function: "",
  term: "",
  isTermTyped: false,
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
    starter: typeof given.starter === "string" ? given.starter : null,
    task: string(given.task),
    function: string(given.function),
    term: string(given.term),
    isTermTyped: given.isTermTyped !== false && string(given.term) !== "",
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

/** What an entry of the browser's history holds. It has the work only if its address cannot. */
interface Visit {
  id: number;
  work?: unknown;
}

/** Null for a link that was just followed. */
const presentVisit = () => history.state as Visit | null;
const newVisit = (): Visit => ({ id: Math.random() });

/** The address lags a little behind the typing. So the tab's own store has the newest work, with its visit. */
export class Address {
  #timer = 0;
  /** The visit that a lesson's entry was last put on top of, while its work is on the page. */
  #underLesson: number | null = null;

  /** `warn` is told when a reload would lose work. */
  constructor(private readonly warn: () => void) {}

  read(): Work | "none" | "damaged" {
    clearTimeout(this.#timer);
    this.#underLesson = null;
    const visit = presentVisit();
    try {
      const stored = JSON.parse(sessionStorage.getItem(STORE) ?? "null") as Visit | null;
      if (stored !== null && stored.id === visit?.id) return workFrom(stored.work);
    } catch {
      // A browser may refuse the store, and then the history serves alone.
    }
    if (visit?.work !== undefined) return workFrom(visit.work);
    return location.hash === "" ? "none" : (unpack(location.hash) ?? "damaged");
  }

  keep(work: Work): void {
    if (presentVisit() === null) history.replaceState(newVisit(), "");
    try {
      sessionStorage.setItem(STORE, JSON.stringify({ ...presentVisit(), work }));
    } catch {
      // Older work in the store would hide what the history is about to get.
      forgetStore();
    }
    clearTimeout(this.#timer);
    this.#timer = window.setTimeout(() => this.#write(work), ADDRESS_DELAY);
  }

  /** Lets the browser's Back return to this work, which is about to be replaced. */
  leave(work: Work, isInLesson = false): void {
    clearTimeout(this.#timer);
    this.#underLesson = null;
    // The entry below a lesson's has the work already.
    if (isInLesson) return history.replaceState(newVisit(), "");
    this.#write(work);
    history.pushState(newVisit(), "");
  }

  /** Gives a lesson a second entry of the same visit, so that Back closes it. */
  enterLesson(work: Work): void {
    clearTimeout(this.#timer);
    this.#write(work);
    history.pushState(presentVisit(), "");
    this.#underLesson = presentVisit()?.id ?? null;
  }

  /** Whether Back or Forward has only moved between a lesson's entry and that of its work. */
  get isSameWork(): boolean {
    return presentVisit()?.id === this.#underLesson;
  }

  #write(work: Work): void {
    const { id } = presentVisit() ?? newVisit();
    const link = linkTo(work);
    try {
      history.replaceState(link === null ? { id, work } : { id }, "", link ?? location.pathname + location.search);
    } catch {
      this.warn();
    }
  }
}

function forgetStore(): void {
  try {
    sessionStorage.removeItem(STORE);
  } catch {
    // A store that is refused holds nothing.
  }
}
