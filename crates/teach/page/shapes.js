// What the whole picture and the diagram of a step are both drawn with.

import { find, html, svg } from "./dom.js";

/** @typedef {import("./recording.js").Point} Point */

/**
 * The width of a text in a fixed-width font, in characters. From the CJK radicals on, nearly every
 * character is twice as wide.
 * @param {string} text
 */
export function columns(text) {
  return [...text].reduce((sum, letter) => sum + (letter >= "\u2e80" ? 2 : 1), 0);
}

/** How many pixels a unit of a drawing has at least. A projector gets larger type, and so more. */
export function unit() {
  return Math.max(1, parseFloat(getComputedStyle(document.documentElement).fontSize) / 14);
}

/**
 * A box with a text in its middle.
 * @param {Point} at
 * @param {string} text
 * @param {{width: number, height: number, rx: number}} size
 */
export function boxed({ x, y }, text, size) {
  const corner = { x: x - size.width / 2, y: y - size.height / 2 };
  return [svg("rect", { ...corner, ...size }), svg("text", { x, y, dy: "0.35em" }, text)];
}

/** @param {import("./recording.js").Stroke} stroke */
export function curve([from, control, to]) {
  return svg("path", { d: `M${from.x} ${from.y}Q${control.x} ${control.y} ${to.x} ${to.y}` });
}

/** @param {import("./recording.js").Stroke} stroke */
export function arrowHead([, control, to]) {
  const degrees = (Math.atan2(to.y - control.y, to.x - control.x) * 180) / Math.PI;
  const transform = `translate(${to.x} ${to.y}) rotate(${degrees.toFixed(1)})`;
  return svg("path", { class: "head", d: "M1 0L-7 -3.5V3.5z", transform });
}

/**
 * Downloads a drawing as a file that needs no style sheet.
 * @param {SVGSVGElement} drawing
 * @param {string} name
 */
export function saveDrawing(drawing, name) {
  const copy = /** @type {SVGSVGElement} */ (drawing.cloneNode(true));
  const originals = drawing.querySelectorAll("*");
  const properties = ["fill", "stroke", "stroke-width", "stroke-dasharray", "opacity", "font-family", "font-size", "text-anchor"];
  copy.querySelectorAll("*").forEach((part, at) => {
    const style = getComputedStyle(originals[at]);
    for (const property of properties) part.setAttribute(property, style.getPropertyValue(property));
  });
  copy.style.background = getComputedStyle(find("#structure", HTMLElement)).backgroundColor;
  const href = `data:image/svg+xml,${encodeURIComponent(new XMLSerializer().serializeToString(copy))}`;
  html("a", { href, download: name }).click();
}
