import type { Offers } from '../../../solver/run/inspect/questions.js';
import type { Run } from '../../../solver/run/result.js';
import { html, iconButton } from '../dom.js';
import { formatScalar } from '../format.js';
import { arrange, type Size } from '../plot/layout.js';
import type { Choices, Plot } from '../plot/plot.js';
import { Timeline } from '../timeline.js';
import { Curves, isCurve } from './curves.js';
import { axesOf, FineZoom } from './fine-zoom.js';
import { PlotGroup } from './plot-group.js';
import { PointView } from './point-view.js';
import type { Services, View } from './view.js';

/** The height that the plots leave free, so that the first outputs show without scrolling. */
const roomForNumbers = { usual: 150, least: 70 };

const invitations = { cell: 'Click a point to see its cell.', basis: 'Click a point to see its basis function.' };

export interface FieldChoices {
  readonly plots: readonly Choices[];
  readonly paired?: boolean;
  readonly point?: readonly number[];
  readonly frame?: number;
}

function captionsOf(run: Run | undefined): string[] {
  return run?.times.map((time) => `t = ${formatScalar(time, 4)}`) ?? [];
}

/** One plot or two, with the timeline that they share, the curves over time, and what lies at a picked point. */
export class FieldsView implements View {
  readonly name = 'Fields';
  /** Without its curves. */
  private run?: Run;
  private offers?: Offers;
  /** The user's wish for a second plot; until there is one, it depends on the room. */
  private paired?: boolean;
  /** Set while the second plot is lent to the fine scale. */
  private isLent = false;
  private pinned?: readonly number[];
  private wantedFrame?: number;

  private readonly group: PlotGroup;
  private readonly plots: readonly Plot[];
  private readonly detail: PointView;
  private readonly fine: FineZoom;
  private readonly curves: Curves;
  private readonly timeline = new Timeline('Time', () => this.showFrame());
  private readonly pin = html('div', { class: 'pin', hidden: '' });
  private readonly hint = html('span', { class: 'caption hint', role: 'status' });
  private readonly pairing = iconButton('split', 'Second plot', () => {
    this.paired = Boolean(this.plots[1].element.hidden);
    this.services.reshaped();
    this.services.changed();
  });
  private readonly fitting = iconButton('contrast', 'Fit the scale to each frame', () => {
    this.fitting.ariaPressed = String(this.fitting.ariaPressed !== 'true');
    this.showFrame();
  });
  readonly element: HTMLElement;
  readonly controls: HTMLElement;

  constructor(private readonly services: Services) {
    const { save, reshaped, changed, asker } = services;
    const follow = (): void => {
      this.fine.update();
      this.placePin();
      changed();
    };
    this.group = new PlotGroup({
      roles: ['solution', 'coefficient'],
      save,
      reshaped,
      moved: changed,
      hooks: (index) => ({
        picked: (point) => this.pick(index, point),
        chose: follow,
        viewed: index === 0 ? follow : undefined,
      }),
    });
    this.plots = this.group.plots;
    this.detail = new PointView(services, (point) => {
      this.pinned = point;
      this.placePin();
    });
    this.fine = new FineZoom(this.plots[0], asker, { center: () => this.pinned, shown: (fine) => this.showFine(fine) });
    this.curves = new Curves((time) => this.goTo(time), save);
    this.plots[0].addTool(this.pairing);
    this.plots[0].element.querySelector('.area')?.append(this.pin);
    this.fitting.ariaPressed = 'false';
    this.timeline.element.append(this.fitting);
    this.controls = html('div', { class: 'controls' }, [this.hint, this.fine.button]);
    this.element = html('div', {}, [
      this.group.element,
      this.timeline.element,
      this.detail.element,
      this.curves.element,
    ]);
  }

  get choices(): FieldChoices {
    const { paired, plots, detail, timeline, run } = this;
    const frame = this.wantedFrame ?? (run && timeline.frame < run.times.length - 1 ? timeline.frame : undefined);
    return { plots: plots.map(({ choices }) => choices), paired, point: detail.point, frame };
  }

  set choices({ plots, paired, point, frame }: FieldChoices) {
    plots.forEach((choices, k) => (this.plots[k].choices = choices));
    [this.paired, this.detail.point, this.wantedFrame] = [paired, point, frame];
  }

  suits(): boolean {
    return true;
  }

  /** A point belongs to its spec. */
  forgetPoint(): void {
    this.detail.point = undefined;
  }

  show(whole: Run | undefined, offers?: Offers): void {
    const fields = whole?.fields.filter((field) => !isCurve(whole, field)) ?? [];
    const run = (this.run = whole && { ...whole, fields: fields.length > 0 ? fields : whole.fields });
    this.offers = offers;
    this.isLent = false;
    this.controls.hidden = !offers?.point && !offers?.window;
    for (const plot of this.plots) plot.show(run);
    this.curves.show(whole);
    this.fine.show(run, offers);
    if (run) {
      this.timeline.show(captionsOf(run));
      if (this.wantedFrame !== undefined) this.timeline.scrub(this.wantedFrame);
      this.wantedFrame = undefined;
    } else this.timeline.pause();
    this.detail.show(run, offers, this.timeline.frame);
  }

  /** The same run, with more frames and longer curves. */
  extend(run: Run, curves: Run): void {
    this.run = run;
    this.curves.show(curves);
    for (const plot of this.plots) plot.extend(run);
    this.timeline.extend(captionsOf(run));
    this.curves.showTime(run.times[this.timeline.frame]);
  }

  layOut({ width, height }: Size): void {
    if (!this.run) return;
    const below = this.detail.height || (this.curves.height && this.curves.height + roomForNumbers.least);
    const room = { width, height: height - this.timeline.element.offsetHeight - (below || roomForNumbers.usual) };
    // A multiscale medium is worth more of a look than the first outputs.
    const spare = below ? 0 : roomForNumbers.usual - (this.offers?.point ? 0 : roomForNumbers.least);
    const several = this.run.fields.length > 1;
    const { beside, each, ...usual } = arrange(room, this.plots[0].aspect, several && this.paired, spare);
    // It goes below, since the first plot must keep its size under a wheel that zooms.
    const count = this.isLent && this.paired !== false ? 2 : usual.count;
    this.pairing.hidden = !several;
    this.pairing.ariaPressed = String(count === 2);
    this.group.place(count, beside ? 2 : 1, each);
    this.detail.layOut(width);
    this.curves.layOut(width);
  }

  private showFrame(): void {
    const { frame } = this.timeline;
    for (const plot of this.plots) plot.showFrame(frame, this.fitting.ariaPressed === 'true');
    this.curves.showTime(this.run?.times[frame]);
    this.fine.update(frame);
    this.detail.showFrame(frame);
    this.services.changed();
  }

  private goTo(time: number): void {
    const gaps = this.run?.times.map((each) => Math.abs(each - time)) ?? [];
    if (gaps.length > 0) this.timeline.scrub(gaps.indexOf(Math.min(...gaps)));
  }

  /** Whether a plot's coordinates are those of the domain, and not those of one cell or of a curve. */
  private showsDomain(index: number): boolean {
    const field = this.plots[index].quantity?.field;
    if (!field || !this.run || (index === 1 && this.isLent)) return false;
    return (
      field.mesh === this.run.fields[0].mesh ||
      ['reference', 'difference'].includes(field.role) ||
      field.name === 'patch'
    );
  }

  private pick(index: number, point: readonly number[]): void {
    if (this.offers?.point && this.showsDomain(index)) this.detail.pick(point, this.timeline.frame);
  }

  private placePin(): void {
    const { pinned, pin } = this;
    const box = this.showsDomain(0) ? this.plots[0].visible : undefined;
    const axes = box ? axesOf(box) : [];
    pin.hidden = !box || axes.length > 2 || !pinned?.every((x, axis) => x >= box.lower[axis] && x <= box.upper[axis]);
    if (!box || !pinned) return;
    const [left, bottom = 0] = axes.map(
      (axis) => (100 * (pinned[axis] - box.lower[axis])) / (box.upper[axis] - box.lower[axis]),
    );
    Object.assign(pin.style, { left: `${left}%`, bottom: `${bottom}%` });
  }

  /** The fine scale shows best in the gradient, which takes the second plot unless the user has chosen its field. */
  private showFine(fine: Run | string | undefined): void {
    const second = this.plots[1];
    const lent = typeof fine === 'object' && second.choices.field === undefined ? fine : undefined;
    if (lent || this.isLent) {
      second.show(lent ?? this.run);
      this.isLent = lent !== undefined;
      this.services.reshaped();
    }
    const invitation = this.offers?.point && invitations[this.offers.point];
    const drawn = typeof fine === 'object' ? `This is the reconstruction, ${fine.fields[0].name}.` : fine;
    this.hint.textContent = this.hint.title = drawn ?? invitation ?? '';
  }
}
