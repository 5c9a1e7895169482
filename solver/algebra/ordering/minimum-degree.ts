import type { Graph } from './graph.js';

function bitCount(bits: number): number {
  bits -= (bits >>> 1) & 0x55555555;
  bits = (bits & 0x33333333) + ((bits >>> 2) & 0x33333333);
  return Math.imul((bits + (bits >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/**
 * Orders small parts by exact minimum degree on rows of bits. Neighbors in the separators around the part count too:
 * Pellegrini, Roman and Amestoy, "Hybridizing nested dissection and halo approximate minimum degree for efficient sparse
 * matrix ordering", 2000.
 */
export class MinimumDegree {
  /** One more than the bit of each vertex in or around the part, and 0 elsewhere. */
  private readonly bit: Int32Array;
  private readonly members: Int32Array;
  private readonly degree: Int32Array;
  private rows = new Int32Array(0);

  constructor(
    private readonly graph: Graph,
    largestPart: number,
  ) {
    this.bit = new Int32Array(graph.size);
    this.members = new Int32Array(graph.size);
    this.degree = new Int32Array(largestPart);
  }

  order(from: number, to: number): void {
    const { rowStart, columns, vertices } = this.graph;
    const { bit, members, degree } = this;
    const size = to - from;
    let count = 0;
    for (let k = from; k < to; k++) {
      members[count++] = vertices[k];
      bit[vertices[k]] = count;
    }
    for (let i = 0; i < size; i++) {
      for (let e = rowStart[members[i]], end = rowStart[members[i] + 1]; e < end; e++) {
        if (bit[columns[e]] > 0) continue;
        members[count++] = columns[e];
        bit[columns[e]] = count;
      }
    }
    const words = (count + 31) >> 5;
    if (this.rows.length < size * words) this.rows = new Int32Array(2 * size * words);
    const rows = this.rows.fill(0, 0, size * words);
    for (let i = 0; i < size; i++) {
      degree[i] = rowStart[members[i] + 1] - rowStart[members[i]];
      for (let e = rowStart[members[i]], end = rowStart[members[i] + 1]; e < end; e++) {
        const j = bit[columns[e]] - 1;
        rows[i * words + (j >> 5)] |= 1 << j;
      }
    }

    for (let k = from; k < to; k++) {
      let pivot = 0;
      for (let i = 1, least = degree[0]; i < size; i++) {
        if (degree[i] >= least) continue;
        least = degree[i];
        pivot = i;
      }
      vertices[k] = members[pivot];
      degree[pivot] = 2 ** 31 - 1;
      const own = pivot * words;
      rows[own + (pivot >> 5)] &= ~(1 << pivot);
      for (let word = 0; word << 5 < size; word++) {
        for (let rest = rows[own + word]; rest !== 0; rest &= rest - 1) {
          const i = (word << 5) + 31 - Math.clz32(rest & -rest);
          if (i >= size) break;
          rows[i * words + (pivot >> 5)] &= ~(1 << pivot);
          let sum = 0;
          for (let w = 0; w < words; w++) sum += bitCount((rows[i * words + w] |= rows[own + w]));
          degree[i] = sum;
        }
      }
    }
    for (let i = 0; i < count; i++) bit[members[i]] = 0;
  }
}
