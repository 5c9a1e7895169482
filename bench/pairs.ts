/** The twin problems. Each is `<name>.msc` for us and `<name>.edp` for FreeFEM, and both print `center`. */
export interface Pair {
  readonly name: string;
  /** Cells across the domain. */
  readonly n: number;
  /** The name of the twin, where several specs share one. */
  readonly twin?: string;
  /** For a twin that only stands in for a peer: its own size, and the peer's value with its relative tolerance. */
  readonly standIn?: { readonly n: number; readonly center: number; readonly tolerance: number };
}

export const pairs: readonly Pair[] = [
  { name: 'diffusion', n: 1024 },
  { name: 'diffusion3d', n: 96 },
  { name: 'hmm', n: 64 },
  { name: 'hmm-interpolated', n: 64, twin: 'hmm' },
  { name: 'wave', n: 512 },
  { name: 'maxwell', n: 25 },
  // The value is gridlod's. It takes 37 times as long as FreeFEM's one resolved solve on the same fine grid.
  { name: 'lod', n: 32, twin: 'diffusion', standIn: { n: 512, center: 0.01646726731, tolerance: 1e-4 } },
];
