import { fill, html, icon, iconButton } from './dom.js';

/** Plays and scrubs the frames of a run, or the steps of an adaptive one. */
export class Timeline {
  private captions: readonly string[] = [];
  private animation?: number;

  private readonly toggle = iconButton('play', 'Play', () => (this.animation ? this.pause() : this.play()));
  private readonly slider = html('input', { type: 'range', min: 0, step: 1, value: 0 });
  private readonly label = html('span', { class: 'time' });
  readonly element = html('div', { class: 'timeline' }, [this.toggle, this.slider, this.label]);

  constructor(
    name: string,
    private readonly onFrame: (frame: number) => void,
  ) {
    this.slider.ariaLabel = name;
    this.slider.addEventListener('input', () => this.scrub(this.frame));
  }

  get frame(): number {
    return this.slider.valueAsNumber;
  }

  /** Starts at the last frame, which is the one that the outputs describe, unless the frames are those of before. */
  show(captions: readonly string[]): void {
    const kept = captions.join() === this.captions.join() ? this.frame : captions.length - 1;
    this.pause();
    this.offer(captions, kept);
  }

  /** Keeps up with new frames, unless the user has gone back. */
  extend(captions: readonly string[]): void {
    this.offer(captions, this.frame < this.captions.length - 1 ? this.frame : captions.length - 1);
  }

  scrub(frame: number): void {
    this.pause();
    this.seek(frame);
  }

  private offer(captions: readonly string[], frame: number): void {
    this.captions = captions;
    this.element.hidden = captions.length < 2;
    this.slider.max = String(Math.max(0, captions.length - 1));
    // The slider must not change its length under the pointer.
    this.label.style.minWidth = `${captions.reduce((most, { length }) => Math.max(most, length), 0)}ch`;
    this.seek(frame);
  }

  private seek(frame: number): void {
    this.slider.valueAsNumber = frame;
    this.label.textContent = this.slider.ariaValueText = this.captions[this.frame] ?? '';
    this.onFrame(this.frame);
  }

  private play(): void {
    const last = this.captions.length - 1;
    const first = this.frame === last ? 0 : this.frame;
    const framesPerSecond = Math.min(30, Math.max(4, last / 5));
    const began = performance.now();
    const advance = (): void => {
      const frame = Math.min(last, first + Math.floor(((performance.now() - began) / 1000) * framesPerSecond));
      if (frame !== this.frame) this.seek(frame);
      if (frame === last) this.pause();
      else this.animation = requestAnimationFrame(advance);
    };
    this.showToggle('pause', 'Pause');
    advance();
  }

  pause(): void {
    if (!this.animation && this.toggle.title === 'Play') return;
    cancelAnimationFrame(this.animation ?? 0);
    this.animation = undefined;
    this.showToggle('play', 'Play');
  }

  private showToggle(name: 'play' | 'pause', label: string): void {
    fill(this.toggle, [icon(name)]);
    this.toggle.title = this.toggle.ariaLabel = label;
  }
}
