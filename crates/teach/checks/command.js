// Runs `prstv` and other programs in a folder that is removed at the end.

import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const folder = mkdtempSync(join(tmpdir(), "prstv-"));
process.on("exit", () => rmSync(folder, { recursive: true }));

export const DOUBLE = fileURLToPath(new URL("double.stv", import.meta.url));
export const HOSTILE = fileURLToPath(new URL("hostile.pr", import.meta.url));
export const HOSTILE_FUNCTION = "<img src=x onerror=alert(1)>";
export const HOSTILE_TERM = `\`${HOSTILE_FUNCTION}\`(\`\\input\`(\`"]\`(\`</script>\`, \`</script>\`)))`;

/**
 * Gives the standard output, and throws unless the program succeeds.
 * @param {string} program
 * @param {string[]} words
 */
export function run(program, ...words) {
  return execFileSync(program, words, { cwd: folder, encoding: "utf8", stdio: "pipe", maxBuffer: 1 << 28 });
}

/** @param {string[]} words */
export function prstv(...words) {
  return run(process.env.PRSTV ?? "prstv", ...words);
}
