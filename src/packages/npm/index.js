import {mkdtemp, readFile, rm} from 'node:fs/promises';
import {tmpdir} from 'node:os';
import {join, resolve} from 'node:path';

import {describe, run} from './command.js';
import {writeRows} from './rows.js';

/** @import {Diagnostic, Options} from './index.d.ts' */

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
export async function annotate(figure, {output, labels, ...options} = {}) {
  const folder = await mkdtemp(join(tmpdir(), 'annotate-'));
  try {
    const report = join(folder, 'report.json');
    const rows = typeof labels === 'object' ? labels : null;
    const path = rows ? join(folder, 'rows.csv') : labels ?? undefined;
    const rename = rows && await writeRows(rows, String(path));
    const flags = /** @type {Options} */ ({...options, labels: path, output: output ? resolve(output) : '-', report, messageFormat: 'json'});
    const ran = await run(figure, flags);
    const diagnostics = rename ? ran.diagnostics.map(rename) : ran.diagnostics;
    if (ran.status !== 0) throw new AnnotateError(ran.status === 1 ? 'no-labeling' : 'bad-input', diagnostics);
    const data = output ? await readFile(output) : ran.stdout;
    return {data, report: JSON.parse(await readFile(report, 'utf8')), warnings: diagnostics};
  } finally {
    await rm(folder, {recursive: true, force: true});
  }
}
