import type { Drawing } from '../../solver/run/result.js';
import type { Frames } from '../wire/messages.js';

/** A run that ends sooner shows only its result. */
const firstMs = 400;
const laterMs = 200;
/** What is passed on in a millisecond. The result brings all frames again, so these must not hold it up. */
const bytesPerMs = 20_000;

/** Passes on the frames of a run under way: all of them if they are small, and else the newest. */
export class FrameRelay {
  private newest?: { readonly soFar: Drawing; curves(): Drawing };
  private passed = 0;
  private due: number;

  constructor(
    private readonly pass: (frames: Frames) => void,
    private readonly now: () => number = () => performance.now(),
  ) {
    this.due = now() + firstMs;
  }

  take(soFar: Drawing, curves: () => Drawing): void {
    this.newest = { soFar, curves };
    this.poll();
  }

  /** The run never yields to a timer, so it has to call this. */
  poll(): void {
    const { newest, passed } = this;
    if (!newest || newest.soFar.times.length === passed || this.now() < this.due) return;
    const { soFar } = newest;
    const [field] = soFar.fields;
    const each = field.frames[0].byteLength;
    const from = each * (soFar.times.length - passed) <= laterMs * bytesPerMs ? passed : soFar.times.length - 1;
    this.pass({
      times: soFar.times.slice(from),
      meshes: passed === 0 ? [...soFar.meshes] : [],
      fields: [{ ...field, frames: field.frames.slice(from) }],
      curves: newest.curves(),
    });
    this.passed = soFar.times.length;
    this.due = this.now() + Math.max(laterMs, each / bytesPerMs);
  }
}
