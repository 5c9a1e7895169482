/** The params and scales that a slider can set. */
import { constantsDeclared } from '../problem/elaborate.js';
import { Evaluator } from '../problem/evaluator.js';
import type { Files } from '../problem/files.js';
import type { Spec } from '../problem/spec.js';
import { tunableSpan } from '../problem/syntax.js';
import { catalog } from './catalog.js';

export interface Tunable {
  readonly name: string;
  /** As the spec has it. */
  readonly value: number;
  /** Whether it is written as a whole number: `2`, but not `2.0`. A scale never counts as one. */
  readonly whole: boolean;
}

export function tunablesOf(spec: Spec, files?: Files): Tunable[] {
  const evaluator = new Evaluator(spec, catalog, new Map(), files);
  const scales = new Set(constantsDeclared(evaluator, 'scale').map(({ name }) => name));
  return constantsDeclared(evaluator, 'param', 'scale').flatMap(({ name, value }) => {
    const span = tunableSpan(spec, name);
    if (!span || !Number.isFinite(value)) return [];
    const hasPoint = /\.|\de/i.test(spec.text.slice(span.start, span.end));
    return { name, value, whole: Number.isSafeInteger(value) && !hasPoint && !scales.has(name) };
  });
}
