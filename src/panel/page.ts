import { solvedRuns } from '../../solver/run/kept.js';
import type { Run } from '../../solver/run/result.js';
import type { Frames, Report, Send, Status, ToPanel } from '../wire/messages.js';
import { Asker, asRun } from './asker.js';
import { button, fill, html, icon } from './dom.js';
import { type FigureChoices, Figures } from './figures.js';
import { findingList, mayForce, notice } from './findings.js';
import { formatScalar } from './format.js';
import type { Host } from './host.js';
import { Sliders } from './sliders.js';
import { summary } from './summary.js';
import { SweepView } from './sweep-view.js';

const endings = { solved: 'Solved', refused: 'Not run', failed: 'Failed' } as const;

/** The whole view: a heading with the state of the run, then sliders, findings, plots and numbers. */
export class Page {
  private status?: Status;
  private report?: Report;
  private stale = false;
  /** The frames of a run without a result yet, while they are shown in the place of the report. */
  private soFar?: Run;
  private isStreaming = false;
  private source?: string;
  private timer?: ReturnType<typeof setTimeout>;

  private readonly title = html('h1');
  private readonly state = html('span', { class: 'state', role: 'status' });
  private readonly progress = html('progress', { 'aria-label': 'Progress' });
  private readonly action = button({ class: 'action' }, [], () => this.act());
  private readonly exporter = button({ class: 'action', title: 'Write this result to a folder' }, ['Export…'], () =>
    this.send({ kind: 'export' }),
  );
  private readonly staleMark = html('span', { class: 'stale', title: 'The text has changed since this run.' }, [
    icon('warning'),
    'Text changed',
  ]);
  private readonly breakdown = html('div');
  private readonly findings = html('div');
  private readonly numbers = html('div', { class: 'numbers' });
  private readonly send: Send;
  private readonly asker: Asker;
  private readonly sliders: Sliders;
  private readonly figures: Figures;
  private readonly sweep: SweepView;

  constructor(
    private readonly root: HTMLElement,
    private readonly host: Host,
  ) {
    const { send, save, remembered } = host;
    this.send = send;
    this.asker = new Asker(send);
    this.sliders = new Sliders(send, () => this.figures.layOut());
    this.sweep = new SweepView(host, (run) => this.figures.draw(run));
    this.figures = new Figures({ asker: this.asker, save, changed: () => this.remember() }, (run) =>
      this.sweep.mark(run),
    );
    root.append(
      html('header', {}, [this.title, this.state, this.staleMark, this.exporter, this.action, this.progress]),
      this.sliders.element,
      html('main', {}, [this.breakdown, this.findings, this.figures.element, this.numbers]),
    );
    this.source = remembered?.source;
    if (remembered?.view) this.figures.choices = remembered.view as FigureChoices;
    this.showStatus();
  }

  receive(message: ToPanel): void {
    if (message.kind === 'reply') return this.asker.receive(message.id, message.reply);
    if (message.kind === 'status') this.follow(message.status);
    else if (message.kind === 'stale') this.stale = message.stale;
    else if (message.kind === 'report') this.showReport(message.report);
    else if (message.kind === 'frames') this.showFrames(message.frames);
    else if (message.kind === 'tuning') {
      this.sliders.show(message.tuning);
      this.figures.layOut();
    }
    this.showStatus();
  }

  private follow(status: Status): void {
    this.status = status;
    if (status.source !== this.source) {
      if (this.source) this.figures.forget();
      this.source = status.source;
      this.remember();
    }
    if (status.state === 'running' && status.progress) return;
    this.isStreaming = false;
    if (status.state === 'canceled' && this.soFar && this.report) this.showReport(this.report);
    fill(this.breakdown, ['message' in status && notice(status.state === 'broken' ? 'error' : 'info', status.message)]);
  }

  private remember(): void {
    this.timer ??= setTimeout(() => {
      this.timer = undefined;
      if (this.source) this.host.remember?.({ version: 1, source: this.source, view: this.figures.choices });
    }, 50);
  }

  private showFrames({ times, meshes, fields: [field], curves }: Frames): void {
    const before = meshes.length > 0 ? asRun({ meshes, fields: [] }) : this.soFar;
    if (!before) return;
    const frames = [...(before.fields[0]?.frames ?? []), ...field.frames];
    this.soFar = { ...before, times: [...before.times, ...times], fields: [{ ...field, frames }] };
    this.isStreaming = true;
    this.findings.hidden = this.numbers.hidden = true;
    this.figures.stream(this.soFar, asRun(curves));
  }

  private act(): void {
    this.send(this.status?.state === 'running' ? { kind: 'cancel' } : { kind: 'run', force: false });
  }

  private showReport(report: Report | undefined): void {
    this.report = report;
    this.soFar = undefined;
    this.findings.hidden = this.numbers.hidden = false;
    const set = Object.entries(report?.set ?? {}).map(([name, value]) => `${name} = ${formatScalar(value)}`);
    const findings = report?.result.findings ?? [];
    const grave = findings.filter(({ severity }) => severity === 'error' || severity === 'warning');
    const notes = findings.filter((finding) => !grave.includes(finding));
    fill(this.findings, [
      set.length > 0 && notice('info', `This ran with ${set.join(', ')}, whatever the spec says.`),
      report && findingList(grave, report.text, this.send),
      report &&
        this.host.live &&
        mayForce(report.result) &&
        html('p', { class: 'force' }, [
          button({ class: 'action' }, ['Run anyway'], () => this.send({ kind: 'run', force: true })),
          'Errors will grow with every step.',
        ]),
    ]);
    const isSweep = report !== undefined && report.result.swept.length > 0 && report.result.runs.length > 0;
    if (isSweep) this.sweep.show(report.result);
    fill(
      this.numbers,
      report
        ? [
            isSweep && this.sweep.element,
            ...summary(report.result, this.send),
            findingList(notes, report.text, this.send),
          ]
        : [],
    );
    this.figures.show(report);
  }

  private showStatus(): void {
    const { status, report } = this;
    const running = status?.state === 'running';
    this.root.dataset.state = status?.state === 'finished' ? report?.result.status : status?.state;
    this.title.textContent = status?.title ?? '';
    this.state.textContent = this.describe();
    this.staleMark.hidden = !this.stale || !report || running;
    this.exporter.hidden = !this.host.live || running || !report || solvedRuns(report.result).length === 0;
    this.action.hidden = !this.host.live || !status;
    this.action.textContent = running ? 'Cancel' : 'Run again';
    this.progress.hidden = !running;
    if (running && status.progress) this.progress.value = status.progress.fraction;
    else this.progress.removeAttribute('value');
    this.root.classList.toggle('streaming', this.isStreaming);
  }

  private describe(): string {
    const { status, report } = this;
    switch (status?.state) {
      case 'running': {
        if (!status.progress) return 'Starting…';
        const { stage, run, runs } = status.progress;
        return runs > 1 ? `Run ${run + 1} of ${runs}: ${stage}…` : `${stage}…`;
      }
      case 'finished':
        return report ? endings[report.result.status] : '';
      case 'canceled':
        if (report) return 'Canceled. This is the earlier result.';
        return this.soFar ? 'Canceled. These are its frames so far.' : 'Canceled';
      case 'broken':
        return endings.failed;
      default:
        return '';
    }
  }
}
