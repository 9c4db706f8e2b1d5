// Serves the built playground from a subpath, and opens it in headless Chromium.

import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, extname, join } from "node:path";
import { chromium } from "playwright-core";

const SUBPATH = "/~lecturer/course/";
/** @type {Record<string, string>} */
const TYPES = { ".html": "text/html", ".css": "text/css", ".js": "text/javascript" };

const folder = process.env.SITE ?? "target/playground";
export const FILES = new Map(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name))]));

const server = createServer(({ url = "" }, response) => {
  const name = url === SUBPATH ? "index.html" : url.slice(SUBPATH.length);
  const body = url.startsWith(SUBPATH) ? FILES.get(name) : undefined;
  response.writeHead(body ? 200 : 404, { "Content-Type": TYPES[extname(name)] ?? "application/octet-stream" });
  response.end(body);
});
await new Promise((resolve) => server.listen(0, "127.0.0.1", () => resolve(null)));
const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
export const HOME = `http://127.0.0.1:${port}${SUBPATH}`;

const candidates = (process.env.PATH ?? "").split(delimiter).map((bin) => join(bin, "chromium"));
const executablePath = process.env.CHROMIUM ?? candidates.find(existsSync);
assert.ok(executablePath, "install chromium, or set CHROMIUM to a browser's path");
const browser = await chromium.launch({ executablePath, args: ["--disable-gpu"] });

export async function shutDown() {
  await browser.close();
  server.close();
  server.closeAllConnections();
}

/**
 * Waits until every pane has caught up with the text.
 * @param {import("playwright-core").Page} page
 */
export async function settled(page) {
  await page.waitForSelector("body:not([aria-busy]) #definitions .cm-editor");
}

/**
 * Has `use` work on a fresh page. Any message on the console, dialog, or request for something outside
 * the folder fails.
 * @param {(page: import("playwright-core").Page) => Promise<void>} use
 * @param {string} address
 * @param {import("playwright-core").BrowserContextOptions} options
 */
export async function withPage(use, address = HOME, options = {}) {
  const context = await browser.newContext({ viewport: { width: 1366, height: 768 }, ...options });
  const page = await context.newPage();
  page.setDefaultTimeout(20_000);
  /** @type {string[]} */
  const complaints = [];
  page.on("console", (message) => complaints.push(message.text()));
  page.on("pageerror", (error) => complaints.push(error.message));
  page.on("dialog", (dialog) => (complaints.push(dialog.message()), dialog.dismiss()));
  context.on("request", (request) => {
    if (!request.url().startsWith(HOME) && !request.url().startsWith("blob:")) complaints.push(request.url());
  });
  try {
    await page.goto(address);
    await settled(page);
    await use(page);
    assert.deepEqual(complaints, []);
  } finally {
    await context.close();
  }
}

/**
 * Replaces all of an editor's text, as a paste does.
 * @param {import("playwright-core").Page} page
 * @param {"definitions" | "program"} pane
 * @param {string} text
 */
export async function paste(page, pane, text) {
  await page.focus(`#${pane} .cm-content`);
  await page.keyboard.press("Control+a");
  await page.evaluate((text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    document.activeElement?.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
  }, text);
  await settled(page);
}
