/** The line of text under a plot. */
import { html } from '../dom.js';
import { formatCoordinate, formatScalar } from '../format.js';
import type { Extent } from './quantity.js';
import type { Subject } from './subject.js';
import { type Reading, axisName } from './view.js';

/** Enough to tell apart the values of a field that varies little. */
function digitsFor(extent: Extent | undefined): number {
  if (!extent || extent.upper === extent.lower) return 4;
  const spread = Math.max(-extent.lower, extent.upper) / (extent.upper - extent.lower);
  return Math.min(15, 4 + Math.max(0, Math.floor(Math.log10(spread))));
}

export function readingText(subject: Subject, { point, axes, values }: Reading, inView?: Extent): (Node | string)[] {
  const digits = digitsFor(inView ?? subject.extent) + 1;
  const place = axes.map(({ axis, width }) => `${axisName(subject, axis)} = ${formatCoordinate(point[axis], width)}`);
  const said = values.map(({ name, value }) => `${name} = ${formatScalar(value, digits)}`);
  return [html('strong', {}, [said.join(', ')]), ` at ${place.join(', ')}`];
}

/** The range of the field's own values, whatever the scale covers. */
export function rangeText(subject: Subject, inView?: Extent): string {
  const { series, quantity, moving } = subject;
  const extent = inView ?? subject.own;
  const name = series.length > 1 ? quantity.field.name : subject.name;
  const [lower, upper] = [extent?.lower, extent?.upper].map((end) => formatScalar(end ?? NaN, digitsFor(extent)));
  const range = lower === upper ? `${name} = ${lower}` : `${lower} ≤ ${name} ≤ ${upper}`;
  const where = inView ? ' in view' : moving ? ' over all frames' : '';
  return [extent && range + where, quantity.field.caption].filter(Boolean).join(' · ');
}
