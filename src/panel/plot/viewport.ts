export type Pair = readonly [number, number];

/** Reaches into a period of a millionth of the domain, and leaves doubles eight digits for the pixels. */
const smallest = 2 ** -26;
/** In space, positions are single precision throughout. */
const smallestInSpace = 2 ** -9;

/** The azimuth and the elevation from which a body is first seen. */
export const usualTurn: Pair = [-Math.PI / 3, Math.PI / 7.2];

/** A view as plain JSON: the lower corner, and the size. */
export type View = readonly [number, number, number];

/** The part of the unit square that is in view. It is a square itself, and never leaves the unit square. */
export class Viewport {
  corner: Pair = [0, 0];
  size = 1;
  /** Of a view in space. */
  turn = usualTurn;
  inSpace = false;

  constructor(private readonly onChange: () => void) {}

  private get leastSize(): number {
    return this.inSpace ? smallestInSpace : smallest;
  }

  get view(): View {
    return [...this.corner, this.size];
  }

  set view([x, y, size]: View) {
    if (Number.isFinite(x + y + size)) this.move([x, y], Math.min(1, Math.max(this.leastSize, size)));
  }

  /** Magnifies by `factor`, holding still the point at the fractions `about` of the view. */
  zoom(factor: number, about: Pair): void {
    const size = Math.min(1, Math.max(this.leastSize, this.size / factor));
    const shrink = this.size - size;
    this.move([this.corner[0] + about[0] * shrink, this.corner[1] + about[1] * shrink], size);
  }

  /** Moves the view by fractions of itself. */
  pan(by: Pair): void {
    this.move([this.corner[0] + by[0] * this.size, this.corner[1] + by[1] * this.size], this.size);
  }

  /** A body is never turned upside down. */
  turnTo([azimuth, elevation]: Pair): void {
    if (Number.isFinite(azimuth + elevation))
      this.turn = [azimuth, Math.min(Math.PI / 2, Math.max(-Math.PI / 2, elevation))];
    this.onChange();
  }

  reset(): void {
    this.turn = usualTurn;
    this.move([0, 0], 1);
  }

  /** A place in the view, in fractions of the unit square. */
  inWhole([x, y]: Pair): Pair {
    return [this.corner[0] + x * this.size, this.corner[1] + y * this.size];
  }

  /** The reverse, if the place is in view. */
  inView(at: Pair): Pair | undefined {
    const [x, y] = at.map((share, axis) => (share - this.corner[axis]) / this.size);
    return Math.min(x, y) >= 0 && Math.max(x, y) <= 1 ? [x, y] : undefined;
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
