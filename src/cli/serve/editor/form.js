// The small form in which a label is typed, and in which the keyboard says where a new one belongs.

import {clearGhost, ghostBox, ghostPoint, onScreen, outline} from './handles.js';
import {focusSelected} from './list.js';
import {centre, element, state} from './model.js';
import {edit, namedParts, rename, tell} from './server.js';

/**
 * @import {Box, Label, Point} from './model.js'
 * @import {Part} from './server.js'
 * @typedef {{title: string, kind?: string, target?: string}} Choice What a new label may name.
 */

const NUMBERS = ['x', 'y', 'width', 'height'];
/** From what is labelled to the form, and from the form to the window's edge, in pixels. */
const GAP = 14;

const [form, text, kind] = ['form', 'text', 'kind'].map(element);
/** @type {Choice[]} */
let choices = [];
/** @type {() => Promise<boolean>} */
let save = async () => false;
/** @type {?Element} */
let opener = null;
/** The text that it opened with. */
let first = '';

export const isOpen = () => !form.hidden;
export const hasChanged = () => text.value !== first;

/** @param {Event} stray */
export function insist(stray) {
  stray.preventDefault();
  tell('Save this label with Enter, or cancel it with Esc.');
  text.focus();
}

export function close() {
  form.hidden = true;
  tell('');
  clearGhost();
  outline('');
  if (opener instanceof HTMLButtonElement) opener.focus();
  else focusSelected();
}

/** @param {Box} beside @param {string} value @param {() => Promise<boolean>} action */
function open([x, y, , height], value, action) {
  [opener, save, text.value, form.hidden] = [isOpen() ? opener : document.activeElement, action, value, false];
  first = value;
  element('where').hidden = choices.length === 0;
  const [[left, top], [, bottom]] = [onScreen([x, y]), onScreen([x, y + height])];
  const fitsBelow = bottom + form.offsetHeight + 2 * GAP < innerHeight;
  form.style.left = `${Math.max(GAP, Math.min(left, innerWidth - form.offsetWidth - GAP))}px`;
  form.style.top = `${Math.max(GAP, fitsBelow ? bottom + GAP : top - form.offsetHeight - GAP)}px`;
  tell('');
  text.focus();
  text.select();
}

const chosen = () => choices[Number(kind.value)];
const hasSize = () => ['box', 'brace'].includes(chosen().kind ?? '');
const numbers = () => /** @type {Box} */ (NUMBERS.map(id => Number(element(id).value)));

function showChoice() {
  const shown = chosen().target ? 0 : hasSize() ? 4 : 2;
  NUMBERS.forEach((id, at) => { /** @type {HTMLElement} */ (element(id).parentElement).hidden = at >= shown; });
  const box = numbers();
  if (hasSize()) ghostBox(box);
  else if (chosen().target) clearGhost();
  else ghostPoint([box[0], box[1]]);
}

function add() {
  const [x, y, width, height] = numbers();
  const place = chosen().target ? {target: chosen().target} : {point: [x, y], size: hasSize() ? [width, height] : null};
  return edit({do: 'add', text: text.value, kind: chosen().kind, ...place});
}

/** @param {Choice[]} offered */
function offer(offered) {
  choices = offered;
  kind.replaceChildren(...choices.map((choice, at) => new Option(choice.title, String(at))));
  showChoice();
}

/** @param {Box} box @param {Choice[]} offered */
function openNew(box, offered) {
  const decimals = Math.max(0, Math.ceil(3 - Math.log10(state.canvas[2])));
  NUMBERS.forEach((id, at) => { element(id).value = String(Number(box[at].toFixed(decimals))); });
  offer(offered);
  open(box, '', add);
}

/** @param {string} target */
const isLabelled = target =>
  state.labels.some(label => label.anchors.some(it => it.anchor === target || it.origin.row?.target === target));

/**
 * The form opens at once, so that no key is lost while the part is looked up.
 * @param {Point} point @param {Promise<?Part>} lookup
 */
export async function addAt([x, y], lookup) {
  /** @type {Choice[]} */
  const offered = [{title: 'This point'}, {title: 'This area', kind: 'area'}];
  openNew([x, y, 0, 0], offered);
  save = () => lookup.then(add);
  const part = await lookup;
  if (!part || choices !== offered || !isOpen()) return;
  outline(part.outline);
  if (!part.target) offer([offered[1], offered[0]]);
  else if (!isLabelled(part.target)) offer([{title: 'This part', target: part.target}, ...offered]);
  if (chosen().target && !text.value) {
    first = text.value = part.label ?? '';
    text.select();
  }
}

/** @param {Box} box @param {boolean} isThin */
export function addAround(box, isThin) {
  const offered = [{title: 'Box', kind: 'box'}, {title: 'Brace', kind: 'brace'}];
  openNew(box, isThin ? offered.toReversed() : offered);
}

export async function addByKeyboard() {
  const free = (await namedParts()).filter(part => !isLabelled(part.target));
  const parts = free.map(({label, target}) => ({title: label, target}));
  openNew([...centre(state.canvas), 0, 0], [{title: 'A point'}, {title: 'An area', kind: 'area'}, ...parts]);
}

/** @param {Label} label */
export function openRename(label) {
  choices = [];
  open(label.box, label.anchors[0].origin.text, () => rename(label, text.value));
}

form.onsubmit = async event => {
  event.preventDefault();
  if (element('save').disabled) return;
  element('save').disabled = true;
  // After a refusal the form stays, with what was typed.
  if (await save()) close();
  element('save').disabled = false;
};
form.onkeydown = event => {
  if (event.key === 'Escape') close();
  if (event.key === 'Enter' && !event.shiftKey && !event.isComposing && (event.target === text || event.target === kind)) {
    event.preventDefault();
    element('save').click();
  }
};
element('where').oninput = showChoice;
element('cancel').onclick = close;
