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

/** Without what only an export needs. */
export function forDrawing(result: Result): Result {
  const drawn = (run: Run): Run => ({
    ...run,
    meshes: run.meshes.map((mesh) => ({ ...mesh, elements: undefined })),
    fields: run.fields.map((field) => ({ ...field, atCenters: undefined })),
  });
  return { ...result, runs: result.runs.map((run, k, { length }) => (k < length - 1 ? withoutFields : drawn)(run)) };
}

/** The runs that came to their end, which are those that an export holds. */
export function solvedRuns({ runs }: Result): Run[] {
  return runs.filter(({ failed }) => !failed);
}
