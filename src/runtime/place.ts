export interface Place {
  readonly line: number;
  readonly column: number;
}

/** Lines and columns count from 1. */
export function placeOf(text: string, offset: number): Place {
  const lines = text.slice(0, offset).split(/\r\n|\r|\n/);
  return { line: lines.length, column: lines[lines.length - 1].length + 1 };
}
