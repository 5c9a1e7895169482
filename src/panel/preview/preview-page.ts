import type { Picture } from '../../../solver/run/preview/preview.js';
import type { Status, ToPanel } from '../../wire/messages.js';
import { asRun } from '../asker.js';
import { fill, html, icon } from '../dom.js';
import { findingList, notice } from '../findings.js';
import type { Host } from '../host.js';
import { arrange } from '../plot/layout.js';
import { PlotGroup } from '../views/plot-group.js';
import { SketchView } from './sketch-view.js';

/** What the legend and a message under the pictures take. */
const footer = 100;

/** The preview: the domain beside a coefficient. Messages come under them, so that they stay put while the user types. */
export class PreviewPage {
  private status?: Status;
  private picture?: Picture;
  private isHeld = false;

  private readonly title = html('h1');
  private readonly state = html('span', { class: 'state' }, ['Preview']);
  private readonly heldMark = html('span', { class: 'stale', role: 'status' }, [icon('warning'), 'Last good picture']);
  private readonly notes = html('div', { class: 'caption' });
  private readonly breakdown = html('div');
  private readonly obstacles = html('div');
  private readonly sketch: SketchView;
  private readonly media: PlotGroup;
  private readonly pictures: HTMLElement;

  constructor(
    private readonly root: HTMLElement,
    private readonly host: Host,
  ) {
    this.sketch = new SketchView(host.save);
    this.media = new PlotGroup({ roles: ['solution'], save: host.save, reshaped: () => this.layOut() });
    this.pictures = html('section', { class: 'plots figures', 'aria-label': 'Plots' }, [
      this.sketch.element,
      this.media.element,
    ]);
    root.append(
      html('header', {}, [this.title, this.state, this.heldMark]),
      html('main', {}, [this.pictures, this.notes, this.breakdown, this.obstacles]),
    );
    window.addEventListener('resize', () => this.layOut());
    this.showStatus();
  }

  receive(message: ToPanel): void {
    if (message.kind === 'picture') this.show(message.picture);
    else if (message.kind === 'obstacles') {
      this.isHeld = message.findings.length > 0;
      fill(this.obstacles, [findingList(message.findings.slice(0, 3), message.text, this.host.send)]);
    } else if (message.kind === 'status') {
      const status = (this.status = message.status);
      this.host.remember?.({ version: 1, source: status.source });
      fill(this.breakdown, [
        'message' in status && notice(status.state === 'broken' ? 'error' : 'info', status.message),
      ]);
    }
    this.showStatus();
  }

  private show(picture: Picture | undefined): void {
    this.picture = picture;
    this.pictures.hidden = !picture;
    if (picture) this.sketch.show(picture);
    this.media.plots[0].show(picture?.media.fields.length ? asRun(picture.media) : undefined);
    fill(this.notes, picture?.notes.map((note) => html('p', {}, [note])) ?? []);
    this.layOut();
  }

  private showStatus(): void {
    const { status, picture } = this;
    this.root.dataset.state = status?.state;
    this.title.textContent = status?.title ?? '';
    this.pictures.hidden = !picture;
    this.heldMark.hidden = !picture || !(this.isHeld || status?.state === 'broken');
  }

  private layOut(): void {
    if (!this.picture) return;
    const top = this.pictures.getBoundingClientRect().top + window.scrollY;
    const room = { width: this.pictures.clientWidth, height: window.innerHeight - top - footer };
    const hasMedia = this.picture.media.fields.length > 0;
    const beside = hasMedia && room.width >= 640 && arrange(room, this.sketch.aspect, true).beside;
    const width = beside ? Math.floor(room.width / 2) - 6 : room.width;
    const share = hasMedia && !beside ? 0.54 : 1;
    this.pictures.style.gridTemplateColumns = `repeat(${beside ? 2 : 1}, minmax(0, 1fr))`;
    this.sketch.resize({ width, height: share * room.height });
    this.media.element.hidden = !hasMedia;
    this.media.place(Number(hasMedia), 1, { width, height: beside ? room.height : (1 - share) * room.height });
  }
}
