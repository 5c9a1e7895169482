/** The twin problems. Each is `<name>.msc` for us and `<name>.edp` for FreeFEM, and both print `center`. */
export interface Pair {
  readonly name: string;
  /** Cells across the domain. */
  readonly n: number;
  /** The name of the twin, where several specs share one. */
  readonly twin?: string;
}

export const pairs: readonly Pair[] = [
  { name: 'diffusion', n: 1024 },
  { name: 'diffusion3d', n: 96 },
  { name: 'hmm', n: 64 },
  { name: 'hmm-interpolated', n: 64, twin: 'hmm' },
  { name: 'wave', n: 512 },
];
