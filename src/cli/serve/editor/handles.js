// What is drawn over the picture: a grip for each label and each leader's end, an outline, and the ghost of a move.

import {centre, cornerOf, element, resized, shifted, state} from './model.js';

/** @import {Anchor, Box, Label, Point} from './model.js' */

/** In screen pixels. */
const END_RADIUS = 7;
const PIN_RADIUS = 4;
const LABEL_MARGIN = 3;
const CORNER_RADIUS = 5;

/** @type {WeakMap<EventTarget, {label: Label, anchor?: Anchor, corner?: number, isInLegend?: boolean}>} */
const grips = new WeakMap();

/** @param {?EventTarget} target */
export const gripOf = target => (target ? grips.get(target) : undefined);

/** User units to a screen pixel. */
export const unit = () => state.canvas[2] / (element('handles').getBoundingClientRect().width || 1);

/** @param {MouseEvent} event @returns {Point} */
export function pointOf({clientX, clientY}) {
  const {left, top} = element('handles').getBoundingClientRect();
  return [state.canvas[0] + (clientX - left) * unit(), state.canvas[1] + (clientY - top) * unit()];
}

/** @param {Point} point @returns {Point} */
export function onScreen([x, y]) {
  const {left, top} = element('handles').getBoundingClientRect();
  return [left + (x - state.canvas[0]) / unit(), top + (y - state.canvas[1]) / unit()];
}

/** @param {string} name @param {Record<string, string | number>} attributes */
function shape(name, attributes) {
  const made = document.createElementNS('http://www.w3.org/2000/svg', name);
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, String(value));
  return made;
}

/** @param {string} kind @param {Box} box @param {number} [margin] */
const rectangle = (kind, [x, y, width, height], margin = 0) =>
  shape('rect', {class: kind, x: x - margin, y: y - margin, width: width + 2 * margin, height: height + 2 * margin});

/** @param {string} kind @param {Point} point @param {number} radius */
const circle = (kind, [cx, cy], radius) => shape('circle', {class: kind, cx, cy, r: radius});

/** @param {Point} from @param {Box} box */
function lineTo(from, [x, y, width, height]) {
  const [x2, y2] = [Math.min(Math.max(from[0], x), x + width), Math.min(Math.max(from[1], y), y + height)];
  return shape('line', {x1: from[0], y1: from[1], x2, y2});
}

/** @param {Label} label @param {number} pixel */
function gripsFor(label, pixel) {
  const classes = [label === state.selected ? 'selected' : '', label.isRegion ? 'region' : ''];
  const group = shape('g', {class: classes.join(' '), 'data-text': label.anchors[0].text});
  const box = rectangle('label', label.box, LABEL_MARGIN * pixel);
  grips.set(box, {label});
  for (const anchor of label.anchors.filter(it => it.leader || it.highlight || !holds(label.box, it.point))) {
    const end = anchor.highlight ? rectangle('end', anchor.highlight) : circle('end', anchor.point, END_RADIUS * pixel);
    grips.set(end, {label, anchor});
    group.append(end);
  }
  if (!label.isRegion) group.append(box);
  if (label.inLegend) {
    const entry = rectangle('entry', label.inLegend);
    grips.set(entry, {label, isInLegend: true});
    group.append(entry);
  }
  group.append(...label.anchors.flatMap(anchor => cornersFor(label, anchor, pixel)));
  const corner = shifted([label.box[0], label.box[1]], [-LABEL_MARGIN * pixel, -LABEL_MARGIN * pixel]);
  if (label.anchors[0].pinned) group.append(circle('pin', corner, PIN_RADIUS * pixel));
  return group;
}

/** @param {Label} label @param {Anchor} anchor @param {number} pixel */
function cornersFor(label, anchor, pixel) {
  const {rect} = anchor.origin;
  // In an inset, a box is not where its row says.
  if (!rect || !anchor.highlight || !holds(anchor.highlight, centre(rect)) && anchor.kind !== 'brace') return [];
  return [0, 1, 2, 3].map(corner => {
    const made = circle('corner', cornerOf(rect, corner), CORNER_RADIUS * pixel);
    grips.set(made, {label, anchor, corner});
    return made;
  });
}

/** @param {Box} box @param {Point} point */
const holds = ([x, y, width, height], point) => point[0] >= x && point[0] <= x + width && point[1] >= y && point[1] <= y + height;

export function drawGrips() {
  element('handles').setAttribute('viewBox', state.canvas.join(' '));
  const pixel = unit();
  element('grips').replaceChildren(...state.labels.map(label => gripsFor(label, pixel)));
}

/** Without drawing anew, which would end a double click. */
export function markSelected() {
  state.labels.forEach((label, index) => element('grips').children[index]?.classList.toggle('selected', label === state.selected));
}

/** @param {string} path */
export const outline = path => element('outline').setAttribute('d', path);

export const clearGhost = () => element('ghost').replaceChildren();

/** @param {Box} box @param {Point} shift @returns {Box} */
const moved = ([x, y, width, height], shift) => [x + shift[0], y + shift[1], width, height];

/** @param {Label} label @param {Point} shift */
export function ghostLabel(label, shift) {
  const box = moved(label.box, shift);
  const [x, y] = centre(box);
  const textContent = String(label.anchors[0].number ?? label.anchors[0].text);
  const size = Math.min(box[3] / 1.3, 1.8 * box[2] / textContent.length);
  const text = Object.assign(shape('text', {x, y, 'font-size': size}), {textContent});
  element('ghost').replaceChildren(...label.anchors.map(anchor => lineTo(anchor.point, box)), rectangle('plate', box), text);
}

/** @param {Anchor} anchor @param {Point} shift @param {number} [corner] */
export function ghostEnd({box, point, highlight, leader, origin}, shift, corner) {
  if (origin.rect && corner !== undefined) return ghostBox(resized(origin.rect, corner, shift));
  if (highlight && !leader) return ghostBox(moved(highlight, shift));
  const end = highlight ? rectangle('', moved(highlight, shift)) : circle('plate', shifted(point, shift), PIN_RADIUS * unit());
  element('ghost').replaceChildren(lineTo(shifted(point, shift), box), end);
}

/** @param {Box} box */
export const ghostBox = box => element('ghost').replaceChildren(rectangle('', box));

/** @param {Point} point */
export const ghostPoint = point => element('ghost').replaceChildren(circle('plate', point, PIN_RADIUS * unit()));
