// The list of the labels, beside the figure.

import {element, hasWords, neighbour, select, state} from './model.js';

/** @import {Label} from './model.js' */

/** @type {Record<string, string>} */
const REGIONS = {box: 'Box', hide: 'Hidden region', crop: 'Crop', zoom: 'Zoom', panel: 'Panel'};

const list = element('labels');
/** What the items stand for. @type {Label[]} */
let listed = [];

/** @param {Label} label */
function item(label) {
  const {text, kind, pinned, number} = label.anchors[0];
  const name = label.isRegion ? REGIONS[kind ?? ''] : [number, text].filter(it => it !== undefined && it !== '').join(' · ');
  const made = Object.assign(document.createElement('li'), {role: 'option', textContent: name, onfocus: () => select(label)});
  const tags = [!label.isRegion && kind, label.anchors.length > 1 && `${label.anchors.length} leaders`, pinned && 'pinned'].filter(Boolean);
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
  element('rename').disabled = !state.selected || !hasWords(state.selected);
  [element('earlier').disabled, element('later').disabled] = [-1, 1].map(step => !state.selected || !neighbour(state.selected, step));
  element('release').disabled = !state.selected?.anchors[0].pinned;
  if (isNew && hadFocus) (listed.length ? focusSelected : () => element('add-label').focus())();
}
