// @ts-check
/**
 * @typedef {{name: string, version: ?number, summary: ?string, failed: boolean, messages: string}} Figure
 * @typedef {{positions: string[], text: string}} Reason
 * @typedef {{text: string, place: string, callout?: boolean, box: number[], reasons?: Reason[], chain?: string[], advice?: string}} Label
 * @typedef {{canvas: number[], labels: Label[]}} Layout
 */

const ZOOM_STEP = 1.25;
const RETRY_MS = 500;

/** @param {string} id */
const element = id => /** @type {HTMLInputElement} */ (document.getElementById(id));
const [stage, picture, tip] = ['stage', 'figure', 'tip'].map(element);

/** @type {Figure[]} */
let figures = [];
/** @type {?Layout} */
let layout = null;
/** Screen pixels per user unit; null fits the figure to the window. @type {?number} */
let zoom = null;
let shownUrl = '';

/** @returns {Figure | undefined} */
const current = () => figures.find(figure => `#${encodeURIComponent(figure.name)}` === location.hash) ?? figures[0];

/** @param {Figure} figure */
const query = figure => `name=${encodeURIComponent(figure.name)}&version=${figure.version}`;

/** @param {Layout} shown @returns {number} */
function scale({canvas}) {
  const padding = 2 * parseFloat(getComputedStyle(stage).paddingTop) + 4;
  return zoom ?? Math.min((stage.offsetWidth - padding) / canvas[2], (stage.offsetHeight - padding) / canvas[3]);
}

function resize() {
  if (!layout) return;
  picture.style.width = `${scale(layout) * layout.canvas[2]}px`;
  // The overlay is taller by its key.
  picture.style.height = shownUrl.endsWith('overlay=1') ? 'auto' : `${scale(layout) * layout.canvas[3]}px`;
}

/** @param {?number} factor */
function zoomBy(factor) {
  if (!layout) return;
  const middle = [(stage.scrollLeft + stage.clientWidth / 2) / stage.scrollWidth, (stage.scrollTop + stage.clientHeight / 2) / stage.scrollHeight];
  zoom = factor && scale(layout) * factor;
  resize();
  stage.scrollTo(middle[0] * stage.scrollWidth - stage.clientWidth / 2, middle[1] * stage.scrollHeight - stage.clientHeight / 2);
}

/** @param {Figure} figure @returns {HTMLAnchorElement} */
function link(figure) {
  const anchor = Object.assign(document.createElement('a'), {href: `#${encodeURIComponent(figure.name)}`, textContent: figure.name});
  anchor.classList.toggle('failed', figure.failed);
  if (figure === current()) anchor.setAttribute('aria-current', 'page');
  return anchor;
}

async function render() {
  const figure = current();
  element('index').replaceChildren(...figures.map(link));
  element('index').hidden = figures.length < 2;
  element('name').textContent = document.title = figure?.name ?? 'annotate';
  element('summary').textContent = figure ? figure.summary : 'No figures yet';
  Object.assign(element('messages'), {textContent: figure?.messages, hidden: !figure?.messages, className: figure?.failed ? 'failed' : ''});
  picture.hidden = !figure?.version || !layout;
  if (!figure?.version) return;
  const url = `/figure?${query(figure)}${element('overlay').checked ? '&overlay=1' : ''}`;
  if (url === shownUrl) return resize();
  shownUrl = url;
  try {
    const next = await (await fetch(`/layout?${query(figure)}`)).json();
    if (url !== shownUrl) return;
    // The element stays, and shows the old picture until the new one has loaded, so zoom and scroll hold.
    layout = next;
    Object.assign(picture, {src: url, hidden: false});
    resize();
    dispatchEvent(new CustomEvent('figure', {detail: {figure, layout}}));
  } catch {
    shownUrl = '';
  }
}

/** @param {MouseEvent} event @param {Layout} shown @returns {number[]} The point in the figure's user units. */
function pointOf(event, {canvas}) {
  const box = picture.getBoundingClientRect(), unit = canvas[2] / box.width;
  return [canvas[0] + (event.clientX - box.left) * unit, canvas[1] + (event.clientY - box.top) * unit];
}

/** @param {Label} label @returns {string} */
function explanation({text, place, callout, reasons = [], chain = [], advice}) {
  const name = text.replaceAll('\n', ' ');
  if (place !== 'margin') return `${name}\nInside, at the position ${place}.`;
  const lines = reasons.map(reason => (reason.positions.length ? `${reason.positions.join(', ')}: ` : '') + reason.text);
  return [`${name} is ${callout ? 'a callout' : 'in the margin'}`, ...lines, ...chain.slice(0, 3), `To bring it inside: ${advice}`].join('\n');
}

/** @param {MouseEvent} event */
function hover(event) {
  if (!layout) return;
  const [x, y] = pointOf(event, layout);
  const label = layout.labels.find(({box}) => x >= box[0] && x <= box[0] + box[2] && y >= box[1] && y <= box[1] + box[3]);
  tip.hidden = !label;
  if (!label) return;
  tip.textContent = explanation(label);
  tip.style.left = '0';
  tip.style.left = `${Math.max(0, Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 8))}px`;
  tip.style.top = `${Math.max(0, Math.min(event.clientY + 18, innerHeight - tip.offsetHeight - 8))}px`;
}

/** @param {string} id @param {?string[]} cells */
function showRow(id, cells) {
  /** @param {string} cell */
  const quote = cell => /[",\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
  element(id).value = cells?.map(quote).join(',') ?? '';
  /** @type {HTMLElement} */ (element(id).parentElement).hidden = !cells;
}

/** @param {MouseEvent} event */
async function pick(event) {
  const figure = current();
  if (!layout || !figure) return;
  const decimals = Math.max(0, Math.ceil(3 - Math.log10(layout.canvas[2])));
  const [x, y] = pointOf(event, layout).map(value => value.toFixed(decimals));
  /** @type {?{target: string, label: string}} */
  const part = await (await fetch(`/part?${query(figure)}&x=${x}&y=${y}`)).json();
  element('hint').hidden = true;
  showRow('by-point', [part?.label ?? 'Label', x, y]);
  showRow('by-target', part?.target ? [part.target, part.label] : null);
  element('by-point').select();
}

async function listen() {
  for (let since = ''; ;) {
    try {
      const state = await (await fetch(`/state?since=${since}`)).json();
      [since, figures] = [state.version, state.figures];
      await render();
    } catch {
      element('summary').textContent = 'Not connected; waiting for annotate to start again';
      since = '';
      await new Promise(resume => setTimeout(resume, RETRY_MS));
    }
  }
}

element('smaller').onclick = () => zoomBy(1 / ZOOM_STEP);
element('larger').onclick = () => zoomBy(ZOOM_STEP);
element('fit').onclick = () => zoomBy(null);
element('overlay').onchange = render;
element('dark').onchange = () => document.documentElement.classList.toggle('dark', element('dark').checked);
for (const id of ['by-point', 'by-target']) element(id).onclick = () => element(id).select();
stage.addEventListener('wheel', event => {
  if (!event.ctrlKey) return;
  event.preventDefault();
  zoomBy(ZOOM_STEP ** (-event.deltaY / 100));
}, {passive: false});
picture.onmousemove = hover;
picture.onmouseleave = () => { tip.hidden = true; };
picture.onclick = pick;
onresize = resize;
onhashchange = () => { zoom = null; render(); };
if (new URLSearchParams(location.search).has('token')) await import('/editor/main.js');
listen();
