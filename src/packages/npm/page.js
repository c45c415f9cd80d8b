// Runs in the browser. A framework draws its images anew, so what `--site` writes into a page is done here as they appear.

/** By their addresses. @type {Map<string, {words: string, density: number}>} */
const figures = new Map();

const SCHEME = `
[data-annotated]{color-scheme:light}
:is(.dark,[data-theme=dark],[data-bs-theme=dark],[data-md-color-scheme=slate]) [data-annotated]{color-scheme:dark}
:is([data-theme=auto],[data-bs-theme=auto]) [data-annotated]{color-scheme:light dark}
`;

function dress() {
  for (const image of document.querySelectorAll('img')) {
    const sources = [image, ...image.closest('picture')?.querySelectorAll('source') ?? []];
    const addresses = sources.flatMap(it => [it.getAttribute('src') ?? '', it.getAttribute('srcset') ?? '']);
    const figure = [...figures].find(([address]) => addresses.some(it => it.includes(address)))?.[1];
    if (!figure) continue;
    const {words, density} = figure;
    for (const source of sources.filter(it => !it.hasAttribute('data-annotated'))) {
      source.toggleAttribute('data-annotated', true);
      // A `2x` or an `800w` speaks of the bare image's pixels, and the SVG is smaller by that density already.
      if (source.srcset && density !== 1) source.srcset = source.srcset.replaceAll(/(?<=\s)([\d.]+)([xw])(?=\s*(,|$))/g, (_, number, unit) => `${unit === 'w' ? Math.round(number / density) : number / density}${unit}`);
    }
    // An image with an empty `alt` is passed over.
    if (words) image.setAttribute(image.alt.trim() && image.alt !== words ? 'aria-description' : 'alt', words);
  }
}

/** @param {string} address @param {string} words @param {number} density */
export function register(address, words, density) {
  if (typeof document === 'undefined') return;
  if (figures.size === 0) {
    document.head.append(Object.assign(document.createElement('style'), {textContent: SCHEME}));
    new MutationObserver(dress).observe(document, {childList: true, subtree: true, attributeFilter: ['src', 'srcset']});
  }
  figures.set(address, {words, density});
  dress();
}
