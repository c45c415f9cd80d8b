import {mkdtemp, readFile, rm} from 'node:fs/promises';
import {tmpdir} from 'node:os';
import {join, resolve} from 'node:path';

import {describe, run} from './command.js';

/** @import {Diagnostic} from './index.d.ts' */

export class AnnotateError extends Error {
  name = 'AnnotateError';

  /** @param {'bad-input' | 'no-labeling'} kind @param {Diagnostic[]} diagnostics */
  constructor(kind, diagnostics) {
    super(diagnostics.filter(diagnostic => diagnostic.level === 'error').map(describe).join('\n'));
    this.kind = kind;
    this.diagnostics = diagnostics;
  }
}

/** @type {typeof import('./index.d.ts').annotate} */
export async function annotate(figure, {output, ...options} = {}) {
  const folder = await mkdtemp(join(tmpdir(), 'annotate-'));
  try {
    const report = join(folder, 'report.json');
    const ran = await run(figure, {...options, output: output ? resolve(output) : '-', report, messageFormat: 'json'});
    if (ran.status !== 0) throw new AnnotateError(ran.status === 1 ? 'no-labeling' : 'bad-input', ran.diagnostics);
    const data = output ? await readFile(output) : ran.stdout;
    return {data, report: JSON.parse(await readFile(report, 'utf8')), warnings: ran.diagnostics};
  } finally {
    await rm(folder, {recursive: true, force: true});
  }
}
