import type { Result, Run } from '../../solver/run/result.js';
import { button, fill, html, offer } from './dom.js';
import { formatScalar, isScalar } from './format.js';
import type { Host } from './host.js';
import { Chart, type Series } from './plot/chart.js';
import { describeRun, entriesOf, fittedSlope, formatSlope, isGeometric, linesOf } from './slopes.js';
import { statisticsTable } from './statistics-table.js';
import { link, outputView } from './summary.js';

const all = 'All outputs';
const mostSeries = 16;
/** A page stalls on many more. */
const mostRows = 2000;

/** The outputs of a sweep: a table, and a chart over the param that is swept last. On log-log axes both give slopes. */
export class SweepView {
  private runs: readonly Run[] = [];
  private swept: readonly string[] = [];
  /** For each series, the runs of its points. */
  private plotted: number[][] = [];
  private drawn = -1;
  /** The user's wish; until there is one, it depends on the swept values. */
  private wantsLog?: boolean;

  private readonly chart: Chart;
  private readonly table = html('div', { class: 'scrolling' });
  private readonly statistics = html('div', { class: 'scrolling' });
  private readonly choice = html('select', { 'aria-label': 'Output' });
  private readonly log = html('input', { type: 'checkbox' });
  private readonly figure = html('div', { class: 'sweep-chart' }, [
    html('div', { class: 'controls' }, [this.choice, html('label', {}, [this.log, 'Log-log'])]),
  ]);
  readonly element = html('section', { class: 'wide' }, [
    html('h2', {}, ['Sweep']),
    html('div', { class: 'sweep-parts' }, [this.table, this.figure]),
    this.statistics,
  ]);

  constructor(
    private readonly host: Host,
    private readonly draw: (run: number) => void,
  ) {
    this.chart = new Chart({ save: host.save, picked: (series, index) => draw(this.plotted[series][index]) });
    this.figure.append(this.chart.element);
    this.choice.addEventListener('input', () => this.update());
    this.log.addEventListener('input', () => {
      this.wantsLog = this.log.checked;
      this.update();
    });
    let width = 0;
    new ResizeObserver(([{ contentRect }]) => {
      // In the next frame, since the chart changes the height of what is observed.
      if (width !== (width = contentRect.width)) requestAnimationFrame(() => this.chart.resize({ width, height: 260 }));
    }).observe(this.figure);
  }

  show({ runs, swept, statistics = [] }: Result): void {
    fill(this.statistics, [statistics.length > 0 && statisticsTable(statistics.slice(0, mostRows))]);
    [this.runs, this.swept] = [runs, swept];
    const outputs = new Map(runs.flatMap((run) => run.outputs.map((output) => [output.name, output] as const)));
    const drawable = [...outputs.values()].filter(({ history }) => !history);
    const scalars = drawable.filter(({ value }) => isScalar(value));
    offer(this.choice, [...(scalars.length > 1 ? [all] : []), ...drawable.map(({ name }) => name)]);
    this.choice.hidden = this.choice.length < 2;
    this.figure.hidden = drawable.length === 0 || runs.length < 2;
    const [first = []] = linesOf(runs, swept).values();
    const values = first.map((k) => this.abscissa(k));
    this.log.disabled = !values.every((value) => value > 0);
    this.log.checked = !this.log.disabled && (this.wantsLog ?? isGeometric(values));
    this.update();
  }

  /** Marks the run whose fields are shown. */
  mark(run: number): void {
    this.drawn = run;
    this.table
      .querySelectorAll('tbody > tr[data-run]')
      .forEach((row, k) => (row.ariaCurrent = k === run ? 'true' : null));
  }

  private abscissa(run: number): number {
    return this.runs[run].params[this.swept[this.swept.length - 1]];
  }

  private update(): void {
    const lines = linesOf(this.runs, this.swept);
    fill(this.table, [
      this.tabulate([...lines.values()]),
      this.runs.length > mostRows &&
        html('p', { class: 'caption' }, [`The first ${mostRows} runs. An export has all.`]),
    ]);
    this.mark(this.drawn);
    const log = this.log.checked;
    const isAll = this.choice.selectedIndex === 0 && this.choice.value === all;
    const entries = this.runs.map(
      ({ outputs }) =>
        new Map(
          outputs
            .filter(({ name, value, history }) => !history && (isAll ? isScalar(value) : name === this.choice.value))
            .flatMap(({ name, value }) => entriesOf(name, value)),
        ),
    );
    const names = [...new Set(entries.flatMap((each) => [...each.keys()]))];
    const pairs = names.flatMap((name) => [...lines].map(([others, runs]) => ({ name, others, runs })));
    const series = pairs.slice(0, mostSeries).map(({ name, others, runs }): Series => {
      const [x, y] = [runs.map((k) => this.abscissa(k)), runs.map((k) => entries[k].get(name) ?? NaN)];
      const slope = log ? formatSlope(fittedSlope(x.slice(-2), y.slice(-2))) : '';
      const label = [log && y.some((value) => value < 0) ? `|${name}|` : name, others, slope && `slope ${slope}`];
      return { name: label.filter(Boolean).join(', '), x, y: log ? y.map(Math.abs) : y, markers: runs.length <= 64 };
    });
    this.plotted = pairs.map(({ runs }) => runs);
    const over = this.swept[this.swept.length - 1];
    const cut = pairs.length > mostSeries ? `, the first ${mostSeries} of ${pairs.length} curves` : '';
    const title = `${isAll ? 'Outputs' : this.choice.value} over ${over}${cut}`;
    this.chart.show({ title, x: { name: over, log }, y: { name: isAll ? '' : this.choice.value, log }, series });
  }

  private tabulate(lines: readonly number[][]): HTMLElement {
    const { runs, swept, host } = this;
    const columns = [
      ...new Map(runs.flatMap(({ outputs }) => outputs.map((output) => [output.name, output] as const))).values(),
    ];
    const hasSlope = columns.map(({ value }) => this.log.checked && !this.figure.hidden && isScalar(value));
    const before = new Map(lines.flatMap((line) => line.slice(1).map((k, at) => [k, line[at]] as const)));
    const outputOf = (run: number, column: string): Run['outputs'][number] | undefined =>
      runs[run].outputs.find(({ name }) => name === column);
    const slopeAt = (run: number, column: string): string => {
      const pair = [before.get(run) ?? run, run];
      const values = pair.map((k) => entriesOf(column, outputOf(k, column)?.value ?? NaN)[0][1]);
      return formatSlope(
        fittedSlope(
          pair.map((k) => this.abscissa(k)),
          values,
        ),
      );
    };
    const head = html('tr', {}, [
      ...swept.map((name) => html('th', { scope: 'col' }, [name])),
      ...columns.flatMap(({ name, span }, c) => [
        html('th', { scope: 'col' }, [link(name, span, host.send)]),
        hasSlope[c] && html('th', { scope: 'col', title: 'On log-log axes, from the run before' }, ['slope']),
      ]),
    ]);
    const hasChoice = runs.filter(({ fields }) => fields.length > 0).length > 1;
    const rows = runs.slice(0, mostRows).map((run, k) =>
      html('tr', { 'data-run': k }, [
        ...swept.map((name) => {
          const [text, title] = [formatScalar(run.params[name]), `Draw the run with ${describeRun(run, swept)}`];
          const isDrawable = hasChoice && run.fields.length > 0;
          return html('th', { scope: 'row' }, [
            isDrawable ? button({ class: 'link', title }, [text], () => this.draw(k)) : text,
          ]);
        }),
        ...columns.flatMap(({ name }, c) => {
          const output = outputOf(k, name);
          return [
            html('td', {}, [output && outputView(output)]),
            hasSlope[c] && html('td', { class: 'slope' }, [slopeAt(k, name)]),
          ];
        }),
      ]),
    );
    return html('table', { class: 'sweep' }, [html('thead', {}, [head]), html('tbody', {}, rows)]);
  }
}
