// Runs the binary, and reads its messages.

import {spawn} from 'node:child_process';
import {once} from 'node:events';
import {createRequire} from 'node:module';
import {buffer, text} from 'node:stream/consumers';

/**
 * @import {Diagnostic, Options} from './index.d.ts'
 * @typedef {{message: string, output: ?string, words: ?string, density: ?number, inputs: string[]}} Files What `--for-plugin` tells of one figure.
 */

export function binary() {
  const platform = `${process.platform}-${process.arch}`;
  try {
    return createRequire(import.meta.url).resolve(`svg-annotate-${platform}/annotate${process.platform === 'win32' ? '.exe' : ''}`);
  } catch (cause) {
    const musl = process.platform === 'linux' ? '. That needs glibc: on Alpine, use an image with glibc, or build the packages there' : '';
    throw new Error(`svg-annotate has no binary for ${platform}; install the package svg-annotate-${platform}${musl}`, {cause});
  }
}

/** @param {[string, Options[string]]} option */
function flag([name, value]) {
  const dashed = `--${name.replaceAll(/[A-Z]/g, letter => `-${letter.toLowerCase()}`)}`;
  return value === undefined ? [] : [value === true ? dashed : `${dashed}=${value}`];
}

/** @param {Diagnostic} diagnostic */
export function describe({file, line, column, message, notes, hint, row}) {
  const lines = [...notes.map(note => `note: ${note}`), ...(hint ? [`help: ${hint}`] : [])];
  const within = line === null ? row === undefined ? '' : `[${row}]` : `:${line}:${column}`;
  return [file ? `${file}${within}: ${message}` : message, ...lines].join('\n  ');
}

/** @param {string | string[] | Uint8Array} source Bytes are the figure itself. @param {Options} options */
export async function run(source, options) {
  const [names, contents] = source instanceof Uint8Array ? [['-'], source] : [[source].flat(), ''];
  const child = spawn(binary(), ['--quiet', ...Object.entries(options).flatMap(flag), '--', ...names]);
  // A command that fails early does not read it, and says why.
  child.stdin.on('error', () => {}).end(contents);
  const [stdout, stderr, [status]] = await Promise.all([buffer(child.stdout), text(child.stderr), once(child, 'close')]);
  const lines = stderr.split('\n');
  const messages = lines.filter(line => line.startsWith('{')).map(line => JSON.parse(line));
  /** @type {Diagnostic[]} */
  const diagnostics = messages.filter(message => ['error', 'warning'].includes(message.level));
  // A mistaken flag is told in plain words.
  if (status !== 0 && diagnostics.every(diagnostic => diagnostic.level !== 'error')) {
    const words = lines.filter(line => !line.startsWith('{')).join('\n').split('\nUsage:')[0].replace(/^error: /, '').trim();
    const message = words || `annotate ended with ${status}`;
    diagnostics.push({level: 'error', message, hint: null, notes: [], file: null, line: null, column: null});
  }
  /** @type {Files | undefined} */
  const files = messages.find(message => message.level === 'files');
  return {status, stdout, diagnostics, files};
}
