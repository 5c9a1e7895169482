/** The mean of an output over the seeds of a sweep, and how well it is known. */
import type { OutputValue, Result, Run, Statistics } from './result.js';
import type { Entry } from './values.js';

export interface Moments {
  readonly mean: number;
  /** With n - 1 under the sum. */
  readonly deviation: number;
  /** The mean lies within this of the true one, with a confidence of 95%. */
  readonly confidence: number;
}

/** P(|T| < √ν tan θ) for Student's T of ν degrees of freedom: 26.7.3 and 26.7.4 of Abramowitz and Stegun, 1964. */
function probability(theta: number, freedom: number): number {
  const [sine, cosine, odd] = [Math.sin(theta), Math.cos(theta), freedom % 2];
  let sum = 0;
  for (let power = odd, term = odd ? cosine : 1; power <= freedom - 2; power += 2) {
    sum += term;
    term *= (cosine * cosine * (power + 1)) / (power + 2);
  }
  return odd ? (2 / Math.PI) * (theta + sine * sum) : sine * sum;
}

const quantiles = new Map<number, number>();

function quantileOf(freedom: number): number {
  if (quantiles.has(freedom)) return quantiles.get(freedom) as number;
  let [low, high] = [0, Math.PI / 2];
  for (let k = 0; k < 55; k++) {
    if (probability((low + high) / 2, freedom) < 0.95) low = (low + high) / 2;
    else high = (low + high) / 2;
  }
  return quantiles.set(freedom, Math.sqrt(freedom) * Math.tan(low)).get(freedom) as number;
}

/** Of one value, the spread is NaN. */
export function momentsOf(values: readonly number[]): Moments {
  const n = values.length;
  const mean = values[0] + values.reduce((sum, value) => sum + (value - values[0]), 0) / n;
  const deviation = Math.sqrt(values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (n - 1));
  return { mean, deviation, confidence: n > 1 ? (quantileOf(n - 1) * deviation) / Math.sqrt(n) : NaN };
}

/** The parts of a complex number count apart. */
export function momentOf(entries: readonly Entry[], which: keyof Moments): Entry {
  if (entries.every((entry) => typeof entry === 'number')) return momentsOf(entries)[which];
  const [re, im] = (['re', 'im'] as const).map(
    (part) =>
      momentsOf(entries.map((entry) => (typeof entry === 'number' ? Number(part === 're') * entry : entry[part])))[
        which
      ],
  );
  return { re, im };
}

function entrywise(values: readonly OutputValue[], which: keyof Moments): OutputValue {
  const [first] = values;
  if (!Array.isArray(first)) return momentOf(values as Entry[], which);
  return first.map((_, k) =>
    entrywise(
      values.map((value) => (value as OutputValue[])[k] ?? NaN),
      which,
    ),
  );
}

/** For each value of the other swept params that has two runs or more. Histories are left out. */
export function statisticsOf({ runs, swept }: Result, seeds: readonly string[]): Statistics[] {
  const others = swept.filter((name) => !seeds.includes(name));
  const groups = new Map<string, Run[]>();
  for (const run of runs.filter(({ failed }) => !failed)) {
    const key = others.map((name) => run.params[name]).join();
    if (!groups.get(key)?.push(run)) groups.set(key, [run]);
  }
  return [...groups.values()]
    .filter(({ length }) => length > 1)
    .map((group) => ({
      params: Object.fromEntries(others.map((name) => [name, group[0].params[name]])),
      over: seeds,
      count: group.length,
      outputs: group[0].outputs.flatMap(({ name, history }, k) => {
        if (history) return [];
        const values = group.map(({ outputs }) => outputs[k].value);
        return {
          name,
          mean: entrywise(values, 'mean'),
          deviation: entrywise(values, 'deviation'),
          confidence: entrywise(values, 'confidence'),
        };
      }),
    }));
}
