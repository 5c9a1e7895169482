import { fill, html, icon, iconButton } from './dom.js';
import { formatScalar } from './format.js';

/** Plays and scrubs the frames of a run. */
export class Timeline {
  private times: readonly number[] = [];
  private animation?: number;

  private readonly toggle = iconButton('play', 'Play', () => (this.animation ? this.pause() : this.play()));
  private readonly slider = html('input', { type: 'range', min: 0, step: 1, 'aria-label': 'Time' });
  private readonly label = html('span', { class: 'time' });
  private readonly fitting = iconButton('contrast', 'Fit the scale to each frame', () => {
    this.fitting.ariaPressed = String(this.fitting.ariaPressed !== 'true');
    this.seek(this.slider.valueAsNumber);
  });
  readonly element = html('div', { class: 'timeline' }, [this.toggle, this.slider, this.label, this.fitting]);

  constructor(private readonly onFrame: (frame: number, fitted: boolean) => void) {
    this.fitting.ariaPressed = 'false';
    this.slider.addEventListener('input', () => {
      this.pause();
      this.seek(this.slider.valueAsNumber);
    });
  }

  /** Starts at the last frame, which is the one that the outputs describe. */
  show(times: readonly number[]): void {
    this.pause();
    this.times = times;
    this.element.hidden = times.length < 2;
    const last = Math.max(0, times.length - 1);
    this.slider.max = String(last);
    // The slider must not change its length under the pointer.
    this.label.style.minWidth = `${times.reduce((most, time) => Math.max(most, caption(time).length), 0)}ch`;
    this.seek(last);
  }

  private seek(frame: number): void {
    this.slider.valueAsNumber = frame;
    this.label.textContent = caption(this.times[frame] ?? 0);
    this.slider.setAttribute('aria-valuetext', this.label.textContent);
    this.onFrame(frame, this.fitting.ariaPressed === 'true');
  }

  private play(): void {
    const last = this.times.length - 1;
    const first = this.slider.valueAsNumber === last ? 0 : this.slider.valueAsNumber;
    const framesPerSecond = Math.min(30, Math.max(4, last / 5));
    const began = performance.now();
    const advance = (): void => {
      const frame = Math.min(last, first + Math.floor(((performance.now() - began) / 1000) * framesPerSecond));
      if (frame !== this.slider.valueAsNumber) this.seek(frame);
      if (frame === last) this.pause();
      else this.animation = requestAnimationFrame(advance);
    };
    this.showToggle('pause', 'Pause');
    advance();
  }

  private pause(): void {
    if (this.animation) cancelAnimationFrame(this.animation);
    this.animation = undefined;
    this.showToggle('play', 'Play');
  }

  private showToggle(name: 'play' | 'pause', label: string): void {
    fill(this.toggle, [icon(name)]);
    this.toggle.title = this.toggle.ariaLabel = label;
  }
}

function caption(time: number): string {
  return `t = ${formatScalar(time, 4)}`;
}
