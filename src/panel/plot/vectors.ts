/** Vectors of three entries. */
export type Vector = readonly number[];

export function dot(a: Vector, b: Vector): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export function cross(a: Vector, b: Vector): number[] {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

/** From one point of an array to another. */
export function between(points: ArrayLike<number>, from: number, to: number): number[] {
  const [a, b] = [3 * from, 3 * to];
  return [points[b] - points[a], points[b + 1] - points[a + 1], points[b + 2] - points[a + 2]];
}

export function unit(vector: Vector): number[] {
  const length = Math.hypot(...vector) || 1;
  return vector.map((entry) => entry / length);
}
