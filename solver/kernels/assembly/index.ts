// The kernels keep no data in memory of their own: all of it belongs to the caller (see ../workspace.ts).
export { factorCholesky } from './cholesky';
export { solveCholesky } from './substitution';
export { factorPivoted } from './pivoted-assembly';
export { solvePivoted } from './pivoted-substitution';
