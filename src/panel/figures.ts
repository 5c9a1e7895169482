import type { Run } from '../../solver/run/result.js';
import { html, iconButton } from './dom.js';
import { formatScalar } from './format.js';
import { arrange } from './plot/layout.js';
import { Plot } from './plot/plot.js';
import { Viewport } from './plot/viewport.js';
import { Timeline } from './timeline.js';

/** The height that the plots leave free, so that the first outputs show without scrolling. */
const roomForNumbers = { usual: 150, least: 70 };

/** One plot or two, with the timeline that they share. */
export class Figures {
  private run?: Run;
  /** The user's wish for a second plot; until there is one, it depends on the room. */
  private paired?: boolean;
  /** Plots of the same region pan and zoom together, and stay put from one run to the next. */
  private readonly viewports = new Map<string, Viewport>();

  private readonly plots = (['solution', 'coefficient'] as const).map(
    (role) =>
      new Plot(role, {
        viewportOf: (region) => this.viewportOf(region),
        reshaped: () => this.layOut(),
      }),
  );
  private readonly pairing = iconButton('split', 'Second plot', () => {
    this.paired = Boolean(this.plots[1].element.hidden);
    this.layOut();
  });
  private readonly caption = html('p', { class: 'caption' });
  private readonly grid = html(
    'div',
    { class: 'plots' },
    this.plots.map(({ element }) => element),
  );
  private readonly timeline = new Timeline((frame, fitted) =>
    this.plots.forEach((plot) => plot.showFrame(frame, fitted)),
  );
  readonly element = html('section', { class: 'figures', 'aria-label': 'Plots', hidden: '' }, [
    this.caption,
    this.grid,
    this.timeline.element,
  ]);

  constructor() {
    this.plots[0].addTool(this.pairing);
    window.addEventListener('resize', () => this.layOut());
  }

  show(run: Run | undefined, swept: readonly string[]): void {
    this.run = run?.fields.length ? run : undefined;
    this.element.hidden = !this.run;
    this.caption.hidden = swept.length === 0;
    if (run) {
      const values = swept.map((name) => `${name} = ${formatScalar(run.params[name])}`);
      this.caption.textContent = `The last run: ${values.join(', ')}`;
    }
    for (const plot of this.plots) plot.show(this.run);
    this.timeline.show(this.run?.times ?? []);
    this.layOut();
  }

  private viewportOf(region: string): Viewport {
    const viewport = this.viewports.get(region) ?? new Viewport(() => this.plots.forEach((plot) => plot.redraw()));
    this.viewports.set(region, viewport);
    return viewport;
  }

  private layOut(): void {
    if (!this.run) return;
    const top = this.grid.getBoundingClientRect().top + window.scrollY;
    const height = window.innerHeight - top - this.timeline.element.offsetHeight - roomForNumbers.usual;
    const spare = roomForNumbers.usual - roomForNumbers.least;
    const several = this.run.fields.length > 1;
    const room = { width: this.grid.clientWidth, height };
    const { count, beside, each } = arrange(room, this.plots[0].aspect, several && this.paired, spare);
    this.pairing.hidden = !several;
    this.pairing.ariaPressed = String(count === 2);
    this.grid.classList.toggle('beside', beside);
    this.plots.forEach((plot, index) => plot.resize(index < count ? each : undefined));
  }
}
