/** The command's flags, in camel case: `{fontSize: 12, labels: 'de.csv', strict: true}`. */
export interface Options {
  [flag: string]: string | number | boolean | undefined;
}

/** A row of a labels file: `{x: 10, y: 20, label: 'Run', labelColor: 'red'}`. */
export interface Row {
  [column: string]: string | number | boolean | null | undefined;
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
  /** Its index, if the labels were given as rows. The `file` is then `labels`. */
  row?: number;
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

/**
 * Annotates `figure`, which is a path or a file's bytes, and writes `output` if that is given. `labels` is the path of a
 * labels file, or its rows. Rejects with an {@link AnnotateError}.
 */
export function annotate(
  figure: string | Uint8Array,
  options?: {[flag: string]: Options[string] | Row[]; output?: string; labels?: string | Row[]},
): Promise<Annotated>;
