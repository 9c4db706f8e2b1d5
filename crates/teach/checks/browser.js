// Opens lessons in headless Chromium, and reads what they show.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { folder, prstv } from "./command.js";

const candidates = (process.env.PATH ?? "").split(delimiter).map((bin) => join(bin, "chromium"));
const executablePath = process.env.CHROMIUM ?? candidates.find(existsSync);
assert.ok(executablePath, "install chromium, or set CHROMIUM to a browser's path");
export const browser = await chromium.launch({ executablePath, args: ["--disable-gpu"] });

/**
 * Writes a lesson and has `use` look at it. Any message on the console, dialog or request fails.
 * @param {string[]} words What follows `prstv explain`.
 * @param {(page: import("playwright-core").Page, path: string) => Promise<void>} use
 * @param {string} fragment What follows the page's address. By default it opens the statements.
 */
export async function withLesson(words, use, fragment = "#step=0") {
  const path = join(folder, "lesson.html");
  prstv("explain", ...words, "-o", path);
  const address = pathToFileURL(path).href;
  const page = await browser.newPage({ viewport: { width: 1366, height: 768 }, offline: true });
  page.setDefaultTimeout(20_000);
  /** @type {string[]} */
  const complaints = [];
  page.on("console", (message) => complaints.push(message.text()));
  page.on("pageerror", (error) => complaints.push(error.message));
  page.on("dialog", (dialog) => (complaints.push(dialog.message()), dialog.dismiss()));
  page.on("request", (request) => request.url().startsWith(address) || complaints.push(request.url()));
  await page.goto(address + fragment);
  assert.deepEqual(complaints, []);
  await use(page, path);
  assert.deepEqual(complaints, []);
  await page.close();
}

/**
 * Goes to each of the steps, by the Step button where that leads there and else by the scrubber,
 * and reads the document.
 * @param {import("playwright-core").Page} page
 * @param {number[]} steps
 */
export function visit(page, steps) {
  return page.evaluate((steps) => {
    const all = (/** @type {string} */ selector) => [...document.querySelectorAll(selector)];
    const text = (/** @type {string} */ selector) => all(selector).map((e) => e.textContent).join("");
    const scrubber = /** @type {HTMLInputElement} */ (all("#scrubber")[0]);
    /** @param {Element} group */
    const box = (group) => {
      const rectangle = group.querySelector("rect");
      return ["x", "y", "width", "height"].map((name) => Number(rectangle?.getAttribute(name)));
    };
    /** @param {Element} group */
    const entry = (group) => `${group.querySelector("text")?.textContent} ${group.getAttribute("data-row")}`;
    /** @param {Element} path */
    const ends = (path) => (path.getAttribute("d") ?? "").split(/[MQ ]/).slice(1).map(Number);
    return steps.map((step) => {
      if (step === scrubber.valueAsNumber + 1) {
        all("#forward")[0].dispatchEvent(new Event("click"));
      } else {
        scrubber.valueAsNumber = step;
        scrubber.dispatchEvent(new Event("input"));
      }
      return {
        nodes: all(".node:not(.removed)").map((node) => ({
          number: node.getAttribute("data-node") ?? "",
          term: node.querySelector("text")?.textContent,
          box: box(node),
        })),
        entries: all("[data-row]:not(.removed)").map(entry).sort(),
        added: all("[data-row].added").map(entry),
        curves: all(".lines:not(.removed)").map((group) => ({
          nodes: (group.getAttribute("data-ends") ?? "").split(" "),
          paths: [...group.querySelectorAll("path:not(.head)")].map(ends),
        })),
        statement: text("#listing .current").replace(/;$/, ""),
        equation: text("#equations .current"),
        sentence: text("#sentence"),
        variantLeft: all("#loops .left").at(-1)?.textContent,
      };
    });
  }, steps);
}

/**
 * What sticks out of its pane or the window, which text is smaller than 12 pixels, and which names
 * in the drawing cover each other.
 * @param {import("playwright-core").Page} page
 */
export function blemishes(page) {
  return page.evaluate(() => {
    /** @param {string} selector */
    const all = (selector) => [...document.querySelectorAll(selector)].filter((e) => e.checkVisibility({ visibilityProperty: true }));
    const name = (/** @type {Element} */ element) => element.id || element.textContent;
    /** @type {(a: Element, b: Element) => boolean} */
    const isWithin = (a, b) => {
      const [inner, outer] = [a.getBoundingClientRect(), b.getBoundingClientRect()];
      const room = [inner.left - outer.left, inner.top - outer.top, outer.right - inner.right, outer.bottom - inner.bottom];
      return inner.width === 0 || room.every((distance) => distance > -1);
    };
    /** @type {(a: Element, b: Element) => boolean} */
    const overlap = (a, b) => {
      const [one, other] = [a.getBoundingClientRect(), b.getBoundingClientRect()];
      const across = Math.min(one.right, other.right) - Math.max(one.left, other.left);
      const down = Math.min(one.bottom, other.bottom) - Math.max(one.top, other.top);
      return across > 2 && down > 2;
    };
    /** @param {Element} element */
    const pixels = (element) =>
      parseFloat(getComputedStyle(element).fontSize) * (element instanceof SVGGraphicsElement ? (element.getScreenCTM()?.a ?? 0) : 1);
    const hasText = (/** @type {Element} */ element) => [...element.childNodes].some((child) => child instanceof Text && child.data.trim());
    const texts = all("#stage text");
    const outside = [
      ...all("header > *, .pane, footer > *").filter((part) => !isWithin(part, document.body)),
      // A node may reach over the edge of a picture that is larger than its pane.
      ...texts.filter((text) => !text.closest(".node") && !isWithin(text, all("#stage")[0])),
      ...all("#sentence").filter((sentence) => !isWithin(sentence, all("#story")[0])),
    ];
    const small = all("body *").filter((element) => hasText(element) && pixels(element) < 11.99);
    const covered = texts.flatMap((a, at) =>
      texts.slice(0, at).filter((b) => overlap(a, b)).map((b) => `${name(a)} covers ${name(b)}`),
    );
    return [...outside.map((part) => `${name(part)} is cut off`), ...small.map((part) => `${name(part)} is small`), ...covered];
  });
}
