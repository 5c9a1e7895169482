// The kernels keep no data in memory of their own: all of it belongs to the caller (see ../workspace.ts).
export { factorCholesky, gatherUpdates } from './cholesky';
export { factorPivoted } from './pivoted-assembly';
export { solvePivoted } from './pivoted-substitution';
export { multiplyRows } from './product';
export { backwardCholesky, forwardCholesky, solveCholesky } from './substitution';
