/** The command's flags, in camel case: `{fontSize: 12, labels: 'de.csv', strict: true}`. */
export interface Options {
  [flag: string]: string | number | boolean | undefined;
}

/** An error or a warning, with its place if it has one. */
export interface Diagnostic {
  level: 'error' | 'warning';
  message: string;
  hint: string | null;
  notes: string[];
  file: string | null;
  line: number | null;
  column: number | null;
}

export interface Annotated {
  /** The output's contents: an SVG, unless `output` names a PNG or a PDF. */
  data: Uint8Array;
  /** What the command's `--report` writes. */
  report: {inside: number; margin: number; optimal: boolean; labels: Record<string, unknown>[]; [field: string]: unknown};
  warnings: Diagnostic[];
}

/** The figure was not annotated. `diagnostics` has every error, and the warnings. */
export class AnnotateError extends Error {
  kind: 'bad-input' | 'no-labeling';
  diagnostics: Diagnostic[];
}

/** Annotates the file `figure`, and writes `output` if that is given. Rejects with an {@link AnnotateError}. */
export function annotate(figure: string, options?: Options & {output?: string}): Promise<Annotated>;
