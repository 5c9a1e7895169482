/** The `time` line, as methods, schemes and checks all read it. */
import type { Problem, Selection } from './problem.js';
import { numberOption } from './selection.js';

/** The fewest steps of at most this length that reach the end. */
export function stepCount(time: Selection, step: number): number {
  return Math.max(1, Math.ceil((numberOption(time, 'end') / step) * (1 - 1e-9)));
}

/** The step that will be taken, if one is given. */
export function givenStep(time: Selection): number | undefined {
  const step = numberOption(time, 'step');
  return step > 0 ? numberOption(time, 'end') / stepCount(time, step) : undefined;
}

/** A call of another scheme with the `end` and the `step` of this one, as they were written. */
export function schemeCall({ text }: Problem, { spans }: Selection, name: string, ...options: string[]): string {
  const kept = ['end', 'step'].flatMap((option) =>
    spans[option] ? `${option} = ${text.slice(spans[option].start, spans[option].end)}` : [],
  );
  return `${name}(${[...kept, ...options].join(', ')})`;
}
