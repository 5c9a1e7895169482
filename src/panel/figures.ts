import type { Offers } from '../../solver/run/inspect/questions.js';
import type { Run } from '../../solver/run/result.js';
import type { Report } from '../wire/messages.js';
import { button, fill, html } from './dom.js';
import { describeRun } from './slopes.js';
import { AdaptationView } from './views/adaptation-view.js';
import { ComparisonView } from './views/comparison-view.js';
import { type FieldChoices, FieldsView } from './views/fields-view.js';
import type { Services, View } from './views/view.js';

export interface FigureChoices {
  readonly view: string;
  readonly fields: FieldChoices;
  readonly run?: string;
}

/** The pictures of one run, in whichever of its views the user chose. */
export class Figures {
  private report?: Report;
  private run?: Run;
  private offers?: Offers;
  private current?: View;
  private wanted = { view: '', run: undefined as string | undefined };

  private readonly fields: FieldsView;
  private readonly views: readonly View[];
  private readonly tabs: readonly HTMLButtonElement[];
  private readonly tabList = html('div', { class: 'tabs', role: 'tablist', 'aria-label': 'View' });
  private readonly picker = html('select', { 'aria-label': 'Run' });
  private readonly caption = html('span', { class: 'caption' });
  private readonly controls = html('div', { class: 'controls' });
  private readonly bar = html('div', { class: 'bar' }, [this.tabList, this.picker, this.caption, this.controls]);
  private readonly stage = html('div');
  readonly element = html('section', { class: 'figures', 'aria-label': 'Plots', hidden: '' }, [this.bar, this.stage]);

  constructor(
    private readonly lent: Omit<Services, 'reshaped'>,
    /** Hears which run of a sweep is drawn. */
    private readonly drew: (run: number) => void,
  ) {
    const services = { ...lent, reshaped: () => this.layOut() };
    this.fields = new FieldsView(services);
    this.views = [this.fields, new ComparisonView(services), new AdaptationView(services)];
    this.tabs = this.views.map(({ name }) => button({ role: 'tab' }, [name], () => this.choose(name)));
    fill(this.tabList, this.tabs);
    this.tabList.addEventListener('keydown', ({ key }) => {
      const offered = this.tabs.filter(({ hidden }) => !hidden);
      const move = { ArrowRight: 1, ArrowLeft: offered.length - 1 }[key];
      const next = move && offered[(offered.findIndex(({ tabIndex }) => tabIndex === 0) + move) % offered.length];
      if (!next) return;
      next.click();
      next.focus();
    });
    this.picker.addEventListener('input', () => this.draw(Number(this.picker.value)));
    window.addEventListener('resize', () => this.layOut());
  }

  get choices(): FigureChoices {
    return { ...this.wanted, fields: this.fields.choices };
  }

  set choices({ view, run, fields }: FigureChoices) {
    this.wanted = { view, run };
    this.fields.choices = fields;
  }

  /** For another spec. */
  forget(): void {
    this.wanted = { view: '', run: undefined };
    this.fields.forgetPoint();
  }

  /** A sweep opens at its last run, or at the one that the user chose before. */
  show(report: Report | undefined): void {
    const { picker, caption } = this;
    const { runs = [], swept = [] } = report?.result ?? {};
    this.report = report;
    const drawable = [...runs.keys()].filter((k) => runs[k].fields.length > 0);
    const chosen = drawable.find((k) => describeRun(runs[k], swept) === this.wanted.run) ?? runs.length - 1;
    fill(
      picker,
      drawable.map((k) => html('option', { value: k }, [describeRun(runs[k], swept)])),
    );
    picker.value = String(chosen);
    picker.hidden = drawable.length < 2;
    caption.hidden = swept.length === 0 || !picker.hidden;
    caption.textContent = runs[chosen] ? `The last run: ${describeRun(runs[chosen], swept)}` : '';
    this.display(runs[chosen], chosen === runs.length - 1 ? report?.offers : undefined);
    this.drew(picker.hidden ? -1 : chosen);
  }

  /** Turns to a run of the sweep, if its fields were kept. */
  draw(index: number): void {
    const { runs = [], swept = [] } = this.report?.result ?? {};
    if (!runs[index]?.fields.length) return;
    this.wanted.run = index < runs.length - 1 ? describeRun(runs[index], swept) : undefined;
    this.show(this.report);
    this.lent.changed();
  }

  /** A run under way. After its first frames, pass the same meshes. */
  stream(run: Run, curves: Run): void {
    if (run.meshes !== this.run?.meshes) {
      this.picker.hidden = this.caption.hidden = true;
      this.display(run, undefined);
    }
    this.fields.extend((this.run = run), curves);
    this.layOut();
  }

  layOut(): void {
    const top = this.stage.getBoundingClientRect().top + window.scrollY;
    this.current?.layOut({ width: this.stage.clientWidth, height: window.innerHeight - top });
  }

  private choose(view: string): void {
    this.wanted.view = view;
    if (view !== this.current?.name) this.display(this.run, this.offers);
    this.lent.changed();
  }

  private display(given: Run | undefined, offers: Offers | undefined): void {
    const run = (this.run = given?.fields.length ? given : undefined);
    const offered = this.views.filter((view) => run && view.suits(run));
    const view = offered.find(({ name }) => name === this.wanted.view) ?? offered.at(0);
    this.offers = offers;
    this.element.hidden = !view;
    this.tabList.hidden = offered.length < 2;
    this.views.forEach((each, k) => {
      Object.assign(this.tabs[k], {
        hidden: !offered.includes(each),
        ariaSelected: String(each === view),
        tabIndex: each === view ? 0 : -1,
      });
    });
    const before = this.current;
    this.current = view;
    if (view !== before) {
      before?.show(undefined);
      fill(this.stage, [view?.element]);
      fill(this.controls, [view?.controls]);
    }
    view?.show(run, offers);
    this.bar.hidden = [this.tabList, this.picker, this.caption, view?.controls].every((part) => part?.hidden);
    this.layOut();
  }
}
