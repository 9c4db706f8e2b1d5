import assert from "node:assert/strict";
import { readFileSync, statSync } from "node:fs";
import { after, test } from "node:test";
import { blemishes, browser, visit, withLesson } from "./browser.js";
import { DOUBLE, HOSTILE, HOSTILE_FUNCTION, HOSTILE_TERM, prstv } from "./command.js";
import { runOf } from "./oracle.js";

after(() => browser.close());

const TREE = "node(node(leaf, 1, leaf), 0, leaf)";
/** @type {[module: string, name: string, terms: string[], style: string][]} */
const CALLS = [
  ["nat", "add", ["2", "3"], "shared"],
  ["word", "concat", ['"011"', '"10"'], "shared"],
  ["list", "reverse", ["[1, 0]"], "shared"],
  ["tree", "mirror", [TREE], "shared"],
  ["nat", "mul", ["2", "1"], "literal"],
  ["nat", "add", ["2", "1"], "machine"],
];

/** @param {number} length */
const upTo = (length) => [...Array(length).keys()];
/** @param {import("playwright-core").Page} page */
const stepOf = async (page) => Number(await page.inputValue("#step"));

/**
 * Steps forwards through the whole lesson, then scrubs backwards.
 * @param {import("playwright-core").Page} page
 * @param {import("./oracle.js").Run} run
 */
async function compare(page, run) {
  const { trace, snapshots } = run;
  await page.$$eval("#groups input:not(:checked)", (boxes) => boxes.forEach((box) => /** @type {HTMLElement} */ (box).click()));
  for (const key of "--------") await page.keyboard.press(key);
  assert.equal(await page.textContent("#steps"), String(trace.length));
  const steps = [...upTo(snapshots.length), ...upTo(snapshots.length).filter((step) => step % 7 === 0).reverse()];
  /** @type {Map<string, number[]>} */
  const boxes = new Map();
  (await visit(page, steps)).forEach((seen, at) => {
    const [step, told] = [steps[at], trace[steps[at] - 1]];
    const nodes = seen.nodes.map(({ number }) => number).sort();
    assert.deepEqual({ step, nodes, entries: seen.entries }, { step, ...snapshots[step] });
    for (const { number, box } of seen.nodes) {
      assert.deepEqual(box, boxes.get(number) ?? box, `node ${number} moves at step ${step}`);
      boxes.set(number, box);
    }
    /** @type {(node: string, x: number, y: number) => boolean} */
    const touches = (node, x, y) => {
      const [left, top, width, height] = boxes.get(node) ?? [];
      return Math.abs(x - left - width / 2) < width / 2 + 5 && Math.abs(y - top - height / 2) < height / 2 + 5;
    };
    for (const { nodes: ends, paths } of seen.curves) {
      const isJoined = ends.every((node) => paths.some(([x, y, , , endX, endY]) => touches(node, x, y) || touches(node, endX, endY)));
      assert.ok(isJoined, `the edge on ${ends} misses a node at step ${step}`);
    }
    if (!told) return;
    assert.equal(seen.statement, told.statement);
    // The trace says "#4 (2)" where the page shows the node's term alone. It runs a saved
    // listing, which does not tell the constructors of a program that is called, so there it says "#4".
    const said = seen.nodes.reduce((text, { number, term }) => text.replaceAll(`#${number} (${term})`, term ?? "").replace(new RegExp(`#${number}\\b`, "g"), term ?? ""), told.sentence);
    const withoutDeleted = (/** @type {string} */ text) => text.replace(/^The node .* is deleted/, "");
    assert.equal(withoutDeleted(seen.sentence), withoutDeleted(said));
    const added = (told.changes ?? []).filter(({ change }) => change === "add_entry");
    assert.deepEqual(seen.added, added.map(({ identifier, row = [] }) => [identifier, ...row].join(" ")));
    if (typeof told.variant === "number") assert.match(seen.variantLeft ?? "", new RegExp(`^${told.variant} of`));
  });
}

for (const [module, name, terms, style] of CALLS) {
  const call = `${name}(${terms.join(", ")})`;
  test(`${call} in the ${style} style is drawn as the interpreter has it`, () =>
    withLesson([module, call, "--style", style], async (page) => {
      await compare(page, runOf(prstv("translate", module, name, "--style", style), terms));
      await page.keyboard.press("End");
      const expected = prstv("eval", module, call).trim();
      assert.deepEqual(await page.locator("#result output").allInnerTexts(), [expected, expected]);
      assert.match(await page.innerText("#verdict"), /agree/);
    }));
}

test("a written program is drawn as the interpreter has it", () =>
  withLesson([DOUBLE, "2"], async (page) => {
    await compare(page, runOf(readFileSync(DOUBLE, "utf8"), ["2"]));
    await page.keyboard.press("End");
    assert.match(await page.innerText("#sentence"), /though its guard holds: the last pass contracted nothing/);
    assert.equal(await page.innerText("#result output"), "4");
  }));

test("numbers lie in a row, and trees stand", () =>
  withLesson(["tree", `mirror(${TREE})`], async (page) => {
    for (const key of "----") await page.keyboard.press(key);
    const [{ nodes }] = await visit(page, [0]);
    const [zero, one, leaf, low, top] = ["0", "1", "leaf", "node(leaf, 1, leaf)", "node(…, 0, leaf)"].map(
      (wanted) => nodes.find(({ term }) => term === wanted)?.box ?? assert.fail(`no node shows ${wanted}`),
    );
    assert.ok(zero[1] === one[1] && zero[0] < one[0]);
    assert.ok(top[1] < low[1] && low[1] < leaf[1]);
  }));

test("keys, clicks and the address choose the step", () =>
  withLesson(["nat", "add(2, 3)"], async (page) => {
    const { trace } = runOf(prstv("translate", "nat", "add"), ["2", "3"]);
    /** @param {string[]} keys */
    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
      return stepOf(page);
    };
    const firstThat = (/** @type {RegExp} */ words) => trace.findIndex(({ sentence }) => words.test(sentence)) + 1;
    assert.equal(await press("ArrowRight", "Shift+ArrowRight", "ArrowLeft"), 10);
    assert.equal(await press("g", "4", "2", "Enter"), 42);
    assert.equal(await press("g", ...String(firstThat(/^Pass 1/) - 1), "Enter", "o"), firstThat(/^The loop stops/));
    const third = await press("Home", "n", "n", "n");
    assert.equal(await press("n", "p"), third);
    const lines = [...new Set(trace.map(({ line }) => line))].sort((a, b) => a - b);
    assert.equal(await press("Home", "ArrowDown", "ArrowDown", "Enter"), trace.findIndex(({ line }) => line === lines[1]) + 1);

    await page.locator(".equation").last().click();
    const [seen] = await visit(page, [await stepOf(page)]);
    assert.equal(seen.equation, "add(s(n), y) = s(add(n, y))");
    const last = trace[trace.length - 2].statement;
    await page.locator(".reached", { hasText: last }).last().click();
    const reached = await stepOf(page);
    assert.equal(trace[reached - 1].statement, last);
    await page.waitForURL(`**#step=${reached}`);
    await page.reload();
    assert.equal(await stepOf(page), reached);

    await page.locator("#outline button").first().click();
    assert.equal(await stepOf(page), 0);
    await press(">", ">", ">", ">", "Space");
    await page.locator("#result").waitFor();
    assert.equal(await page.innerText("#play"), "Play");
    assert.deepEqual(await page.locator("#chain li").allInnerTexts(), [
      "add(2, 3) = s(add(1, 3)) = 5",
      "add(1, 3) = s(add(0, 3)) = 4",
      "add(0, 3) = 3",
    ]);
    const [download] = await Promise.all([page.waitForEvent("download"), press("s")]);
    assert.match(readFileSync(await download.path(), "utf8"), /^<svg.*>out\.s</s);
  }));

test("by default, helpers are hidden and nothing overlaps or is cut off", async () => {
  for (const [module, name, terms] of CALLS.filter((call) => call[3] === "shared")) {
    await withLesson([module, `${name}(${terms.join(", ")})`], async (page) => {
      const last = Number(await page.textContent("#steps"));
      for (const [width, height] of [[1366, 768], [1920, 1080], [1024, 768]]) {
        await page.setViewportSize({ width, height });
        for (const step of upTo(13).map((part) => Math.round((part * last) / 12))) {
          await visit(page, [step]);
          assert.deepEqual(await blemishes(page), [], `${name}, ${width} wide, step ${step}`);
        }
      }
      const [{ entries }] = await visit(page, [last]);
      assert.deepEqual(entries.filter((entry) => /inv/.test(entry)), []);
    });
  }
});

test("names that look like markup stay text", () =>
  withLesson([HOSTILE, HOSTILE_TERM], async (page) => {
    const [{ nodes, entries }] = await visit(page, [0]);
    assert.ok(nodes.some(({ term }) => term === "`</script>`"));
    assert.ok(entries.some((entry) => entry.includes('"]')));
    await visit(page, upTo(Number(await page.textContent("#steps")) + 1));
    for (const selector of ["h1", "#equations", "#listing", "#chain"]) {
      assert.ok((await page.textContent(selector))?.includes(HOSTILE_FUNCTION), selector);
    }
    assert.deepEqual([await page.locator("img").count(), await page.locator("script").count()], [0, 2]);
  }));

test("a long run stays small, and says what it left out", (context) =>
  withLesson(["nat", "mul(90, 90)"], async (page, path) => {
    assert.equal(await page.textContent("#steps"), "100000");
    assert.match(await page.innerText("#left-out"), /first 100000 of the run's \d+ steps/);
    const times = await page.evaluate((steps) => {
      const scrubber = /** @type {HTMLInputElement} */ (document.querySelector("#scrubber"));
      return steps.map((step) => {
        const start = performance.now();
        scrubber.valueAsNumber = step;
        scrubber.dispatchEvent(new Event("input"));
        document.body.getBoundingClientRect();
        return performance.now() - start;
      });
    }, upTo(101).map((part) => (part * 37_000) % 101_000));
    const median = times.sort((a, b) => a - b)[50];
    context.diagnostic(`${statSync(path).size} bytes; a jump takes ${median.toFixed(1)} ms at the median`);
    assert.ok(statSync(path).size < 5_000_000);
    await page.keyboard.press("End");
    assert.deepEqual(await page.locator("#result output").allInnerTexts(), ["8100", "8100"]);
  }));
