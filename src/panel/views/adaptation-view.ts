import { counted } from '../../../solver/problem/words.js';
import type { Offers } from '../../../solver/run/inspect/questions.js';
import type { Run } from '../../../solver/run/result.js';
import { html } from '../dom.js';
import { Chart } from '../plot/chart.js';
import { arrange, type Size } from '../plot/layout.js';
import { fittedSlope, formatSlope } from '../slopes.js';
import { Timeline } from '../timeline.js';
import { PlotGroup } from './plot-group.js';
import type { Services, View } from './view.js';

const chartHeight = 190;

/** The meshes of an adaptive run, one by one, and how the estimate fell. */
export class AdaptationView implements View {
  readonly name = 'Meshes';
  private run?: Run;
  private offers?: Offers;
  private isNew = true;

  private readonly group: PlotGroup;
  private readonly chart: Chart;
  private readonly stepper = new Timeline('Step', (step) => this.ask(step));
  private readonly note = html('span', { class: 'caption hint', role: 'status' });
  readonly controls = html('div', { class: 'controls' }, [this.note]);
  readonly element: HTMLElement;

  constructor(private readonly services: Services) {
    const { save, reshaped } = services;
    this.group = new PlotGroup({ roles: ['solution', 'derived'], save, reshaped });
    this.chart = new Chart({ save, picked: (_, step) => this.offers && this.stepper.scrub(step) });
    this.element = html('div', {}, [
      this.group.element,
      this.stepper.element,
      html('div', { class: 'curves' }, [this.chart.element]),
    ]);
  }

  suits({ adaptation }: Run): boolean {
    return adaptation !== undefined;
  }

  show(run: Run | undefined, offers?: Offers): void {
    [this.run, this.offers] = [run, offers];
    this.services.asker.withdraw('step');
    const steps = run?.adaptation ?? [];
    this.draw(run, steps.length - 1);
    this.stepper.show(offers ? steps.map((_, step) => `step ${step}`) : []);
  }

  layOut({ width, height }: Size): void {
    const room = { width, height: height - this.stepper.element.offsetHeight - chartHeight - 30 };
    const { count, beside, each } = arrange(room, this.group.plots[0].aspect);
    this.group.place(count, beside ? 2 : 1, each);
    this.chart.resize({ width: Math.min(width, 640), height: chartHeight });
  }

  private ask(step: number): void {
    const { run, offers, services } = this;
    if (!run || !offers) return;
    if (step < offers.steps - 1) {
      return services.asker.ask({
        question: { kind: 'step', step },
        of: run,
        answered: (answer) => this.draw(answer, step),
        refused: (reason) => {
          this.stepper.scrub(offers.steps - 1);
          this.note.textContent = this.note.title = reason;
        },
      });
    }
    services.asker.withdraw('step');
    this.draw(run, step);
  }

  private draw(drawn: Run | undefined, step: number): void {
    const { plots } = this.group;
    for (const plot of plots) plot.show(drawn);
    const steps = this.run?.adaptation;
    if (!drawn || !steps) return;
    if (this.isNew) {
      plots[1].showField('indicator');
      plots[0].choices = { ...plots[0].choices, mesh: true };
    }
    this.isNew = false;
    const { cells, unknowns } = steps[step];
    this.note.textContent = this.note.title = `${counted(cells)} cells, ${counted(unknowns)} unknowns`;
    const [x, y] = [steps.map((each) => each.unknowns), steps.map((each) => each.estimate)];
    // The first meshes say little of the rate.
    const from = Math.max(0, Math.min(steps.length - 2, steps.length >> 1));
    const slope = fittedSlope(x.slice(from), y.slice(from));
    const name = Number.isFinite(slope) ? `estimate, slope ${formatSlope(slope)} from step ${from} on` : 'estimate';
    this.chart.show({
      x: { name: 'unknowns', log: true },
      y: { name: 'estimate', log: true },
      series: [{ name, x, y, markers: true }],
      cursor: unknowns,
    });
    this.services.reshaped();
  }
}
