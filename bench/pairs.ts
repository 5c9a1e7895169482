/** The twin problems. Each is `<name>.msc` for us and `<name>.edp` for FreeFEM, and both print `center`. */
export interface Pair {
  readonly name: string;
  /** Cells across the domain. */
  readonly n: number;
}

export const pairs: readonly Pair[] = [
  { name: 'diffusion', n: 1024 },
  { name: 'diffusion3d', n: 96 },
  { name: 'hmm', n: 64 },
  { name: 'wave', n: 512 },
];
