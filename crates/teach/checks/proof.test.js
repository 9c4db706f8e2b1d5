// The level of the proof, at which a lesson opens.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { blemishes, browser, withLesson } from "./browser.js";
import { DOUBLE, prstv } from "./command.js";

after(() => browser.close());

/** @typedef {import("playwright-core").Page} Page */

const MIRROR = "mirror(node(node(leaf, 1, leaf), 0, node(leaf, 2, leaf)))";
/** @type {[module: string, call: string, ...options: string[]][]} */
const LESSONS = [
  ["nat", "mul(2, 3)"],
  ["list", "reverse([1, 2, 3])"],
  ["tree", MIRROR],
  ["nat", "euclid(6, 4)"],
  ["list", "merge_sort([3, 1, 2, 0])"],
  ["nat", "mul(2, 2)", "--style", "literal"],
];

/**
 * Goes through every proof step, and holds each to the limits on size and overlap.
 * @param {Page} page
 */
async function readAll(page) {
  const steps = [];
  const last = Number(await page.textContent("#steps"));
  for (let step = 0; step <= last; step++) {
    assert.deepEqual(await blemishes(page), [], `proof step ${step}`);
    steps.push(await read(page));
    await page.keyboard.press("ArrowRight");
  }
  return steps;
}

/** @param {Page} page */
function read(page) {
  return page.evaluate(() => {
    /** @type {(selector: string, within?: ParentNode) => Element[]} */
    const all = (selector, within = document) => [...within.querySelectorAll(selector)];
    /** @type {(selector: string, within?: ParentNode) => string[]} */
    const texts = (selector, within) => all(selector, within).map((element) => element.textContent);
    return {
      sentence: texts("#sentence")[0],
      instances: all(".instance").map((own) => ({ call: texts(".call", own)[0], value: texts(".value", own).at(0) })),
      stack: texts("#stack li > span"),
      tables: all("#calls .results").map((table) => all("tr", table).map((row) => texts("th, td", row).join(" | "))),
      drawn: texts("#diagram .term title").map((title) => title.replace(/^node #\d+: /, "")),
    };
  });
}

for (const [module, call, ...options] of LESSONS) {
  test(`each proof step of ${[call, ...options].join(" ")} is legible, and has the values of direct evaluation`, () =>
    withLesson([module, call, ...options], async (page) => {
      const steps = await readAll(page);
      /** @type {Map<string, string>} */
      const values = new Map();
      for (const { instances: [first, ...outer], stack, tables, drawn } of steps) {
        if (!first) continue;
        assert.equal(stack[0], first.call);
        for (const { call, value } of [first, ...outer]) {
          if (value) assert.equal(value, values.get(call) ?? prstv("eval", module, call).trim(), call);
          if (value) values.set(call, value);
        }
        if (!first.value) continue;
        assert.ok(drawn.includes(first.value), `${first.value} is not drawn`);
        if (tables.length > 0) assert.ok(tables[0].some((row) => row.endsWith(` | ${first.value}`)));
      }
      assert.equal(values.get(call), prstv("eval", module, call).trim());
      if (call === MIRROR) assert.ok(steps.length <= 40);
    }, ""));
}

test("a written program has a proof step for each pass of an outer loop", () =>
  withLesson([DOUBLE, "3"], async (page) => {
    const sentences = (await readAll(page)).map(({ sentence }) => sentence);
    const results = sentences.flatMap((sentence) => /^Pass \d.* out = (\d+)/.exec(sentence)?.[1] ?? []);
    assert.deepEqual(results.slice(0, 3), ["1", "2", "3"].map((n) => prstv("eval", "nat", `add(${n}, ${n})`).trim()));
    assert.ok(sentences.some((sentence) => sentence.startsWith("The loop stops")));
  }, ""));

test("a proof step opens into its statements and closes again", () =>
  withLesson(["nat", "add(2, 3)"], async (page) => {
    await page.locator(".equation").last().click();
    const { sentence } = await read(page);
    assert.equal(sentence, "add(1, 3) = s(add(0, 3)) = 4");
    const number = await page.inputValue("#step");
    await page.click("#level");
    assert.match(await page.innerText("#within"), new RegExp(`^1 of \\d+ in proof step ${number}: add\\(1, 3\\)`));
    await page.keyboard.press("ArrowRight");
    await page.waitForURL("**#step=*");
    await page.keyboard.press("d");
    await page.waitForURL(`**#proof=${number}`);
    await page.reload();
    assert.equal((await read(page)).sentence, sentence);
  }, ""));

test("what an earlier call left in r is neither in the table nor drawn as live", () =>
  withLesson(["nat", "mul(2, 3)"], async (page) => {
    const { stack, tables } = await read(page);
    assert.deepEqual(stack, ["add(1, 3)", "add(3, 3)", "mul(2, 3)"]);
    assert.deepEqual(tables[0], ["ν | add.r(ν)", "0 | 3", "1 | ?", "2 | ", "3 | "]);
    const arrows = (/** @type {string} */ kind) => page.locator(`#picture .arrow${kind}`, { hasText: "add.r" }).count();
    assert.equal(await arrows(""), 1);
    await page.getByLabel("recurrence").check();
    assert.deepEqual([await arrows(":not(.stale)"), await arrows(".stale")], [1, 3]);
  }, "#step=180"));

test("a machine shows its frames and its clock, and no node that nothing touches", () =>
  withLesson(["nat", "euclid(6, 4)"], async (page) => {
    assert.deepEqual((await read(page)).stack, [2, 3, 4, 5, 6].map((n) => `mod(${n}, 4)`).concat("euclid(6, 4)"));
    assert.match(await page.innerText("#stack li"), /saved\.d = 4/);
    assert.match(await page.innerText("#clock"), /fuel(\s+\d+){8}$/);
    assert.equal(await page.locator("#picture .nameless").count(), 1);
  }, "#step=400"));

test("a long listing folds to its phases, and can be read in ASCII", () =>
  withLesson(["list", "reverse([1])"], async (page) => {
    await page.locator(".equation").first().click();
    assert.equal(await page.locator("details[open]").count(), 1);
    assert.ok(await page.locator("details[open] .current").first().isVisible());
    /** @param {string} text */
    const statements = (text) => text.split("\n").filter((line) => !/^\s*(%|token|pointer)/.test(line)).join("").replace(/\s|ν|nu/g, "");
    const shown = async () => statements((await page.locator(".line").allTextContents()).join("\n"));
    await page.keyboard.press("u");
    assert.equal(await page.locator("details:not([open])").count(), 0);
    await page.click("#ascii");
    const code = (/** @type {string} */ text) => text.slice(text.indexOf("newout."));
    assert.equal(code(await shown()), code(statements(prstv("translate", "list", "reverse", "--ascii"))));
    await page.click("#ascii");
    assert.equal(await shown(), statements(prstv("translate", "list", "reverse")));
  }, ""));
