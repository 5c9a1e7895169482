import type { Field, Run } from '../../../solver/run/result.js';
import { fill, html } from '../dom.js';
import { Chart, type ChartData, type Series } from '../plot/chart.js';
import type { Save } from '../plot/png.js';

const [height, leastWidth, gap] = [170, 240, 12];

export function isCurve({ meshes }: Run, { mesh }: Field): boolean {
  return meshes[mesh].abscissa === 't';
}

function chartOf({ meshes }: Run, { name, mesh, components, frames, imaginary }: Field): ChartData {
  const x = meshes[mesh].points;
  const parts = imaginary
    ? ([
        ['Re ', frames[0]],
        ['Im ', imaginary[0]],
      ] as const)
    : ([['', frames[0]]] as const);
  const series = components.flatMap((component, k) =>
    parts.map(([prefix, values]): Series => ({
      name: `${prefix}${name}${component && `.${component}`}`,
      x,
      y: x.map((_, row) => values[row * components.length + k]),
    })),
  );
  // Rounding in an energy that is conserved would fill the chart.
  const ends =
    name === 'total_energy' && series.length === 1 ? [Math.min, Math.max].map((end) => end(...frames[0])) : [];
  const range = ends[0] > 0 && ends[1] - ends[0] < 1e-9 * ends[1] ? ([0, 1.25 * ends[1]] as const) : undefined;
  return { x: { name: 't' }, y: { name, range }, series };
}

/** The histories and the energy of a run, with a cursor at the time that is shown. */
export class Curves {
  private data: ChartData[] = [];
  private readonly charts: Chart[] = [];
  readonly element = html('div', { class: 'curves', role: 'group', 'aria-label': 'Curves over time' });

  constructor(
    private readonly picked: (time: number) => void,
    private readonly save?: Save,
  ) {}

  /** Of the first row, which is all that the plots make room for. */
  get height(): number {
    return this.data.length > 0 ? height : 0;
  }

  show(run: Run | undefined): void {
    const { charts, save } = this;
    this.data = run?.fields.filter((field) => isCurve(run, field)).map((field) => chartOf(run, field)) ?? [];
    for (let k = charts.length; k < this.data.length; k++)
      charts.push(new Chart({ save, picked: (series, index) => this.picked(this.data[k].series[series].x[index]) }));
    if (this.element.childElementCount !== this.data.length)
      fill(
        this.element,
        charts.slice(0, this.data.length).map(({ element }) => element),
      );
    this.element.hidden = this.data.length === 0;
  }

  showTime(cursor: number | undefined): void {
    this.data.forEach((data, k) => this.charts[k].show({ ...data, cursor }));
  }

  layOut(width: number): void {
    const columns = Math.max(1, Math.min(this.data.length, Math.floor(width / leastWidth)));
    this.element.style.gridTemplateColumns = `repeat(${columns}, minmax(0, 1fr))`;
    for (const chart of this.charts.slice(0, this.data.length))
      chart.resize({ width: (width + gap) / columns - gap, height });
  }
}
