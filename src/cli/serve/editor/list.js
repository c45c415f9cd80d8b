// The list of the labels, beside the figure.

import {element, select, state} from './model.js';

/** @import {Label} from './model.js' */

const list = element('labels');
/** What the items stand for. @type {Label[]} */
let listed = [];

/** @param {Label} label */
function item(label) {
  const {text, kind, pinned} = label.anchors[0];
  const made = Object.assign(document.createElement('li'), {role: 'option', textContent: text, onfocus: () => select(label)});
  const tags = [kind, label.anchors.length > 1 && `${label.anchors.length} leaders`, pinned && 'pinned'].filter(Boolean);
  made.append(...tags.map(tag => Object.assign(document.createElement('small'), {textContent: tag})));
  return made;
}

export function focusSelected() {
  const selected = list.querySelector('[aria-selected=true]');
  if (selected instanceof HTMLElement) selected.focus();
}

export function drawList() {
  const [isNew, hadFocus] = [listed !== state.labels, list.contains(document.activeElement)];
  listed = state.labels;
  if (isNew) list.replaceChildren(...listed.map(item));
  listed.forEach((label, at) => {
    list.children[at].setAttribute('aria-selected', String(label === state.selected));
    list.children[at].setAttribute('tabindex', label === (state.selected ?? listed[0]) ? '0' : '-1');
  });
  element('empty').hidden = listed.length > 0;
  element('actions').hidden = element('keys').hidden = !state.selected;
  element('release').disabled = !state.selected?.anchors[0].pinned;
  if (isNew && hadFocus) (listed.length ? focusSelected : () => element('add-label').focus())();
}
