import type {Plugin} from 'vite';

import type {Options} from './index.js';

/** Gives the annotated figure wherever a labelled one is imported or shown, in `public/` too. */
export default function annotate(options?: Options): Plugin;
