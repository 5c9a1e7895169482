import type { Offers } from '../../../solver/run/inspect/questions.js';
import type { Field, Run } from '../../../solver/run/result.js';
import { asRun } from '../asker.js';
import { html, offer } from '../dom.js';
import type { Size } from '../plot/layout.js';
import { PlotGroup } from './plot-group.js';
import type { Services, View } from './view.js';

function referencesOf({ fields }: Run): Field[] {
  return fields.filter(({ role }) => role === 'reference');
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
  private offers?: Offers;
  private hasDifference = false;

  private readonly group: PlotGroup;
  private readonly choice = html('select', { 'aria-label': 'Reference' });
  private readonly note = html('span', { class: 'caption hint', role: 'status' });
  readonly controls = html('div', { class: 'controls' }, [this.choice, this.note]);
  readonly element: HTMLElement;

  constructor(private readonly services: Services) {
    const { save, reshaped } = services;
    this.group = new PlotGroup({
      roles: ['solution', 'reference', 'derived'],
      linked: true,
      save,
      reshaped,
      hooks: (index) => ({ chose: () => this.align(index) }),
    });
    this.element = this.group.element;
    this.choice.addEventListener('input', () => this.show(this.run, this.offers));
  }

  suits(run: Run): boolean {
    return referencesOf(run).length > 0;
  }

  show(run: Run | undefined, offers?: Offers): void {
    const { choice, note, services } = this;
    const [own, other, difference] = this.group.plots;
    [this.run, this.offers] = [run, offers];
    services.asker.withdraw('difference');
    for (const plot of this.group.plots) plot.show(undefined);
    if (!run) return;
    const references = referencesOf(run);
    offer(
      choice,
      references.map(({ name }) => name),
    );
    choice.hidden = references.length < 2;
    own.show(alone(run, run.fields[0]));
    other.show(alone(run, references[choice.selectedIndex]));
    this.hasDifference = offers !== undefined;
    difference.element.style.visibility = 'hidden';
    note.textContent = offers ? 'Working out the difference…' : '';
    this.align(0);
    services.reshaped();
    if (!offers) return;
    services.asker.ask({
      question: { kind: 'difference', reference: choice.selectedIndex },
      of: run,
      answered: ({ meshes, fields }) => {
        difference.show(alone({ meshes, times: run.times }, fields[0]));
        difference.element.style.visibility = note.textContent = '';
        this.align(0);
        services.reshaped();
      },
      refused: (reason) => {
        note.textContent = note.title = reason;
        this.hasDifference = false;
        services.reshaped();
      },
    });
  }

  layOut({ width, height }: Size): void {
    this.group.tile(this.hasDifference ? 3 : 2, { width, height: height - 40 });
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
