// Writes rows that are in memory as a labels file, and leads its messages back to them.

import {writeFile} from 'node:fs/promises';

/** @import {Diagnostic, Row} from './index.d.ts' */

/** @param {Row[string]} value */
const cell = value => Number.isNaN(value) ? '' : `"${String(value ?? '').replaceAll(/\r\n?/g, '\n').replaceAll('"', '""')}"`;

/** @param {Row[]} rows @param {string} path @returns {Promise<(diagnostic: Diagnostic) => Diagnostic>} */
export async function writeRows(rows, path) {
  if (!Array.isArray(rows) || !rows.every(row => row && typeof row === 'object' && !Array.isArray(row))) {
    throw new TypeError("labels must be a path, or an array such as [{x: 10, y: 20, label: 'Run'}]");
  }
  const columns = rows.length ? [...new Set(rows.flatMap(Object.keys))] : ['x', 'y', 'label'];
  const records = [columns, ...rows.map(row => columns.map(column => row[column]))].map(cells => cells.map(cell).join(','));
  await writeFile(path, `${records.join('\n')}\n`);
  // For each line, from 0; the header's is -1.
  const rowAt = records.flatMap((record, at) => record.split('\n').map(() => at - 1));
  const name = (/** @type {string} */ line) => rowAt[Number(line) - 1] >= 0 ? `labels[${rowAt[Number(line) - 1]}]` : 'labels';
  /** @param {string} text */
  const rename = text => text.replaceAll(path, 'labels').replaceAll(/\blabels:(\d+)|(?<=^|that of )line (\d+)/g, (_, one, other) => name(one ?? other));
  return diagnostic => {
    const told = {...diagnostic, message: rename(diagnostic.message), notes: diagnostic.notes.map(rename)};
    if (diagnostic.file !== path || diagnostic.line === null) return told;
    const row = rowAt[diagnostic.line - 1];
    return {...told, file: 'labels', line: null, column: null, ...row >= 0 ? {row} : {}};
  };
}
