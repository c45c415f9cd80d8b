// Asks the server for parts and for edits, and says why one was refused.

import {centre, element, neighbour, resized, shifted, state} from './model.js';

/**
 * @import {Anchor, Box, Cells, Label, Point} from './model.js'
 * @typedef {{target: ?string, label: ?string, outline: string}} Part
 * @typedef {{target: string, label: string, box: Box}} NamedPart
 */

const token = new URLSearchParams(location.search).get('token') ?? '';

/** @param {string} text Empty to say nothing. @param {boolean} [isRefusal] */
export function tell(text, isRefusal = false) {
  Object.assign(element('notice'), {textContent: text, hidden: !text, className: isRefusal ? 'refusal' : ''});
}

/** @param {string} text */
const sentence = text => `${text[0].toUpperCase()}${text.slice(1)}${/[.?]$/.test(text) ? '' : '.'}`;

/** @param {object | 'undo' | 'redo' | 'apply-hides'} command @returns {Promise<boolean>} Whether it was done. */
export async function edit(command) {
  const body = JSON.stringify({name: state.figure.name, width: state.canvas[2], command});
  try {
    const response = await fetch('/edit', {method: 'POST', headers: {'X-Annotate-Token': token}, body});
    /** @type {{message: string, hint: ?string}[]} */
    const reasons = await response.json();
    // On the page, the lines of the labels file say nothing.
    const words = [reasons[0]?.message.replaceAll(/(?<=") \((line |[^()]*:)\d+\)/g, ''), reasons[0]?.hint];
    tell(words.flatMap(it => (it ? [sentence(it)] : [])).join(' '), true);
    return response.ok;
  } catch {
    tell('The change was not made. See that annotate is still running.', true);
    return false;
  }
}

/** @param {Label} label */
const origins = label => label.anchors.map(anchor => anchor.origin);

/** @param {Label} label @param {string} text @param {Cells} traits Those that change. */
export const rename = (label, text, traits) => edit({do: 'rename', label: origins(label), text, traits});

/** @param {Label} label @param {number} step -1 for earlier, and 1 for later. */
export function reorder(label, step) {
  const other = neighbour(label, step);
  return other !== undefined && edit({do: 'swap', labels: [label, other].map(it => it.anchors[0].origin)});
}

/** @param {Label} label */
export const remove = label => edit({do: 'delete', label: origins(label)});

/** @param {Label} label */
export const release = label => edit({do: 'release', label: origins(label)});

/** @param {Label} label @param {Point} shift */
export const moveLabel = (label, shift) => edit({do: 'pin', label: origins(label), point: shifted(centre(label.box), shift)});

/** Moves a leader's end or a rectangle, or one corner of that. @param {Anchor} anchor @param {Point} shift @param {number} [corner] */
export async function moveEnd({origin, highlight, kind, point}, shift, corner) {
  if (highlight && !origin.rect) {
    tell(`This ${kind} follows its part, and cannot be moved.`, true);
    return false;
  }
  if (origin.rect && corner !== undefined) {
    const [x, y, ...size] = resized(origin.rect, corner, shift);
    return edit({do: 'point', anchor: origin, point: [x, y], size});
  }
  return edit({do: 'point', anchor: origin, point: shifted(origin.rect ? [origin.rect[0], origin.rect[1]] : point, shift)});
}

/** @param {string} path @param {Record<string, number>} [numbers] */
async function ask(path, numbers = {}) {
  const query = Object.entries({name: state.figure.name, ...numbers}).map(([key, value]) => `${key}=${encodeURIComponent(value)}`);
  return fetch(`${path}?${query.join('&')}`).then(response => response.json()).catch(() => null);
}

/** @param {Point} point @param {number} reach @returns {Promise<?Part>} */
export const partAt = ([x, y], reach) => ask('/part', {x, y, reach});

/** @returns {Promise<NamedPart[]>} */
export const namedParts = async () => await ask('/parts') ?? [];
