// The editor of `--edit`. The page announces each picture that it shows; every change goes through the labels file.

import * as form from './form.js';
import './gestures.js';
import {drawGrips, markSelected} from './handles.js';
import './keys.js';
import {drawList} from './list.js';
import {centre, element, onChange, show, state} from './model.js';
import {edit, release, remove, reorder, tell} from './server.js';

document.body.classList.add('edit');
for (const part of document.querySelectorAll('.editing')) part.removeAttribute('hidden');
element('hint').textContent =
  'Click to add a label, and drag to draw a box, hide, crop or zoom. Drag a label to pin it, or a leader’s end or a box to move that. Double-click to edit.';

addEventListener('figure', event => {
  const {figure, layout} = /** @type {CustomEvent} */ (event).detail;
  show(figure, layout);
  drawGrips();
  element('applying').hidden = !state.labels.some(label => label.anchors[0].kind === 'hide');
  [element('undo').disabled, element('redo').disabled] = state.figure.canStep.map(can => !can);
});
onChange(drawList);
onChange(markSelected);
new ResizeObserver(drawGrips).observe(element('sheet'));

element('undo').onclick = () => edit('undo');
element('redo').onclick = () => edit('redo');
element('add-label').onclick = form.addByKeyboard;
element('add-box').onclick = () => form.addAround([...centre(state.canvas), state.canvas[2] / 8, state.canvas[3] / 8], false);
element('rename').onclick = () => state.selected && form.openRename(state.selected);
element('labels').ondblclick = () => state.selected && form.openRename(state.selected);
element('earlier').onclick = () => state.selected && reorder(state.selected, -1);
element('later').onclick = () => state.selected && reorder(state.selected, 1);
element('release').onclick = () => state.selected && release(state.selected);
element('remove').onclick = () => state.selected && remove(state.selected);

const confirmation = /** @type {HTMLDialogElement} */ (document.getElementById('confirm'));
element('apply-hides').onclick = () => {
  confirmation.returnValue = '';
  confirmation.showModal();
};
confirmation.onclose = async () => {
  if (confirmation.returnValue === 'paint' && await edit('apply-hides')) tell('The hides have been painted into the image file.');
};
