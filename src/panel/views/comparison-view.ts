import type { Field, Run } from '../../../solver/run/result.js';
import { asRun } from '../asker.js';
import { html, offer } from '../dom.js';
import type { Size } from '../plot/layout.js';
import { PlotGroup } from './plot-group.js';
import type { Services, View } from './view.js';

function withRole({ fields }: Run, wanted: Field['role']): Field[] {
  return fields.filter(({ role }) => role === wanted);
}

/** A field alone and at the end time, which is all that a reference has. */
function alone({ meshes, times }: Pick<Run, 'meshes' | 'times'>, field: Field): Run {
  const caption = times.length > 0 ? 'at the end time' : field.caption;
  return asRun({
    meshes,
    fields: [{ ...field, caption, frames: field.frames.slice(-1), imaginary: field.imaginary?.slice(-1) }],
  });
}

/** The solution, a reference on the same scale, and their difference. They pan and zoom together. */
export class ComparisonView implements View {
  readonly name = 'Compare';
  private run?: Run;

  private readonly group: PlotGroup;
  private readonly choice = html('select', { 'aria-label': 'Reference' });
  readonly controls = html('div', { class: 'controls' }, [this.choice]);
  readonly element: HTMLElement;

  constructor(private readonly services: Services) {
    const { save, reshaped } = services;
    this.group = new PlotGroup({
      roles: ['solution', 'reference', 'difference'],
      linked: true,
      save,
      reshaped,
      hooks: (index) => ({ chose: () => this.align(index) }),
    });
    this.element = this.group.element;
    this.choice.addEventListener('input', () => this.show(this.run));
  }

  suits(run: Run): boolean {
    return withRole(run, 'difference').length > 0;
  }

  show(run: Run | undefined): void {
    const { choice, group } = this;
    this.run = run;
    for (const plot of group.plots) plot.show(undefined);
    if (!run) return;
    const all = (['solution', 'reference', 'difference'] as const).map((role) => withRole(run, role));
    offer(
      choice,
      all[1].map(({ name }) => name),
    );
    this.controls.hidden = choice.length < 2;
    // Each reference has a field for each unknown.
    all.forEach((fields, k) => group.plots[k].show(alone(run, fields[choice.selectedIndex % fields.length])));
    this.align(0);
    this.services.reshaped();
  }

  layOut({ width, height }: Size): void {
    this.group.tile(3, { width, height: height - 40 });
  }

  /** Gives all plots the choices of one, and the first two a common scale. */
  private align(leader: number): void {
    const { plots } = this.group;
    const choices = { ...plots[leader].choices, field: undefined, view: undefined };
    plots.forEach((plot, k) => {
      // The difference has a scale of its own.
      const { scale, lower, upper } = k === 2 || leader === 2 ? plot.choices : choices;
      if (k !== leader) plot.choices = { ...choices, scale, lower, upper };
    });
    const [first, second] = plots.map(({ range }) => range);
    const range = first &&
      second && { lower: Math.min(first.lower, second.lower), upper: Math.max(first.upper, second.upper) };
    for (const plot of plots.slice(0, 2)) plot.fixRange(range);
  }
}
