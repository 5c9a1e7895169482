import { figure, located } from '../../../solver/problem/words.js';
import type { Offers } from '../../../solver/run/inspect/questions.js';
import type { Run } from '../../../solver/run/result.js';
import { type Answered, asRun } from '../asker.js';
import { fill, html, iconButton } from '../dom.js';
import { valueView } from '../summary.js';
import { PlotGroup } from './plot-group.js';
import type { Services } from './view.js';

const storedBasis = ['basis function', 'patch', 'decay'];
const rowHeight = 270;

/** The cell with its correctors and tensor, or the basis function with its patch and decay, at a point. */
export class PointView {
  point?: readonly number[];
  private run?: Run;
  private offers?: Offers;
  private shown?: Answered;
  private frame = 0;
  /** The fields that the plots were last dealt. */
  private dealt = '';
  private group?: PlotGroup;

  private readonly title = html('span', { role: 'status' });
  private readonly tensor = html('div', { class: 'tensor' });
  private readonly closer = iconButton('close', 'Close', () => this.pick(undefined, 0));
  private readonly heading = html('div', { class: 'heading' }, [this.title, this.tensor, this.closer]);
  readonly element = html('section', { class: 'detail', 'aria-label': 'At the point', hidden: '' }, [this.heading]);

  constructor(
    private readonly services: Services,
    /** Marks where the answer lies. */
    private readonly mark: (point: readonly number[] | undefined) => void,
  ) {}

  /** With the first row of plots. */
  get height(): number {
    return this.element.hidden ? 0 : rowHeight + 60;
  }

  /** The point stays from one run to the next. Without a solver, this shows the basis function that the run stored. */
  show(run: Run | undefined, offers: Offers | undefined, frame: number): void {
    [this.run, this.offers] = [run, offers];
    this.services.asker.withdraw('point');
    this.closer.hidden = !offers;
    if (run && offers?.point && this.point) return this.ask(run, this.point, frame);
    const fields = offers ? [] : (run?.fields.filter(({ name }) => storedBasis.includes(name)) ?? []);
    const isStored = run !== undefined && fields[0]?.name === storedBasis[0];
    this.display(isStored ? asRun({ meshes: run.meshes, fields }) : undefined, isStored ? 'A basis function' : '');
  }

  pick(point: readonly number[] | undefined, frame: number): void {
    this.point = point;
    this.show(this.run, this.offers, frame);
    this.services.reshaped();
    this.services.changed();
  }

  /** The fine view around the point follows the time. */
  showFrame(frame: number): void {
    const { run, point } = this;
    if (run && point && this.offers?.window && this.shown && frame !== this.frame) this.request(run, point, frame);
  }

  layOut(width: number): void {
    if (!this.group || !this.shown) return;
    const count = Math.min(this.group.plots.length, this.shown.fields.length);
    const columns = Math.max(1, Math.min(count, Math.floor(width / 240)));
    this.group.place(count, columns, { width: Math.floor((width + 12) / columns) - 12, height: rowHeight });
  }

  private ask(run: Run, point: readonly number[], frame: number): void {
    this.mark(point);
    this.element.hidden = false;
    this.element.ariaBusy = 'true';
    if (!this.shown)
      this.title.textContent = `Working out the ${this.offers?.point === 'cell' ? 'cell' : 'basis function'}…`;
    this.request(run, point, frame);
  }

  private request(run: Run, point: readonly number[], frame: number): void {
    this.frame = frame;
    this.services.asker.ask({
      question: { kind: 'point', point, frame },
      of: run,
      answered: (answer) => {
        const at = located((answer.point ?? point).map((x) => Number(figure(x, answer.cell ? 4 : 6))));
        this.display(answer, `${answer.cell ? 'Cell' : 'Basis function'} at ${at}`);
      },
      refused: (reason) => this.display(undefined, reason),
    });
  }

  private display(answer: Answered | undefined, title: string): void {
    const { cell } = answer ?? {};
    this.shown = answer;
    this.element.hidden = title === '';
    this.element.ariaBusy = null;
    const side = cell && html('span', { class: 'caption' }, [`In units of its side, ${figure(cell.size)}`]);
    fill(this.title, [answer ? html('strong', {}, [title]) : title, side]);
    fill(
      this.tensor,
      cell ? [html('span', { class: 'caption' }, ['Effective tensor']), valueView(cell.tensor, 5)] : [],
    );
    this.mark(answer?.point);
    if (answer) this.deal(answer);
    else for (const plot of this.group?.plots ?? []) plot.show(undefined);
    if (this.group) this.group.element.hidden = !answer;
    this.layOut(this.element.clientWidth);
  }

  private deal(answer: Answered): void {
    const { save } = this.services;
    const roles = ['derived', 'derived', 'derived', 'derived'] as const;
    if (!this.group) {
      this.group = new PlotGroup({ roles, save, reshaped: () => this.layOut(this.element.clientWidth) });
      this.element.append(this.group.element);
    }
    const names = answer.fields.map(({ name }) => name);
    this.group.plots.forEach((plot, k) => {
      plot.show(answer);
      if (names.join() !== this.dealt && k < names.length) plot.showField(names[k]);
    });
    this.dealt = names.join();
  }
}
