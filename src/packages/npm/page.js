// Runs in the browser. A framework draws its images anew, so what `--site` writes into a page is done here as they appear.

/** The labels of each figure, by its address. @type {Map<string, string>} */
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
    const words = [...figures].find(([address]) => addresses.some(it => it.includes(address)))?.[1];
    if (words === undefined) continue;
    image.toggleAttribute('data-annotated', true);
    // An image with an empty `alt` is passed over.
    if (words) image.setAttribute(image.alt.trim() && image.alt !== words ? 'aria-description' : 'alt', words);
  }
}

/** @param {string} address @param {string} words */
export function register(address, words) {
  if (typeof document === 'undefined') return;
  if (figures.size === 0) {
    document.head.append(Object.assign(document.createElement('style'), {textContent: SCHEME}));
    new MutationObserver(dress).observe(document, {childList: true, subtree: true, attributeFilter: ['src', 'srcset']});
  }
  figures.set(address, words);
  dress();
}
