import type { Field } from '../../../solver/run/result.js';
import { fill, html } from '../dom.js';
import { frameIn, type Size } from '../plot/layout.js';
import { Plot, type Surroundings } from '../plot/plot.js';
import type { Save } from '../plot/png.js';
import { Viewport } from '../plot/viewport.js';

export interface GroupOptions {
  readonly roles: readonly Field['role'][];
  /** Whether all pan and zoom together, even where their meshes differ in extent. */
  readonly linked?: boolean;
  readonly save?: Save;
  reshaped(): void;
  /** The user panned or zoomed. */
  moved?(): void;
  hooks?(index: number): Pick<Surroundings, 'picked' | 'viewed' | 'chose'>;
}

const gap = 12;
/** Of a plot's toolbar and readout. */
const furniture = 50;

/** Plots in a grid. Those of the same region pan and zoom together, and stay put from one run to the next. */
export class PlotGroup {
  private readonly viewports = new Map<string, Viewport>();
  readonly plots: readonly Plot[];
  readonly element = html('div', { class: 'plots' });

  constructor(private readonly options: GroupOptions) {
    const { roles, linked, save, reshaped, hooks } = options;
    const viewportOf = (region: string): Viewport => this.viewportOf(linked ? '' : region);
    this.plots = roles.map((role, index) => new Plot(role, { viewportOf, reshaped, save, ...hooks?.(index) }));
    fill(
      this.element,
      this.plots.map(({ element }) => element),
    );
  }

  /** Shows the first `count` plots. */
  place(count: number, columns: number, each: Size): void {
    this.element.style.gridTemplateColumns = `repeat(${columns}, minmax(0, 1fr))`;
    this.plots.forEach((plot, index) => plot.resize(index < count ? each : undefined));
  }

  /** In as many columns as make the plots largest. If no choice fits the height, in as many as stay legible. */
  tile(count: number, room: Size): void {
    const { aspect } = this.plots[0];
    const choices = Array.from({ length: Math.max(1, Math.min(count, Math.floor(room.width / 240))) }, (_, k) => {
      const [columns, rows] = [k + 1, Math.ceil(count / (k + 1))];
      const each = { width: Math.floor((room.width - gap * k) / columns), height: (room.height + gap) / rows - gap };
      const { frame, height } = frameIn(each, aspect);
      return { columns, each, area: height + furniture <= each.height + 1 ? frame.width * frame.height : 0 };
    });
    const { columns, each } = choices.reduce((best, choice) => (choice.area >= best.area ? choice : best));
    this.place(count, columns, each);
    // A plot that is alone in the last row takes all that the others leave.
    const alone = columns > 1 && count === columns + 1 ? this.plots[columns] : undefined;
    for (const plot of this.plots) plot.element.style.gridColumn = plot === alone ? '1 / -1' : '';
    alone?.resize({ ...room, height: room.height - frameIn(each, aspect).height - furniture - gap });
  }

  private viewportOf(region: string): Viewport {
    const viewport =
      this.viewports.get(region) ??
      new Viewport(() => {
        for (const plot of this.plots) plot.redraw();
        this.options.moved?.();
      });
    this.viewports.set(region, viewport);
    return viewport;
  }
}
