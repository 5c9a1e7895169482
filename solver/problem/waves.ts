/** Estimates of the speeds and frequencies in a problem, from samples. They guide advice and defaults, and prove nothing. */
import { coefficientsOf, isDiffusion, sameSlot } from '../assembly/form.js';
import { Sampler } from '../assembly/sampler.js';
import { spaceDerivative, timeDerivative } from '../expression/derivative.js';
import { Graph, type Scalar } from '../expression/graph.js';
import { Depends } from '../expression/variable.js';
import { scatteredPoints } from '../mesh/scatter.js';
import { borderDataOf, sampledRange } from './medium.js';
import type { Problem } from './problem.js';
import { numberOption } from './selection.js';

/** The least and the greatest diagonal entry of the flux tensor, in modulus: in elasticity, the shear and the pressure wave's. */
export function stiffnessExtremes({ nodes, equation }: Problem): [Scalar, Scalar] {
  const graph = Graph.of(nodes);
  const diagonal = equation.stiffness.filter((term) => isDiffusion(term) && sameSlot(term.test, term.trial));
  const sizes = coefficientsOf(diagonal).map((scalar) => graph.apply('abs', scalar));
  const extreme = (operation: 'min' | 'max'): Scalar =>
    [...new Set(sizes)].reduce((a, b) => graph.apply(operation, a, b), sizes[0] ?? graph.zero);
  return [extreme('min'), extreme('max')];
}

/** The stiffness over the mass: the square of a wave speed, or a diffusivity. */
export function mobilityExtremes(problem: Problem): Scalar[] {
  const { mass, damping } = problem.equation;
  const [{ coefficient }] = (mass.length > 0 ? mass : damping).filter(({ test, trial }) => sameSlot(test, trial));
  return stiffnessExtremes(problem).map((scalar) => Graph.of(problem.nodes).divide(scalar, coefficient));
}

export function speedRange(problem: Problem): number[] {
  return mobilityExtremes(problem).map((scalar, end) => Math.sqrt(sampledRange(problem, scalar)[end]));
}

/** The relative error in the wave number k of elements of a degree on cells of a width h. */
export function phaseError(kh: number, degree: number): number {
  let ratio = 1;
  for (let n = degree + 1; n <= 2 * degree; n++) ratio /= n;
  return (ratio * ratio * kh ** (2 * degree)) / (4 * degree + 2);
}

/** √(Σ top² / Σ bottom²) over scattered points and times; 0 where that is not a number. */
function rootMeanRatio(
  problem: Problem,
  tops: readonly Scalar[],
  bottoms: readonly Scalar[],
  times: readonly number[],
): number {
  const sampler = new Sampler(Graph.of(problem.nodes), [...tops, ...bottoms]);
  sampler.strict = false;
  const points = scatteredPoints(problem.domain, times.length > 1 ? 60 : 4000);
  const sums = [0, 0];
  for (const time of times) {
    sampler.at(points, { time }).forEach((values, k) => {
      for (let p = 0; p < points[0].length; p++)
        if (Number.isFinite(values[p])) sums[Number(k >= tops.length)] += values[p] ** 2;
    });
  }
  return sums[1] > 0 ? Math.sqrt(sums[0] / sums[1]) : 0;
}

function isPlain({ nodes }: Problem, scalar: Scalar): boolean {
  return !Graph.of(nodes).depends(scalar, Depends.normal | Depends.side | Depends.imaginary);
}

/** The angular frequency at which sources and boundary data put most of their energy; 0 if they are steady. */
export function drivingFrequency(problem: Problem): number {
  const graph = Graph.of(problem.nodes);
  const end = problem.time ? numberOption(problem.time, 'end') : 0;
  const times = Array.from({ length: 100 }, (_, k) => end * (((k + 1) * 0.6180339887498949) % 1));
  const data = [...coefficientsOf(problem.equation.load), ...borderDataOf(problem)];
  const moving = data.filter((scalar) => graph.depends(scalar, Depends.time) && isPlain(problem, scalar));
  return Math.max(
    0,
    ...moving.map((scalar) => rootMeanRatio(problem, [timeDerivative(graph, scalar)], [scalar], times)),
  );
}

/** The same, or that of the initial values if it is higher. */
export function mainFrequency(problem: Problem): number {
  const graph = Graph.of(problem.nodes);
  const speed = graph.apply('sqrt', mobilityExtremes(problem)[0]);
  const ofShapes = problem.initials.map(({ value }) => {
    const slopes = Array.from({ length: problem.dimension }, (_, axis) =>
      graph.multiply(speed, spaceDerivative(graph, value, axis)),
    );
    return rootMeanRatio(problem, slopes, [value], [0]);
  });
  return Math.max(drivingFrequency(problem), ...ofShapes);
}
