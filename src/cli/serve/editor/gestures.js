// The pointer: a click adds a label, a drag over the figure draws a box, and a drag of a grip moves it.

import * as form from './form.js';
import * as handles from './handles.js';
import {focusSelected} from './list.js';
import {between, element, select} from './model.js';
import {moveEnd, moveLabel, partAt} from './server.js';

/**
 * @import {Point} from './model.js'
 * @typedef {{from: Point, grip: ReturnType<typeof handles.gripOf>, isDrag: boolean}} Press
 */

/** In screen pixels: how far a click may slip, how near a thin line counts as on it, and how thin a brace's drag is. */
const SLIP = 4;
const REACH = 3;
const THIN = 10;

const surface = element('handles');
/** @type {?Press} */
let press = null;
/** Where the pointer is, while that waits to be looked up. @type {?Point} */
let hovered = null;
let isAsking = false;

/** @param {?Point} point */
async function hover(point) {
  hovered = point;
  if (!point) handles.outline('');
  if (!point || isAsking) return;
  isAsking = true;
  const part = await partAt(point, REACH * handles.unit());
  isAsking = false;
  if (form.isOpen()) return;
  if (hovered) handles.outline(part?.outline ?? '');
  if (hovered !== point) await hover(hovered);
}

/** @param {Press} drag @param {Point} to */
async function drop({from, grip}, to) {
  if (!grip) {
    const box = between(from, to);
    return form.addAround(box, Math.min(box[2], box[3]) < THIN * handles.unit());
  }
  /** @type {Point} */
  const shift = [to[0] - from[0], to[1] - from[1]];
  await (grip.anchor ? moveEnd(grip.anchor, shift, grip.corner) : moveLabel(grip.label, shift));
  if (!press && !form.isOpen()) handles.clearGhost();
}

/** Whether a drag was under way. */
export function cancel() {
  const wasDrag = press?.isDrag ?? false;
  press = null;
  handles.clearGhost();
  return wasDrag;
}

surface.onpointerdown = event => {
  if (event.button !== 0) return;
  // What has been typed is not thrown away by a stray click.
  if (form.isOpen() && form.hasChanged()) return form.insist(event);
  if (form.isOpen()) form.close();
  press = {from: handles.pointOf(event), grip: handles.gripOf(event.target), isDrag: false};
  select(press.grip?.label ?? null);
};

addEventListener('pointermove', event => {
  const to = handles.pointOf(event);
  if (!press) {
    if (!form.isOpen()) hover(event.target === surface ? to : null);
    return;
  }
  /** @type {Point} */
  const shift = [to[0] - press.from[0], to[1] - press.from[1]];
  press.isDrag ||= !press.grip?.isInLegend && Math.hypot(...shift) > SLIP * handles.unit();
  if (!press.isDrag) return;
  hover(null);
  if (press.grip?.anchor) handles.ghostEnd(press.grip.anchor, shift, press.grip.corner);
  else if (press.grip) handles.ghostLabel(press.grip.label, shift);
  else handles.ghostBox(between(press.from, to));
});

addEventListener('pointerup', async event => {
  const ended = press;
  press = null;
  if (ended?.grip) focusSelected();
  if (ended?.isDrag) await drop(ended, handles.pointOf(event));
  else if (ended && !ended.grip) await form.addAt(ended.from, partAt(ended.from, REACH * handles.unit()));
});

addEventListener('pointercancel', cancel);

surface.ondblclick = event => {
  const grip = handles.gripOf(event.target);
  if (grip) form.openRename(grip.label);
};
