// The small form in which a label is typed, and in which the keyboard says where a new one belongs.

import {clearGhost, ghostBox, ghostPoint, onScreen, outline} from './handles.js';
import {focusSelected} from './list.js';
import {centre, element, hasWords, state} from './model.js';
import {edit, namedParts, rename, tell} from './server.js';

/**
 * @import {Box, Cells, Label, Point} from './model.js'
 * @import {Part} from './server.js'
 * @typedef {{title: string, kind?: string, target?: string}} Choice What a new label may name.
 */

const NUMBERS = ['x', 'y', 'width', 'height'];
/** Each is a column, and the id of its field. */
const TRAITS = ['label-detail', 'label-style', 'label-number', 'label-end'];
/** The kinds that are only a rectangle. */
const WORDLESS = new Set(['hide', 'crop', 'zoom']);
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
/** @type {Cells} */
let firstTraits = {};
/** That of the label that was added last, so that a run of steps goes on. */
let lastStyle = '';

export const isOpen = () => !form.hidden;
export const hasChanged = () => text.value !== first || Object.keys(traitsUnlike(firstTraits)).length > 0;

/** @param {Cells} known @returns {Cells} */
function traitsUnlike(known) {
  const all = TRAITS.map(name => [name, element(name).value]);
  return Object.fromEntries(all.filter(([column, value]) => value !== (known[column] ?? '')));
}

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

/** @param {Box} beside @param {{text: string, traits: Cells}} values @param {() => Promise<boolean>} action */
function open([x, y, , height], {text: value, traits}, action) {
  [opener, save, text.value, form.hidden] = [isOpen() ? opener : document.activeElement, action, value, false];
  for (const name of TRAITS) {
    const [field, own] = [element(name), traits[name] ?? ''];
    field.value = field instanceof HTMLSelectElement ? own.toLowerCase() : own;
  }
  [first, firstTraits] = [value, traitsUnlike({})];
  showWords(true);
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
const isWordless = () => WORDLESS.has(chosen().kind ?? '');
const hasSize = () => ['box', 'brace'].includes(chosen().kind ?? '') || isWordless();
const numbers = () => /** @type {Box} */ (NUMBERS.map(id => Number(element(id).value)));

/** @param {boolean} shows */
function showWords(shows) {
  text.disabled = !shows;
  element('traits').hidden = !shows;
}

function showChoice() {
  showWords(!isWordless());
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
  if (isWordless()) return edit({do: 'add', text: '', kind: chosen().kind, ...place});
  lastStyle = element('label-style').value;
  return edit({do: 'add', text: text.value, kind: chosen().kind, traits: traitsUnlike({}), ...place});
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
  open(box, {text: '', traits: {'label-style': lastStyle}}, add);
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
  const regions = [{title: 'Hide', kind: 'hide'}, {title: 'Crop', kind: 'crop'}, {title: 'Zoom', kind: 'zoom'}];
  openNew(box, [...(isThin ? offered.toReversed() : offered), ...regions.filter(it => it.kind !== 'hide' || state.isImage)]);
}

export async function addByKeyboard() {
  const free = (await namedParts()).filter(part => !isLabelled(part.target));
  const parts = free.map(({label, target}) => ({title: label, target}));
  openNew([...centre(state.canvas), 0, 0], [{title: 'A point'}, {title: 'An area', kind: 'area'}, ...parts]);
}

/** @param {Label} label */
export function openRename(label) {
  if (!hasWords(label)) return;
  choices = [];
  const traits = Object.assign({}, ...label.anchors.map(it => it.origin.traits).toReversed());
  open(label.box, {text: label.anchors[0].origin.text, traits}, () => rename(label, text.value, traitsUnlike(firstTraits)));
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
  if (event.key === 'Enter' && !event.shiftKey && !event.isComposing && !(event.target instanceof HTMLButtonElement)) {
    event.preventDefault();
    element('save').click();
  }
};
element('where').oninput = showChoice;
element('cancel').onclick = close;
