export type Pair = readonly [number, number];

/** Positions are single precision on the GPU, which is still finer than a pixel at this size. */
const leastSize = 1 / 4096;

/** The part of the unit square that is in view. It is a square itself, and never leaves the unit square. */
export class Viewport {
  corner: Pair = [0, 0];
  size = 1;

  constructor(private readonly onChange: () => void) {}

  /** Magnifies by `factor`, holding still the point at the fractions `about` of the view. */
  zoom(factor: number, about: Pair): void {
    const size = Math.min(1, Math.max(leastSize, this.size / factor));
    const shrink = this.size - size;
    this.move([this.corner[0] + about[0] * shrink, this.corner[1] + about[1] * shrink], size);
  }

  /** Moves the view by fractions of itself. */
  pan(by: Pair): void {
    this.move([this.corner[0] + by[0] * this.size, this.corner[1] + by[1] * this.size], this.size);
  }

  reset(): void {
    this.move([0, 0], 1);
  }

  /** The stretch in view of an axis that runs from `lower` to `upper`. */
  stretch(axis: number, lower: number, upper: number): Pair {
    const at = (fraction: number): number => (fraction >= 1 ? upper : lower + fraction * (upper - lower));
    return [at(this.corner[axis]), at(this.corner[axis] + this.size)];
  }

  private move(corner: Pair, size: number): void {
    const inside = (start: number): number => Math.min(1 - size, Math.max(0, start));
    this.corner = [inside(corner[0]), inside(corner[1])];
    this.size = size;
    this.onChange();
  }
}
