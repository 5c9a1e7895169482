/** The numbers of a result: outputs, verdicts and counts. Those of a sweep have a view of their own. */
import type { Span } from '../../solver/expression/span.js';
import type { Output, OutputValue, Result, Run, Verdict } from '../../solver/run/result.js';
import { formatOutput } from '../../solver/run/values.js';
import type { Send } from '../wire/messages.js';
import { button, html, icon } from './dom.js';
import { formatStat, formatValue, isScalar } from './format.js';

export function summary({ runs, swept, verdicts }: Result, send: Send): HTMLElement[] {
  const last = runs.at(-1);
  if (!last) return [];
  const sections: HTMLElement[] = [];
  const add = (title: string, content: HTMLElement, wide = false): void => {
    sections.push(html('section', wide ? { class: 'wide' } : {}, [html('h2', {}, [title]), content]));
  };
  if (swept.length === 0 && last.outputs.length > 0) add('Outputs', outputList(last, send));
  if (verdicts.length > 0) add('Expectations', verdictList(verdicts, send));
  if (last.adaptation) add('Adaptation', adaptationTable(last.adaptation), true);
  if (Object.keys(last.stats).length > 0) add(runs.length > 1 ? 'Last run' : 'Run', statList(last), true);
  return sections;
}

export function link(text: string, span: Span, send: Send): HTMLElement {
  return button({ class: 'link', title: 'Show in the spec' }, [text], () => send({ kind: 'reveal', span }));
}

export function outputView(output: Output): HTMLElement {
  return output.history ? html('span', { class: 'value' }, [formatOutput(output, 7)]) : valueView(output.value);
}

export function valueView(value: OutputValue, digits?: number): HTMLElement {
  if (isScalar(value) || value.some(isScalar)) return html('span', { class: 'value' }, [formatValue(value, digits)]);
  // An entry at the level of rounding is shown, but briefly.
  const noise = 1e-12 * sizeOf(value);
  const cell = (entry: OutputValue): HTMLElement =>
    sizeOf(entry) < noise && noise < Infinity
      ? html('td', { class: 'negligible' }, [formatValue(entry, 1)])
      : html('td', {}, [formatValue(entry, digits)]);
  const rows = value.map((row) => html('tr', {}, (isScalar(row) ? [row] : row).map(cell)));
  return html('table', { class: 'value matrix' }, rows);
}

function sizeOf(value: OutputValue): number {
  if (!isScalar(value)) return value.reduce<number>((most, entry) => Math.max(most, sizeOf(entry)), 0);
  return typeof value === 'number' ? Math.abs(value) : Math.hypot(value.re, value.im);
}

function outputList({ outputs }: Run, send: Send): HTMLElement {
  const entries = outputs.flatMap((output) => [
    html('dt', {}, [link(output.name, output.span, send)]),
    html('dd', {}, [outputView(output)]),
  ]);
  return html('dl', { class: 'outputs' }, entries);
}

function verdictList(verdicts: readonly Verdict[], send: Send): HTMLElement {
  const items = verdicts.map(({ passed, text, span, actual }) =>
    html('li', {}, [
      passed ? icon('passed', 'Passed') : icon('error', 'Failed'),
      html('span', {}, [
        link(text, span, send),
        ' ',
        html('span', { class: 'actual' }, [`got ${formatValue(actual)}`]),
      ]),
    ]),
  );
  return html('ul', { class: 'verdicts' }, items);
}

function adaptationTable(steps: NonNullable<Run['adaptation']>): HTMLElement {
  const cells = steps.map((step, k) =>
    Object.entries({ step: k, ...step }).map(([name, value]) => formatStat(name, value)),
  );
  const head = html(
    'tr',
    {},
    cells[0].map(([label]) => html('th', { scope: 'col' }, [label])),
  );
  const rows = cells.map(([[, step], ...figures]) =>
    html('tr', {}, [
      html('th', { scope: 'row' }, [step]),
      ...figures.map(([, text]) => html('td', {}, [html('span', { class: 'value' }, [text])])),
    ]),
  );
  const table = html('table', { class: 'sweep' }, [html('thead', {}, [head]), html('tbody', {}, rows)]);
  return html('div', { class: 'scrolling' }, [table]);
}

function statList({ stats }: Run): HTMLElement {
  // From rest, the drift is always 1.
  const shown = Object.entries(stats).filter(([name]) => name !== 'energyDrift' || stats.initialEnergy !== 0);
  const entries = shown.map(([name, value]) => {
    const [label, text] = formatStat(name, value);
    return html('div', {}, [html('dt', {}, [label]), html('dd', {}, [text])]);
  });
  return html('dl', { class: 'stats' }, entries);
}
