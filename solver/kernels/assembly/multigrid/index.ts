// The kernels of multigrid, as ../../multigrid.ts declares them.
export { interpolateRows, multiplyLower, restrictRows, sweepBackward, sweepForward } from './rows';
export { addMultiple, innerProduct, largestModulus, multiplyStencil, relaxBackward, relaxForward } from './stencil';
export { coarsenCouplings, finishDiagonal, interpolateRun, invertDiagonal, restrictRun, weighRun } from './halving';
