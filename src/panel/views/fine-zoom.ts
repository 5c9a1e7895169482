import type { Box } from '../../../solver/mesh/mesh.js';
import type { Offers } from '../../../solver/run/inspect/questions.js';
import type { Run } from '../../../solver/run/result.js';
import type { Asker } from '../asker.js';
import { button } from '../dom.js';
import type { Plot } from '../plot/plot.js';

/** What the button zooms to. */
const periodsInView = 6;

/** The axes along which a box in view is not flat. */
export function axesOf({ lower, upper }: Box): number[] {
  return [...lower.keys()].filter((axis) => upper[axis] > lower[axis]);
}

function widthOf({ lower, upper }: Box): number {
  return Math.max(...lower.map((x, axis) => upper[axis] - x));
}

export interface FineListener {
  /** Where to zoom in, if the user has picked a point. */
  center(): readonly number[] | undefined;
  /** The reconstruction that is drawn now, or why there is none although there should be. */
  shown(fine: Run | string | undefined): void;
}

/** Lays the fine-scale reconstruction over a plot of the solution, once that is zoomed in far enough to resolve it. */
export class FineZoom {
  private run?: Run;
  private window?: Offers['window'];
  private frame = 0;
  private asked = '';

  readonly button = button(
    { class: 'action', title: 'Zoom in until the fine scale shows, or back out' },
    ['Fine scale'],
    () => this.toggle(),
  );

  constructor(
    private readonly plot: Plot,
    private readonly asker: Asker,
    private readonly listener: FineListener,
  ) {}

  show(run: Run | undefined, offers: Offers | undefined): void {
    [this.run, this.window] = [run, offers?.window];
    this.button.hidden = !this.window;
    this.clear();
  }

  /** To be called when the view, the field or the frame has changed. */
  update(frame = this.frame): void {
    const { plot, run, window } = this;
    const { visible, quantity } = plot;
    this.frame = frame;
    if (!run || !window) return;
    const isClose = visible && axesOf(visible).length < 3 && this.zoom < 1 && widthOf(visible) <= window.widest;
    if (!isClose || quantity?.field.role !== 'solution') return void (this.asked && this.clear());
    const asked = JSON.stringify([visible, frame]);
    if (asked === this.asked) return;
    this.asked = asked;
    this.asker.ask({
      question: { kind: 'window', window: visible, frame },
      of: run,
      answered: (fine) => {
        const [field] = fine.fields;
        plot.overlay({ mesh: fine.meshes[field.mesh], field });
        this.button.ariaPressed = 'true';
        this.listener.shown(fine);
      },
      refused: (reason) => this.remove(reason),
    });
  }

  private get zoom(): number {
    return this.plot.choices.view?.[2] ?? 1;
  }

  private clear(): void {
    this.asked = '';
    this.asker.withdraw('window');
    this.remove();
  }

  private remove(reason?: string): void {
    this.plot.overlay(undefined);
    this.button.ariaPressed = 'false';
    this.listener.shown(reason);
  }

  private toggle(): void {
    const { plot, run, window } = this;
    if (!run || !window) return;
    if (this.asked) return void (plot.choices = { ...plot.choices, view: [0, 0, 1] });
    plot.showField(run.fields[0].name, 'solution');
    if (plot.visible?.lower.length === 3) plot.choices = { ...plot.choices, sight: 'flat', view: undefined };
    const { visible, choices } = plot;
    if (!visible) return;
    const [left, bottom, size] = choices.view ?? [0, 0, 1];
    const close = Math.min(0.5, (size * periodsInView * window.period) / widthOf(visible));
    const center = this.listener.center();
    const [x, y = 0] = axesOf(visible).map((axis, k) => {
      const [from, to] = [visible.lower[axis], visible.upper[axis]];
      return [left, bottom][k] + size * (center ? (center[axis] - from) / (to - from) : 0.5) - close / 2;
    });
    plot.choices = { ...choices, view: [x, y, close] };
  }
}
