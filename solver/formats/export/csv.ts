import type { Content } from './bytes.js';
import { distinct, type Label, printable } from './names.js';

export interface Column extends Label {
  /** One for each row; a missing one leaves its cell empty. */
  readonly values: ArrayLike<number | undefined>;
}

/** A spreadsheet would run text that starts like a formula, quoted or not. */
function inert(name: string): string {
  return printable(name).replace(/^(?=\s*[=+\-@＝＋－＠])/, "'");
}

/** A semicolon separates cells where the decimal mark is a comma, so a formula must not start after one either. */
function quoted(text: string): string {
  const safe = text.replace(/;(?=[\s"]*[=+\-@])/g, ";'");
  return /[",;]|^\s|\s$/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

/** One row of names, then numbers in the shortest form that reads back to the same double. */
export function csv(columns: readonly Column[]): Content {
  const header = distinct(columns.map(({ name, suffix }) => ({ name: inert(name), suffix })))
    .map(quoted)
    .join();
  const rows = Array.from({ length: columns[0].values.length }, (_, row) =>
    columns.map(({ values }) => values[row] ?? '').join(),
  );
  // Excel needs the byte order mark to read UTF-8. Other readers are better off without it.
  const mark = /\P{ASCII}/u.test(header) ? '\uFEFF' : '';
  return [`${[mark + header, ...rows].join('\n')}\n`];
}
