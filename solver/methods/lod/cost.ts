/** What the offline stage will take, from the plan alone. The figures are good to a factor of 2 or 3. */
import { type Problem, timeOrder } from '../../problem/problem.js';
import type { Cost } from '../method.js';
import { type Design, usualLayers } from './design.js';

/** Of the dense kernels, on one thread. */
const flopsPerSecond = 8e9;

export function costOf(problem: Problem, design: Design, layers = design.layers ?? usualLayers(design)): Cost {
  const { dimension: d, components: m } = problem;
  const { coarse, refine, moments, isGraded } = design;
  const perBox = coarse.simplices ? [1, 2, 6][d - 1] : 1;
  const side = (coarse.cells / perBox) ** (1 / d);
  const across = (cells: number): number => Math.min(side, cells);
  const each = m * (moments === undefined ? 1 : (moments + 1) ** d);
  const unknowns = Math.round(moments === undefined ? m * coarse.vertices : each * coarse.cells);
  // Of a mesh that is only graded, most elements have no correctors.
  const share = isGraded && refine === 1 && design.correctors !== 'global' ? 0.5 : 1;
  const nodes = (m * (refine + (coarse.simplices ? 1.5 : 1)) ** d) / perBox;
  const state =
    (m * ((refine + 1) ** d - (refine - 1) ** d) * (coarse.simplices ? 0.7 : 1)) /
      (d === 3 && coarse.simplices ? 2 : 1) +
    each * 2 ** d;
  const reaching = each * across(2 * layers + (moments === undefined ? 2 : 1.5)) ** d;
  const separator = m * (across(2 * layers + 1) * refine) ** (d - 1) + reaching / 2;
  const patches = layers >= side ? 1 : share * coarse.cells;
  const forms = 1 + Number(timeOrder(problem.equation) > 0 && design.hasCorrectedMass);
  const factor = nodes * Math.max(8, d === 3 ? state / 3 : 8 * m * Math.log2(refine + 1));
  const coupled = Math.min(unknowns, design.isPetrovGalerkin ? reaching * 1.4 : reaching * 2 ** d);
  const patchEntries = (d === 3 ? 6 : 9) * separator ** 2;
  const flops =
    patches * (d === 3 ? 5 : 9) * separator ** 3 +
    coarse.cells * (factor * state + 3000 * nodes * m * d) +
    (design.isPetrovGalerkin
      ? 0
      : forms * share * coarse.cells * reaching * (2 * state * (state + reaching) + 30 * reaching)) +
    (forms - 1) * coarse.cells * reaching * 30 * factor +
    unknowns * (coupled * unknowns ** (1 - 2 / d) + coupled ** 2) * 4;
  const numbers =
    coarse.cells *
    (factor +
      state ** 2 / 2 +
      2 * share * state * reaching +
      3 ** d * m * nodes * (1 + Number(timeOrder(problem.equation) > 0)));
  return {
    unknowns,
    seconds: flops / flopsPerSecond,
    bytes: 8 * (numbers + 3 * patchEntries) + 50 * unknowns * coupled,
  };
}

/** The most layers that are taken unasked: as many as cost less than a minute and 2 GB. */
export function affordableLayers(problem: Problem, design: Design): number {
  const isAffordable = (layers: number): boolean => {
    const { seconds, bytes } = costOf(problem, design, layers);
    return seconds < 60 && bytes < 2e9;
  };
  let layers = problem.dimension === 3 ? 1 : 2;
  while (layers < 3 * usualLayers(design) && isAffordable(layers + 1)) layers++;
  return layers;
}
