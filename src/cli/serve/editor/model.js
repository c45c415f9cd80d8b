// What the editor knows: the figure that is shown, its labels, and which one is selected.

/**
 * @typedef {[number, number]} Point
 * @typedef {[number, number, number, number]} Box x, y, width and height, in the figure's user units.
 * @typedef {{name: string, version: number, canStep: [boolean, boolean]}} Figure
 * @typedef {Record<string, string | undefined>} Cells By their columns.
 * @typedef {{row: ?Cells, text: string, traits: Cells, rect: ?Box}} Origin Sent back with an edit, to say what it is of.
 * @typedef {{anchor: string, text: string, point: Point, box: Box, leader: ?Point[], pinned?: boolean, kind?: string, highlight?: Box, number?: string | number}} Entry
 * @typedef {{kind: string, origin: Origin & {rect: Box}}} Region
 * @typedef {{canvas: Box, labels: Entry[], origins: Origin[], regions: Region[], legend: Record<string, Box>, isImage: boolean}} Layout
 * @typedef {Entry & {origin: Origin}} Anchor
 * @typedef {{id: string, box: Box, anchors: Anchor[], inLegend?: Box, isRegion?: boolean}} Label Joined anchors have one. A region is a rectangle with no words.
 */

export const state = {
  /** @type {Figure} */
  figure: {name: '', version: 0, canStep: [false, false]},
  /** @type {Box} */
  canvas: [0, 0, 1, 1],
  isImage: false,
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

/** @param {Region} region @param {number} index @returns {Label} */
function asLabel({kind, origin}, index) {
  const [id, box] = [`${kind} ${index}`, origin.rect];
  const anchor = {anchor: id, text: '', point: centre(box), box, leader: null, kind, highlight: box, origin};
  return {id, box, anchors: [anchor], isRegion: true};
}

/** The label that many places on in the order of the rows. @param {Label} label @param {number} step @returns {Label | undefined} */
export function neighbour(label, step) {
  const isPeer = (/** @type {Label} */ it) => !it.isRegion && isBadge(it) === isBadge(label);
  const peers = state.labels.filter(isPeer);
  return label.isRegion ? undefined : peers[peers.indexOf(label) + step];
}

/** @param {Label} label */
const isBadge = label => label.anchors[0].number !== undefined;

/** @param {Figure} figure @param {Layout} layout */
export function show(figure, {canvas, labels, origins, regions, legend, isImage}) {
  /** @type {Map<string, Label>} */
  const byBox = new Map();
  labels.forEach((entry, index) => {
    const label = byBox.get(String(entry.box)) ?? {id: entry.anchor, box: entry.box, anchors: [], inLegend: legend[entry.anchor]};
    label.anchors.push({...entry, origin: origins[index]});
    byBox.set(String(entry.box), label);
  });
  const [all, was] = [[...byBox.values(), ...regions.map(asLabel)], figure.name === state.figure.name ? state.selected : null];
  // An id that comes from the text changes with it. Then the label in the same place of the list is the same one.
  const place = was ? Math.min(state.labels.indexOf(was), all.length - 1) : -1;
  Object.assign(state, {figure, canvas, isImage, labels: all});
  select(all.find(label => label.id === was?.id) ?? all[place] ?? null);
}

/** @param {Box} box @returns {Point} */
export const centre = ([x, y, width, height]) => [x + width / 2, y + height / 2];

/** @param {Point} point @param {Point} shift @returns {Point} */
export const shifted = (point, shift) => [point[0] + shift[0], point[1] + shift[1]];

/**
 * A rectangle with one corner moved: 0 is the top left one, 1 the top right, 2 the bottom left and 3 the bottom right.
 * @param {Box} box @param {number} corner @param {Point} shift @returns {Box}
 */
export const resized = (box, corner, shift) => between(cornerOf(box, 3 - corner), shifted(cornerOf(box, corner), shift));

/** @param {Box} box @param {number} corner @returns {Point} */
export const cornerOf = ([x, y, width, height], corner) => [x + (corner % 2) * width, y + Math.floor(corner / 2) * height];

/** @param {Point} a @param {Point} b @returns {Box} */
export const between = (a, b) => [Math.min(a[0], b[0]), Math.min(a[1], b[1]), Math.abs(a[0] - b[0]), Math.abs(a[1] - b[1])];

/** @param {string} id */
export const element = id => /** @type {HTMLInputElement} */ (document.getElementById(id));

/** Whether it has a text, or may be given one. @param {Label} label */
export const hasWords = label => !label.isRegion || label.anchors[0].kind === 'box';
