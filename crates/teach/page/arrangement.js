// Places for the boxes of a diagram, so that none covers another: numbers, words and lists in rows,
// and trees upright.

/**
 * `below` has the arguments that are drawn too, in order. `x` and `y` are its top left corner.
 * @typedef {{node: number, width: number, height: number, isLinear: boolean, below: Cell[],
 *   x: number, y: number}} Cell
 */

const GAP = { across: 26, row: 8, level: 26, family: 34 };

/** @param {Cell[]} cells */
export function extent(cells) {
  const [width, height] = [cells.map((c) => c.x + c.width), cells.map((c) => c.y + c.height)];
  return { width: Math.max(0, ...width), height: Math.max(0, ...height) };
}

/**
 * The sets of cells that lines join.
 * @param {Cell[]} cells
 */
function families(cells) {
  /** @type {Cell[][]} */
  const found = [];
  const left = new Set(cells);
  for (const first of left) {
    const family = new Set([first]);
    for (const cell of family) {
      left.delete(cell);
      for (const other of [...cell.below, ...cells.filter(({ below }) => below.includes(cell))]) family.add(other);
    }
    found.push(cells.filter((cell) => family.has(cell)));
  }
  return found;
}

/**
 * Each cell stands to the right of its argument. Where two have the same one, a new row begins.
 * @param {Cell[]} cells
 */
function placeInRows(cells) {
  /** @type {Map<Cell, {column: number, row: number}>} */
  const places = new Map();
  let row = 0;
  /** @type {(cell: Cell, column: number) => void} */
  const visit = (cell, column) => {
    places.set(cell, { column, row });
    const above = cells.filter(({ below }) => below[0] === cell);
    above.forEach((next) => visit(next, column + 1));
    if (above.length === 0) row++;
  };
  cells.filter(({ below }) => below.length === 0).forEach((cell) => visit(cell, 0));
  /** @type {number[][]} */
  const [widths, heights] = [[], []];
  for (const [cell, { column, row }] of places) {
    widths[column] = Math.max(widths[column] ?? 0, cell.width);
    heights[row] = Math.max(heights[row] ?? 0, cell.height);
  }
  /** @type {(sizes: number[], end: number, gap: number) => number} */
  const before = (sizes, end, gap) => sizes.slice(0, end).reduce((sum, size) => sum + size + gap, 0);
  for (const [cell, { column, row }] of places) {
    cell.x = before(widths, column, GAP.across) + (widths[column] - cell.width) / 2;
    cell.y = before(heights, row, GAP.row) + heights[row] - cell.height;
  }
}

/**
 * Each cell stands below all that have it as an argument, on the side of its position.
 * @param {Cell[]} cells
 */
function placeUpright(cells) {
  let [left, top] = [cells, 0];
  while (left.length > 0) {
    const level = left.filter((cell) => !left.some(({ below }) => below.includes(cell)));
    left = left.filter((cell) => !level.includes(cell));
    /** @param {Cell} cell */
    const wish = (cell) => {
      const wishes = cells.flatMap(({ x, width, below }) =>
        below.flatMap((own, at) => (own === cell ? [x + width / 2 + (at - (below.length - 1) / 2) * (cell.width + GAP.across)] : [])),
      );
      return wishes.reduce((sum, x) => sum + x, 0) / Math.max(1, wishes.length);
    };
    const wishes = level.map((cell) => ({ cell, middle: wish(cell) })).sort((a, b) => a.middle - b.middle);
    const height = Math.max(...level.map((cell) => cell.height));
    let [free, pushed] = [-Infinity, 0];
    for (const { cell, middle } of wishes) {
      [cell.x, cell.y] = [Math.max(free, middle - cell.width / 2), top + height - cell.height];
      free = cell.x + cell.width + GAP.across * (top === 0 ? 3 : 1);
      pushed += cell.x + cell.width / 2 - middle;
    }
    level.forEach((cell) => (cell.x -= pushed / level.length));
    top += height + GAP.level + (left.length > 0 ? 4 * level.length : 0);
  }
  const least = Math.min(...cells.map(({ x }) => x));
  cells.forEach((cell) => (cell.x -= least));
}

/**
 * Sets the place of each cell. Families stand side by side while `width` has room for them.
 * @param {Cell[]} cells
 * @param {number} width
 */
export function arrange(cells, width) {
  let [left, top, bottom] = [0, 0, 0];
  for (const family of families(cells)) {
    (family.every(({ isLinear }) => isLinear) ? placeInRows : placeUpright)(family);
    const size = extent(family);
    if (left > 0 && left + size.width > width) [left, top] = [0, bottom + GAP.family / 2];
    family.forEach((cell) => ([cell.x, cell.y] = [cell.x + left, cell.y + top]));
    [left, bottom] = [left + size.width + GAP.family, Math.max(bottom, top + size.height)];
  }
}
