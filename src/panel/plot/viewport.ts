export type Pair = readonly [number, number];

/** Reaches into a period of a millionth of the domain, and leaves doubles eight digits for the pixels. */
const leastSize = 2 ** -26;

/** A view as plain JSON: the lower corner, and the size. */
export type View = readonly [number, number, number];

/** The part of the unit square that is in view. It is a square itself, and never leaves the unit square. */
export class Viewport {
  corner: Pair = [0, 0];
  size = 1;

  constructor(private readonly onChange: () => void) {}

  get view(): View {
    return [...this.corner, this.size];
  }

  set view([x, y, size]: View) {
    if (Number.isFinite(x + y + size)) this.move([x, y], Math.min(1, Math.max(leastSize, size)));
  }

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
