/** Which coarse elements a corrector lives on. */

export interface Patch {
  /** Ascending. */
  readonly elements: Int32Array;
  /** The elements whose correctors live on it. */
  readonly centers: readonly number[];
}

/** Elements are neighbors if they share a vertex. */
export class Neighborhood {
  private readonly around: number[][] = [];
  private readonly seenIn: Int32Array;
  private searches = 0;

  constructor(readonly vertices: readonly ArrayLike<number>[]) {
    vertices.forEach((own, element) => {
      for (let k = 0; k < own.length; k++) (this.around[own[k]] ??= []).push(element);
    });
    this.seenIn = new Int32Array(vertices.length);
  }

  /** The given elements, and then each layer around them. With `within`, it passes through no others. */
  rings(start: readonly number[], layers: number, within?: Uint8Array): number[][] {
    const { vertices, around, seenIn } = this;
    const search = ++this.searches;
    for (const element of start) seenIn[element] = search;
    const rings = [[...start]];
    while (rings.length <= layers) {
      const ring: number[] = [];
      for (const element of rings[rings.length - 1]) {
        for (let k = 0; k < vertices[element].length; k++) {
          for (const other of around[vertices[element][k]]) {
            if (seenIn[other] !== search && (!within || within[other])) ring.push(other);
            seenIn[other] = search;
          }
        }
      }
      if (ring.length === 0) break;
      rings.push(ring);
    }
    return rings;
  }

  elementsAt(vertex: number): readonly number[] {
    return this.around[vertex] ?? [];
  }

  patchOf(center: number, layers: number, within?: Uint8Array): Patch {
    const elements = this.rings([center], layers, layers === Infinity ? within : undefined).flat();
    return { elements: Int32Array.from(elements.filter((e) => !within || within[e])).sort(), centers: [center] };
  }

  /** One for each element that is `within`, and cut down to those. Elements with the same patch share it. */
  patches(layers: number, within: Uint8Array): Patch[] {
    const patches = new Map<string, { elements: Int32Array; centers: number[] }>();
    const isDone = within.map((flag) => 1 - flag);
    for (let center = isDone.indexOf(0); center >= 0; center = isDone.indexOf(0, center + 1)) {
      const { elements } = this.patchOf(center, layers, within);
      const key = elements.join();
      const patch = patches.get(key) ?? { elements, centers: [] };
      for (const element of layers === Infinity ? elements : [center])
        isDone[patch.centers[patch.centers.push(element) - 1]] = 1;
      patches.set(key, patch);
    }
    return [...patches.values()];
  }
}
