// Moves the names in the whole picture off each other. The recording's routes avoid most clashes,
// but cannot know which helpers the reader has chosen to see.

/** @typedef {import("./camera.js").Area} Area */

/** With more than this in view, the reader has zoomed out too far to read them. */
const MOST_LABELS = 400;
/** Where a label may go, nearest first. */
const SHIFTS = [0, 8, -8, 16, -16, 26, -26, 38, -38]
  .flatMap((x, _, all) => all.map((y) => ({ x: x * 1.5, y })))
  .sort((a, b) => Math.hypot(a.x, a.y) - Math.hypot(b.x, b.y));

/**
 * @param {Element} group
 * @returns {Area}
 */
function frameOf(group) {
  const frame = group.firstElementChild;
  const [left, top, width, height] = ["x", "y", "width", "height"].map((name) => Number(frame?.getAttribute(name)));
  return { left, top, right: left + width, bottom: top + height };
}

/**
 * Each label takes the nearest free place within the view. One that finds none is not shown.
 * @param {Element[]} fixed
 * @param {Element[]} labels The most important first.
 * @param {Area} view
 */
export function declutter(fixed, labels, view) {
  if (fixed.length + labels.length > MOST_LABELS) return;
  const taken = fixed.map(frameOf);
  /** @param {Area} area */
  const isFree = ({ left, top, right, bottom }) =>
    left >= view.left && right <= view.right && top >= view.top && bottom <= view.bottom &&
    taken.every((other) => left >= other.right || right <= other.left || top >= other.bottom || bottom <= other.top);
  for (const label of labels) {
    const { left, top, right, bottom } = frameOf(label);
    /** @param {{x: number, y: number}} shift */
    const moved = ({ x, y }) => ({ left: left + x, top: top + y, right: right + x, bottom: bottom + y });
    const shift = SHIFTS.find((shift) => isFree(moved(shift)));
    if (!shift) {
      label.setAttribute("visibility", "hidden");
      continue;
    }
    taken.push(moved(shift));
    if (shift !== SHIFTS[0]) label.setAttribute("transform", `translate(${shift.x} ${shift.y})`);
  }
}
