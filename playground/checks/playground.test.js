import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test as untimedTest } from "node:test";
import { deflateRawSync, gzipSync } from "node:zlib";
import { FILES, HOME, paste, settled, shutDown, withPage } from "./site.js";

const folder = mkdtempSync(join(tmpdir(), "prstv-"));
after(async () => {
  await shutDown();
  rmSync(folder, { recursive: true });
});

/** Playwright puts no limit on a script in a frozen page, so each test has one of its own. */
const test = (name, body) => untimedTest(name, { timeout: 120_000 }, body);

const example = (name) => readFileSync(new URL(`../../examples/${name}`, import.meta.url), "utf8");
const TRIANGLE = "triangle(0) = 0\ntriangle(n + 1) = triangle(n) + n + 1";

/** What the command prints on standard output, in a folder that has these files. */
function command(files, ...words) {
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return spawnSync(process.env.PRSTV ?? "prstv", words, { cwd: folder, encoding: "utf8", maxBuffer: 1 << 28, timeout: 60_000 }).stdout;
}

async function saved(page, button) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.click(button)]);
  return readFileSync(await download.path(), "utf8");
}

async function result(page, button) {
  await page.click(button);
  await page.waitForSelector("#result:not([aria-busy]) > *");
  return page.textContent("#result");
}

async function choose(page, selector, label) {
  await page.selectOption(selector, { label });
  await settled(page);
}

const link = (work) => `${HOME}#v1=${deflateRawSync(JSON.stringify(work)).toString("base64url")}`;

test("the download is under 2 MB compressed", () => {
  const sizes = [...FILES].map(([name, body]) => (name.endsWith(".gz") ? body : gzipSync(body)).length);
  assert.ok(sizes.reduce((sum, own) => sum + own) < 2_000_000, String(sizes));
});

test("a typed definition is mended, translated, run and verified as by the command", () =>
  withPage(async (page) => {
    const files = { "main.pr": TRIANGLE };
    await choose(page, "#examples", "An empty page");
    await page.focus("#definitions .cm-content");
    await page.keyboard.type(TRIANGLE.replace("= triangle", "= trangle"));
    await settled(page);
    assert.equal(await page.textContent("#definitions .cm-lintRange-error"), "trangle");
    assert.equal(await page.locator("#listing.stale").count(), 1);
    await page.click("#definitions-problems li > button");
    await settled(page);
    assert.equal(await saved(page, "#definitions-save"), TRIANGLE);
    assert.equal(await saved(page, "#listing-save"), command(files, "translate", "main.pr", "triangle"));

    await page.fill("#term", "triangle(10)");
    await result(page, "#run");
    assert.equal(`${await page.textContent("#result .value")}\n`, command(files, "run", "main.pr", "triangle(10)"));
    await result(page, "#verify");
    assert.equal(await page.textContent("#result .verdict"), "passed");
    assert.equal(await page.textContent("#result details pre"), command(files, "verify", "main.pr", "triangle"));
    await result(page, "#derive");
    assert.equal(await page.textContent("#result pre"), command(files, "derive", "main.pr", "triangle"));

    await page.check("#inverses");
    await choose(page, "#style", "machine");
    const machine = command(files, "translate", "main.pr", "triangle", "--style", "machine", "--inverses");
    assert.equal(await saved(page, "#listing-save"), machine);
  }));

test("an equation and its code light each other", () =>
  withPage(async (page) => {
    await page.hover("#definitions .cm-line:has-text('add(x, S(y))')");
    await page.waitForSelector("#listing .lit:has-text('% add(x, S(y))')");
    await page.hover("#listing .cm-line:has-text('add.r(add.ν) := x')");
    assert.deepEqual(await page.locator("#definitions .lit").allTextContents(), ["add(x, 0)    = x"]);
  }));

test("the editor describes, completes and formats", () =>
  withPage(async (page) => {
    await page.hover("#definitions .colour-function:text-is('mul')");
    assert.match(await page.textContent(".description"), /mul : Nat, Nat -> Nat/);
    await paste(page, "definitions", `${TRIANGLE}\ntwice(x)=2*`);
    await page.keyboard.type("tri");
    await page.locator(".cm-completionLabel", { hasText: /^triangle$/ }).click();
    await page.keyboard.type("( x )");
    await page.keyboard.press("Shift+Alt+F");
    await page.waitForSelector("#definitions .cm-line:has-text('twice(x) = 2 * triangle(x)')");
  }));

test("the lesson is the command's own page, and steps in place", () =>
  withPage(async (page) => {
    await page.click("#explain");
    const lesson = page.frameLocator("#lesson iframe");
    await lesson.locator("#forward").click();
    await lesson.locator("#forward").click();
    assert.equal(await lesson.locator("#step").inputValue(), "2");
    await lesson.locator("#last").click();
    assert.match(await lesson.locator("#result").textContent(), /5/);
    assert.equal(await saved(page, "#lesson-save"), command({ "main.pr": example("textbook.pr") }, "explain", "main.pr", "add(2, 3)"));
    await page.click("#lesson-close");
    assert.ok(await page.isVisible("#definitions"));
  }));

test("an endless run shows progress beside a live editor, and can be stopped", () =>
  withPage(async (page) => {
    await page.click("#mode-exercise");
    await page.waitForSelector("#program .cm-line:has-text('output')");
    await paste(page, "program", "data Nat = z | s(Nat)\noutput r : Nat\nr.z ");
    await page.keyboard.type("\\D; r := r.z; do [!r] { r := r }");
    await settled(page);
    await page.click("#run");
    await page.waitForSelector("#progress-text:has-text('steps')");
    await paste(page, "definitions", "f(x) = nowhere(x)");
    assert.equal(await page.textContent("#definitions .cm-lintRange-error"), "nowhere");
    await page.click("#stop");
    await page.waitForSelector("#result:has-text('Stopped.')");
    await paste(page, "program", "data Nat = z | s(Nat)\noutput r : Nat\nr.z ⇓; r := r.z");
    await result(page, "#run");
    assert.equal(await page.textContent("#result .value"), "0");
  }));

test("a wrong answer is marked as by the command, and leads to its line and its lesson", () =>
  withPage(async (page) => {
    const files = { "main.pr": example("add.pr"), "add.stv": example("add-wrong.stv") };
    await choose(page, "#examples", "Mend: addition");
    assert.match(await result(page, "#verify"), /^failed.*For add\(1, 0\) the equations give 1/);
    const words = ["verify", "main.pr", "add", "--against", "add.stv", "--require-stv"];
    assert.equal(await page.textContent("#result details pre"), command(files, ...words));
    const [cause] = JSON.parse(command(files, ...words, "--json")).results[0].causes;
    await page.click(".cause button");
    assert.ok((await page.textContent("#program .lit")).includes(cause.statement));
    await page.click("text=Step through this case");
    const lesson = page.frameLocator("#lesson iframe");
    assert.equal(await lesson.locator("h1").textContent(), "add.stv 1 0");
    await lesson.locator("body[data-level=statement]").waitFor();
    assert.equal(await lesson.locator("#step").inputValue(), String(cause.step));
  }));

test("a shared link reopens the work, and a task's link leaves out the program", () =>
  withPage(async (page) => {
    await choose(page, "#examples", "Study: doubling");
    await page.fill("#task", "Double it ⇓");
    for (const [button, hasLoop] of [["#share", true], ["#share-task", false]]) {
      await page.click(button);
      const address = await page.inputValue("#link");
      await page.keyboard.press("Escape");
      await withPage(async (student) => {
        await student.waitForSelector("#program .cm-line:has-text('output')");
        assert.equal(await student.inputValue("#task"), "Double it ⇓");
        assert.equal(await student.inputValue("#function"), "double");
        assert.equal((await saved(student, "#program-save")).includes("do ["), hasLoop);
      }, address);
    }
  }));

test("a link of the first format opens", () =>
  withPage(async (page) => {
    await result(page, "#run");
    assert.equal(await page.textContent("#result .value"), "6");
  }, link({ mode: "translate", definitions: { name: "main.pr", text: TRIANGLE }, term: "triangle(3)" })));

test("each link that a release wrote opens whole", async () => {
  const links = JSON.parse(readFileSync(new URL("released-links.json", import.meta.url), "utf8"));
  for (const { fragment, definitions, result: value } of links) {
    await withPage(async (page) => {
      await result(page, "#run");
      assert.equal(await page.textContent("#result .value"), value);
      assert.equal(await saved(page, "#definitions-save"), definitions);
    }, HOME + fragment);
  }
});

test("neither a reload nor an example loses work, even if it is too long for a link", () =>
  withPage(async (page) => {
    for (const text of [TRIANGLE, `${TRIANGLE}\n# ${randomBytes(70_000).toString("hex")}`]) {
      await paste(page, "definitions", text);
      await page.reload();
      await settled(page);
      assert.equal(await saved(page, "#definitions-save"), text);
      await choose(page, "#examples", "Merge sort");
      await page.goBack();
      await page.waitForSelector("#definitions .cm-line:has-text('triangle(0)')");
      assert.equal(await saved(page, "#definitions-save"), text);
    }
  }));

test("what a link carries stays text, and a damaged link says so", async () => {
  const markup = "<img src=x onerror=alert(1)>";
  const text = `# ${markup}\n\`${markup}\`(x) = x + 1`;
  const work = { definitions: { name: markup, text }, task: markup, term: `\`${markup}\`(1)`, arguments: 7, style: {} };
  await withPage(async (page) => {
    assert.ok((await result(page, "#verify")).includes(markup));
    await page.click("#explain");
    assert.ok((await page.frameLocator("#lesson iframe").locator("h1").textContent()).includes(markup));
    for (const frame of page.frames()) assert.equal(await frame.locator("img[src=x]").count(), 0);
  }, link(work));
  for (const damaged of [link(work).slice(0, -30), link({ task: "x".repeat(9_000_000) })]) {
    await withPage(async (page) => assert.match(await page.textContent("#notice"), /damaged/), damaged);
  }
});

test("input past the browser's limits gets a message, and the page goes on", () =>
  withPage(async (page) => {
    const problems = () => page.textContent("#definitions-problems");
    await paste(page, "definitions", `f(x) = ${"S(".repeat(50_000)}x${")".repeat(50_000)}`);
    assert.match(await problems(), /nests more than \d+ levels deep/);
    await paste(page, "definitions", "# a comment\n".repeat(100_000));
    assert.match(await problems(), /at most 1,000,000 characters/);
    await paste(page, "definitions", TRIANGLE);
    await page.fill("#term", "triangle(100000000000)");
    assert.match(await result(page, "#run"), /^error: /);
    await page.fill("#term", "triangle(3)");
    assert.match(await result(page, "#run"), /^6/);
  }));

test("a file opens in any encoding that the command reads", () =>
  withPage(async (page) => {
    const buffer = Buffer.from(`\ufeff# é\r\n${TRIANGLE}`, "utf16le");
    await page.setInputFiles("#file", { name: "mine.pr", mimeType: "text/plain", buffer });
    await page.waitForSelector("#definitions .cm-line:has-text('triangle(0)')");
    assert.equal(await saved(page, "#definitions-save"), `# é\n${TRIANGLE}`);
  }));

test("every example runs, or is refused on purpose", () =>
  withPage(async (page) => {
    for (const title of await page.locator("#examples optgroup option").allTextContents()) {
      if (/empty|Write:/.test(title)) continue;
      await choose(page, "#examples", title);
      await result(page, "#run");
      const expected = title.includes("refused") ? ".failure" : ".value";
      assert.equal(await page.locator(`#result ${expected}`).count(), 1, title);
    }
  }));

test("the keyboard reaches a run, and a phone needs no scrolling sideways", () =>
  withPage(async (page) => {
    for (let presses = 0; (await page.evaluate(() => document.activeElement.id)) !== "term"; presses++) {
      assert.ok(presses < 30, "Tab is caught");
      await page.keyboard.press("Tab");
    }
    await page.keyboard.type("mul(6, 7)");
    await page.keyboard.press("Enter");
    assert.equal(await page.textContent("#result .value"), "42");
    for (const title of ["Merge sort", "Mend: addition"]) {
      await choose(page, "#examples", title);
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
    }
  }, HOME, { viewport: { width: 360, height: 740 } }));

test("an untouched program follows the function, and a touched one is told how to", () =>
  withPage(async (page) => {
    const inputs = () => page.locator("#arguments input").count();
    await choose(page, "#examples", "Write: addition");
    assert.equal(await inputs(), 2);
    await page.reload();
    await settled(page);
    await paste(page, "definitions", `${TRIANGLE}\nsum(x, y, z) = x + y + z`);
    assert.equal(await inputs(), 3);
    await choose(page, "#function", "triangle");
    assert.equal(await inputs(), 1);
    const bare = await saved(page, "#program-save");
    await page.click("#mode-translate");
    await page.check("#inverses");
    await page.click("#mode-exercise");
    await settled(page);
    assert.notEqual(await saved(page, "#program-save"), bare);

    await paste(page, "program", `${bare}% mine`);
    await choose(page, "#function", "sum");
    assert.equal(await saved(page, "#program-save"), `${bare}% mine`);
    assert.match(await page.textContent("#program-problems"), /do not fit sum.*Start again/);
    assert.match(await result(page, "#verify"), /Start again/);
  }));

test("Back restores the program that Start again erased", () =>
  withPage(async (page) => {
    await choose(page, "#examples", "Study: doubling");
    const program = await saved(page, "#program-save");
    await page.click("#restart");
    await page.waitForSelector("#notice:has-text('Back restores')");
    assert.notEqual(await saved(page, "#program-save"), program);
    await page.goBack();
    await page.waitForSelector("#program .cm-line:has-text('do [')");
    assert.equal(await saved(page, "#program-save"), program);
  }));

test("Back and Esc close a lesson, and leave the result and the history as they were", () =>
  withPage(async (page) => {
    await choose(page, "#examples", "Multiplication");
    await result(page, "#run");
    const lesson = page.frameLocator("#lesson iframe");
    const closers = [
      () => page.evaluate(() => history.back()),
      () => page.keyboard.press("Escape"),
      () => page.press("#lesson-save", "Escape"),
    ];
    for (const close of closers) {
      await page.click("#explain");
      await lesson.locator("#help").click();
      await page.keyboard.press("Escape");
      await lesson.locator("#forward").click();
      await page.evaluate(() => {
        window.hasMoved = new Promise((resolve) => addEventListener("popstate", () => resolve(true)));
      });
      await close();
      await page.evaluate(() => window.hasMoved);
      assert.ok(await page.isVisible("#definitions"));
      assert.equal(await page.textContent("#result .value"), "6");
    }
    await page.goBack();
    await page.waitForFunction(() => document.querySelector("#term").value === "add(2, 3)");
  }));

test("Tab accepts the first completion, and otherwise leaves the editor", () =>
  withPage(async (page) => {
    await paste(page, "definitions", "total(x) = x\nz(t) = ");
    await page.keyboard.type("tot");
    await page.waitForSelector(".cm-tooltip-autocomplete:not(.cm-tooltip-autocomplete-disabled)");
    await page.keyboard.press("Tab");
    await page.waitForSelector("#definitions .cm-line:has-text('z(t) = total')");
    await page.keyboard.press("Tab");
    assert.equal(await page.locator("#definitions :focus").count(), 0);
  }));

test("the term follows the function until it is typed", () =>
  withPage(async (page) => {
    await choose(page, "#examples", "Merge sort");
    assert.equal(await page.inputValue("#term"), "merge_sort([3, 1, 2])");
    await choose(page, "#function", "reverse");
    assert.match(await page.inputValue("#term"), /^reverse\(\[\d/);
    await paste(page, "definitions", TRIANGLE);
    assert.match(await result(page, "#run"), /^3/);
    await page.fill("#term", "triangle(4)");
    await paste(page, "definitions", `${TRIANGLE}\nf(x) = x`);
    assert.equal(await page.inputValue("#term"), "triangle(4)");
  }));

test("a fix selects the result that it leaves open", () =>
  withPage(async (page) => {
    await paste(page, "definitions", "h(S(n), _) = n");
    await page.click("#definitions-problems >> text=Add the missing equations");
    await page.keyboard.type("7");
    assert.match(await saved(page, "#definitions-save"), /\nh\(.*\) = 7$/);
  }));

test("an option in a hint is said to be the command's", () =>
  withPage(async (page) => {
    await paste(page, "definitions", "use nat");
    await page.fill("#term", "pow(10, 100)");
    assert.match(await result(page, "#run"), /the command `prstv` with `--max-nodes`/);
  }));

test("a phone shows a lesson's picture at once", () =>
  withPage(async (page) => {
    await page.click("#explain");
    const lesson = page.frameLocator("#lesson iframe");
    await lesson.locator("body[data-level]").waitFor();
    const [stage, footer] = await Promise.all(["#stage", "footer"].map((part) => lesson.locator(part).boundingBox()));
    assert.ok(stage.y > 0 && stage.y + stage.height * 0.75 < Math.min(footer.y, 667), JSON.stringify({ stage, footer }));
  }, HOME, { viewport: { width: 375, height: 667 } }));

test("an arrow key opens the menu of examples, and only Enter chooses", () =>
  withPage(async (page) => {
    await paste(page, "definitions", TRIANGLE);
    await page.press("#examples", "ArrowDown");
    await page.keyboard.press("ArrowDown");
    assert.equal(await page.locator("#definitions .cm-line:has-text('triangle(0)')").count(), 1);
    await page.keyboard.press("Enter");
    await page.waitForSelector("#definitions .cm-line:has-text('add(x, S(y))')");
  }));

test("other definitions clear the task", () =>
  withPage(async (page) => {
    await choose(page, "#examples", "Write: addition");
    await page.setInputFiles("#file", { name: "mine.pr", mimeType: "text/plain", buffer: Buffer.from(TRIANGLE) });
    await page.waitForSelector("#definitions .cm-line:has-text('triangle(0)')");
    assert.equal(await page.inputValue("#task"), "");
  }));
