/** Random numbers as functions of a seed and a place, so that no mesh, machine or order of evaluation changes them. */

/** Takes one more whole number into a 32-bit state. Changing this would change every seeded medium. */
export function stir(state: number, whole: number): number {
  let bits = (state + Math.imul(whole, 0x9e3779b1)) | 0;
  bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return bits ^ (bits >>> 16);
}

/** Strictly between 0 and 1. */
export function uniform(state: number): number {
  return ((state >>> 0) + 0.5) / 2 ** 32;
}

export function stateAt(seed: number, i: number, j: number, k: number): number {
  return stir(stir(stir(seed, k), j), i);
}
