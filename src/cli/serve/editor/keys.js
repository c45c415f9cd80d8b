// The keyboard. A move is made with the arrows, and takes effect on Enter.

import * as form from './form.js';
import {cancel} from './gestures.js';
import {clearGhost, ghostEnd, ghostLabel, unit} from './handles.js';
import {focusSelected} from './list.js';
import {select, shifted, state} from './model.js';
import {edit, moveEnd, moveLabel, release, remove, reorder, tell} from './server.js';

/**
 * @import {Anchor, Label, Point} from './model.js'
 * @typedef {{label: Label, anchor: ?Anchor, shift: Point, corner?: number}} Move
 */

/** In screen pixels, without Shift and with it. */
const STEPS = [4, 32];
/** @type {Record<string, Point | undefined>} */
const ARROWS = {ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1]};

/** @type {?Move} */
let move = null;

/** @param {?Move} next */
function setMove(next) {
  move = next;
  if (!move) return clearGhost();
  if (move.anchor) ghostEnd(move.anchor, move.shift, move.corner);
  else ghostLabel(move.label, move.shift);
  const more = move.anchor && move.label.anchors.length > 1 ? ' E takes the next leader.' : '';
  tell(`The arrows ${move.corner ? 'resize' : 'move'} it, and further with Shift. Enter sets it down, and Esc cancels.${more}`);
}

/** @param {Label} label */
function moveNextEnd(label) {
  const next = move?.anchor ? move.label.anchors.indexOf(move.anchor) + 1 : 0;
  setMove({label, anchor: label.anchors[next % label.anchors.length], shift: [0, 0]});
}

/** @param {Move} ended */
async function setDown({label, anchor, shift, corner}) {
  // After a refusal the move goes on, from where it is.
  if (await (anchor ? moveEnd(anchor, shift, corner) : moveLabel(label, shift))) setMove(null);
}

function escape() {
  if (!cancel() && !move) select(null);
  setMove(null);
  tell('');
}

/** @param {number} step */
function selectBy(step) {
  const at = state.selected ? state.labels.indexOf(state.selected) + step : 0;
  select(state.labels[Math.max(0, Math.min(at, state.labels.length - 1))] ?? null);
  focusSelected();
}

/** @param {KeyboardEvent} event @param {Move} current @returns {(() => unknown) | undefined} */
function whileMoving({key, shiftKey}, current) {
  const [arrow, step] = [ARROWS[key], STEPS[Number(shiftKey)] * unit()];
  if (arrow) return () => setMove({...current, shift: shifted(current.shift, [arrow[0] * step, arrow[1] * step])});
  return {Enter: () => setDown(current), e: () => moveNextEnd(current.label)}[key];
}

/** @param {KeyboardEvent} event @returns {(() => unknown) | undefined} */
function actionOf(event) {
  const [key, label] = [event.key.toLowerCase(), state.selected];
  if (event.ctrlKey || event.metaKey) {
    return {z: () => edit(event.shiftKey ? 'redo' : 'undo'), y: () => edit('redo')}[key];
  }
  if (key === 'escape') return escape;
  if (move) return whileMoving(event, move);
  if (!label || event.target instanceof HTMLInputElement) return undefined;
  if (event.altKey) return {arrowup: () => reorder(label, -1), arrowdown: () => reorder(label, 1)}[key];
  if (key === 'enter' && event.target instanceof Element && event.target.closest('button, a')) return undefined;
  return {
    arrowup: () => selectBy(-1),
    arrowdown: () => selectBy(1),
    home: () => selectBy(-Infinity),
    end: () => selectBy(Infinity),
    enter: () => form.openRename(label),
    f2: () => form.openRename(label),
    delete: () => remove(label),
    backspace: () => remove(label),
    m: () => setMove({label, anchor: label.isRegion ? label.anchors[0] : null, shift: [0, 0]}),
    s: () => label.anchors[0].origin.rect && setMove({label, anchor: label.anchors[0], shift: [0, 0], corner: 3}),
    e: () => moveNextEnd(label),
    r: () => label.anchors[0].pinned && release(label),
  }[key];
}

addEventListener('keydown', event => {
  const isInForm = event.target instanceof Element && event.target.closest('form, dialog');
  const action = isInForm || form.isOpen() ? undefined : actionOf(event);
  if (!action) return;
  event.preventDefault();
  action();
});

addEventListener('pointerdown', () => move && escape(), {capture: true});
