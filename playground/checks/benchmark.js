// Measures the download, and the time from a key until the faults and the listing are up to date.

import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { FILES, paste, settled, shutDown, withPage } from "./site.js";

const KEYS = 40;
/** Library modules of about 200 lines, each with a function that has a long listing. */
const CASES = { list: "merge_sort", nat: "euclid", course: "nth_prime" };

/**
 * Presses a key at the cursor. The time ends with the first frame after the page has caught up.
 * @param {import("playwright-core").Page} page
 * @param {string} key
 */
async function timeKey(page, key) {
  const timer = await page.evaluateHandle(() => {
    let start = 0;
    addEventListener("keydown", ({ timeStamp }) => (start = timeStamp), { once: true, capture: true });
    /** @type {Promise<number>} */
    const done = new Promise((resolve) => {
      const observer = new MutationObserver(() => {
        if (document.body.ariaBusy !== null) return;
        observer.disconnect();
        requestAnimationFrame(() => resolve(performance.now() - start));
      });
      observer.observe(document.body, { attributeFilter: ["aria-busy"] });
    });
    return { done };
  });
  await page.keyboard.press(key);
  return timer.evaluate(({ done }) => done);
}

const bytes = [...FILES].map(([name, body]) => (name.endsWith(".gz") ? body : gzipSync(body)).length);
console.log(`download, compressed: ${(bytes.reduce((sum, own) => sum + own) / 1e6).toFixed(2)} MB`);

await withPage(async (page) => {
  for (const [module, name] of Object.entries(CASES)) {
    const text = readFileSync(new URL(`../../pr-library/${module}.pr`, import.meta.url), "utf8");
    await paste(page, "definitions", `${text}\nedited = 1`);
    await page.selectOption("#function", name);
    await settled(page);
    await page.focus("#definitions .cm-content");
    const times = [];
    for (let at = 0; at < KEYS; at++) times.push(await timeKey(page, at % 2 === 0 ? "2" : "Backspace"));
    if (await page.locator("#listing.stale").count()) throw new Error(`${name} was not translated`);
    times.sort((a, b) => a - b);
    const [median, slowest] = [times[KEYS / 2], times.at(-1)].map((time) => time?.toFixed(0));
    console.log(`${module}.pr, ${text.split("\n").length + 1} lines, ${name}: median ${median} ms, slowest ${slowest} ms`);
  }
});
await shutDown();
