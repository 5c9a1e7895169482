import { solvedRuns } from '../../solver/run/kept.js';
import { button, fill, html, icon } from './dom.js';
import { Figures } from './figures.js';
import { findingList, mayForce } from './findings.js';
import type { Report, Send, Status, ToPanel } from './messages.js';
import { summary } from './summary.js';

const endings = { solved: 'Solved', refused: 'Not run', failed: 'Failed' } as const;

/** The whole view: a heading with the state of the run, then findings, plots and numbers. */
export class Page {
  private status?: Status;
  private report?: Report;
  private stale = false;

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
  private readonly breakdown = html('p', { class: 'finding error breakdown', role: 'alert' });
  private readonly findings = html('div');
  private readonly figures = new Figures();
  private readonly numbers = html('div', { class: 'numbers' });

  constructor(
    private readonly root: HTMLElement,
    private readonly send: Send,
    private readonly live: boolean,
  ) {
    root.append(
      html('header', {}, [this.title, this.state, this.staleMark, this.exporter, this.action, this.progress]),
      html('main', {}, [this.breakdown, this.findings, this.figures.element, this.numbers]),
    );
    this.showStatus();
  }

  receive(message: ToPanel): void {
    if (message.kind === 'status') this.status = message.status;
    else if (message.kind === 'stale') this.stale = message.stale;
    else if (message.kind === 'report') this.showReport(message.report);
    this.showStatus();
  }

  private act(): void {
    this.send(this.status?.state === 'running' ? { kind: 'cancel' } : { kind: 'run', force: false });
  }

  private showReport(report: Report | undefined): void {
    this.report = report;
    const findings = report?.result.findings ?? [];
    const grave = findings.filter(({ severity }) => severity === 'error' || severity === 'warning');
    const notes = findings.filter((finding) => !grave.includes(finding));
    fill(this.findings, [
      report && findingList(grave, report.text, this.send),
      report &&
        this.live &&
        mayForce(report.result) &&
        html('p', { class: 'force' }, [
          button({ class: 'action' }, ['Run anyway'], () => this.send({ kind: 'run', force: true })),
          'Errors will grow with every step.',
        ]),
    ]);
    fill(
      this.numbers,
      report ? [...summary(report.result, this.send), findingList(notes, report.text, this.send)] : [],
    );
    this.figures.show(report?.result.runs.at(-1), report?.result.swept ?? []);
  }

  private showStatus(): void {
    const { status, report } = this;
    const running = status?.state === 'running';
    this.root.dataset.state = status?.state === 'finished' ? report?.result.status : status?.state;
    this.title.textContent = status?.title ?? '';
    this.state.textContent = this.describe();
    this.staleMark.hidden = !this.stale || !report || running;
    this.exporter.hidden = !this.live || running || !report || solvedRuns(report.result).length === 0;
    this.action.hidden = !this.live || !status;
    this.action.textContent = running ? 'Cancel' : 'Run again';
    this.progress.hidden = !running;
    if (running && status.progress) this.progress.value = status.progress.fraction;
    else this.progress.removeAttribute('value');
    this.breakdown.hidden = status?.state !== 'broken';
    if (status?.state === 'broken') fill(this.breakdown, [icon('error'), status.message]);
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
        return report ? 'Canceled. This is the earlier result.' : 'Canceled';
      case 'broken':
        return endings.failed;
      default:
        return '';
    }
  }
}
