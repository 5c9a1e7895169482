import { tickStep, ticks } from 'd3-array';
import { figure } from '../../../solver/problem/words.js';
import { type Axis, fractionOf } from './axis.js';

export interface Tick {
  /** From 0 at the lower end of the axis to 1 at the upper. */
  readonly fraction: number;
  readonly label: string;
}

export interface Ticks {
  readonly ticks: readonly Tick[];
  /** What all labels share and leave out, as in "×10⁻⁶ + 5". */
  readonly note: string;
}

const decade = (value: number): number => Math.floor(Math.log10(value) + 1e-9);
const typeset = (text: string): string => text.replace(/^-/, '−');

function superscript(exponent: number): string {
  return String(exponent).replace(/./g, (sign) => (sign === '-' ? '⁻' : '⁰¹²³⁴⁵⁶⁷⁸⁹'[Number(sign)]));
}

/** About `count` round values, at least two, with short labels whatever the size and offset of the range. */
export function axisTicks(lower: number, upper: number, count: number): Ticks {
  if (!(upper > lower)) return { ticks: [{ fraction: 0.5, label: typeset(figure(lower, 5)) }], note: '' };
  const width = upper - lower;
  const far = Math.min(Math.abs(lower), Math.abs(upper)) > 1000 * width;
  const unit = 10 ** (decade(width) + 1);
  const offset = far ? Number((Math.floor(lower / unit + 1e-3) * unit).toPrecision(15)) : 0;
  const slack = Math.max(1e-9 * width, Number.EPSILON * Math.abs(offset));
  const [from, to] = [lower - offset - slack, upper - offset + slack];

  let wanted = Math.max(1, count);
  while (wanted < count + 8 && ticks(from, to, wanted).length < 2) wanted++;
  const step = tickStep(from, to, wanted);
  const size = decade(Math.max(Math.abs(from), Math.abs(to)));
  const exponent = size >= 5 || (size < 0 && decade(step) < -3) ? size : 0;
  const decimals = Math.min(20, Math.max(0, exponent - decade(step)));
  const notes = [
    exponent !== 0 && `×10${superscript(exponent)}`,
    offset !== 0 && `${offset < 0 ? '−' : '+'} ${figure(Math.abs(offset), 15)}`,
  ];
  return {
    ticks: ticks(from, to, wanted).map((value) => ({
      fraction: (value - (lower - offset)) / width,
      label: value === 0 ? '0' : typeset((value / 10 ** exponent).toFixed(decimals)),
    })),
    note: notes.filter(Boolean).join(' '),
  };
}

/** Powers of ten, with 2 and 5 between them where there is room. Within a decade, round values do better. */
function logTicks(axis: Axis, count: number): Ticks {
  const [from, to] = [Math.log10(axis.lower), Math.log10(axis.upper)];
  if (to - from < 1) {
    const { ticks, note } = axisTicks(axis.lower, axis.upper, count);
    const moved = (share: number): number => fractionOf(axis, axis.lower + share * (axis.upper - axis.lower));
    return { ticks: ticks.map(({ fraction, label }) => ({ fraction: moved(fraction), label })), note };
  }
  const stride = Math.ceil((to - from) / Math.max(2, count + 1));
  const leads = 3 * (to - from) <= count + 1 ? [1, 2, 5] : to - from < 2 ? [1, 3] : [1];
  const plain = from > -3.5 && to < 4.5;
  const found: Tick[] = [];
  for (let power = stride * Math.floor(from / stride); power <= to + 1e-9; power += stride) {
    for (const lead of leads) {
      const value = Number(`${lead}e${power}`);
      const fraction = fractionOf(axis, value);
      const label = plain ? String(value) : `${lead > 1 ? `${lead}·` : ''}10${superscript(power)}`;
      if (Math.abs(fraction - 0.5) <= 0.5 + 1e-9) found.push({ fraction, label });
    }
  }
  return { ticks: found, note: '' };
}

export function ticksOn(axis: Axis, count: number): Ticks {
  const { lower, upper, log, whole } = axis;
  if (log && upper > lower) return logTicks(axis, count);
  return axisTicks(lower, upper, whole ? Math.min(count, Math.floor(upper - lower)) : count);
}

export const phaseTicks: Ticks = {
  ticks: ['−π', '−π/2', '0', 'π/2', 'π'].map((label, index) => ({ fraction: index / 4, label })),
  note: '',
};
