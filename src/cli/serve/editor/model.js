// What the editor knows: the figure that is shown, its labels, and which one is selected.

/**
 * @typedef {[number, number]} Point
 * @typedef {[number, number, number, number]} Box x, y, width and height, in the figure's user units.
 * @typedef {{name: string, version: number, canStep: [boolean, boolean]}} Figure
 * @typedef {{row: ?Record<string, string>, text: string}} Origin Sent back with an edit, to say what it is of.
 * @typedef {{anchor: string, text: string, point: Point, box: Box, leader: ?Point[], pinned?: boolean, kind?: string, highlight?: Box}} Entry
 * @typedef {{canvas: Box, labels: Entry[], origins: Origin[]}} Layout
 * @typedef {Entry & {origin: Origin}} Anchor
 * @typedef {{id: string, box: Box, anchors: Anchor[]}} Label Joined anchors have one.
 */

export const state = {
  /** @type {Figure} */
  figure: {name: '', version: 0, canStep: [false, false]},
  /** @type {Box} */
  canvas: [0, 0, 1, 1],
  /** @type {Label[]} */
  labels: [],
  /** @type {?Label} */
  selected: null,
};

/** @type {(() => void)[]} */
const listeners = [];

/** @param {() => void} listener */
export const onChange = listener => listeners.push(listener);

/** @param {?Label} label */
export function select(label) {
  state.selected = label;
  for (const listener of listeners) listener();
}

/** @param {Figure} figure @param {Layout} layout */
export function show(figure, {canvas, labels, origins}) {
  /** @type {Map<string, Label>} */
  const byBox = new Map();
  labels.forEach((entry, index) => {
    const label = byBox.get(String(entry.box)) ?? {id: entry.anchor, box: entry.box, anchors: []};
    label.anchors.push({...entry, origin: origins[index]});
    byBox.set(String(entry.box), label);
  });
  const [all, was] = [[...byBox.values()], figure.name === state.figure.name ? state.selected : null];
  // An id that comes from the text changes with it. Then the label in the same place of the list is the same one.
  const place = was ? Math.min(state.labels.indexOf(was), all.length - 1) : -1;
  Object.assign(state, {figure, canvas, labels: all});
  select(all.find(label => label.id === was?.id) ?? all[place] ?? null);
}

/** @param {Box} box @returns {Point} */
export const centre = ([x, y, width, height]) => [x + width / 2, y + height / 2];

/** @param {Point} point @param {Point} shift @returns {Point} */
export const shifted = (point, shift) => [point[0] + shift[0], point[1] + shift[1]];

/**
 * What moves with a leader's end: its point, or the corner of a box or a brace. One that follows a target has none.
 * @param {Anchor} anchor @returns {?Point}
 */
export function movablePoint({highlight, point, origin: {row}}) {
  if (!highlight) return point;
  return row?.x && row.y ? [Number(row.x.replace(',', '.')), Number(row.y.replace(',', '.'))] : null;
}

/** @param {string} id */
export const element = id => /** @type {HTMLInputElement} */ (document.getElementById(id));
