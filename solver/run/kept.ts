/** How much of a result is kept, and for whom. */
import type { Result, Run } from './result.js';

export function withoutFields(run: Run): Run {
  return { ...run, meshes: [], fields: [] };
}

/** The memory that a run's meshes and fields take. */
export function fieldBytes({ meshes, fields }: Run): number {
  const bytesIn = (value: unknown): number => {
    if (ArrayBuffer.isView(value)) return value.byteLength;
    return value && typeof value === 'object'
      ? Object.values(value).reduce<number>((sum, part) => sum + bytesIn(part), 0)
      : 0;
  };
  return bytesIn([meshes, fields]);
}

/** A list of more is no way to choose a run. */
const mostDrawn = 64;

/** Without what only an export needs. The runs before the last keep their fields, the first ones first, within `bytes`. */
export function forDrawing(result: Result, bytes: number): Result {
  let room = bytes;
  const runs = result.runs.map((run, k, { length }) => {
    const drawn: Run = {
      ...run,
      fields: run.fields.map((field) => ({ ...field, atCenters: undefined })),
    };
    return k === length - 1 || (k < mostDrawn && (room -= fieldBytes(drawn)) >= 0) ? drawn : withoutFields(run);
  });
  return { ...result, runs };
}

/** The runs that came to their end, which are those that an export holds. */
export function solvedRuns({ runs }: Result): Run[] {
  return runs.filter(({ failed }) => !failed);
}
