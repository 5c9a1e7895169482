/** A soil, as expressions. Its head h is negative where it is unsaturated, and its saturation s runs from 0 to 1. */
import type { Graph, Scalar } from '../../expression/graph.js';
import type { Operation } from '../../expression/operations.js';

export interface Curves {
  /** Both are 1 from saturation on. */
  saturation(head: Scalar): Scalar;
  relativeConductivity(head: Scalar): Scalar;
  /** The head at a saturation is `length` times `reducedHead`. Only the first may vary in a Kirchhoff transform. */
  readonly length: Scalar;
  reducedHead(saturation: Scalar): Scalar;
  /** The relative conductivity as a function of the saturation. */
  permeability(saturation: Scalar): Scalar;
}

export interface Soil extends Curves {
  readonly residual: Scalar;
  readonly saturated: Scalar;
  readonly conductivity: Scalar;
  readonly specificStorage: Scalar;
}

/** One soil where a condition holds, and another elsewhere. */
export function chosenSoil(graph: Graph, condition: Scalar, yes: Soil, no: Soil): Soil {
  const part = (of: (soil: Soil) => Scalar): Scalar => graph.apply('select', condition, of(yes), of(no));
  return {
    saturation: (head) => part((soil) => soil.saturation(head)),
    relativeConductivity: (head) => part((soil) => soil.relativeConductivity(head)),
    reducedHead: (saturation) => part((soil) => soil.reducedHead(saturation)),
    permeability: (saturation) => part((soil) => soil.permeability(saturation)),
    length: part((soil) => soil.length),
    residual: part((soil) => soil.residual),
    saturated: part((soil) => soil.saturated),
    conductivity: part((soil) => soil.conductivity),
    specificStorage: part((soil) => soil.specificStorage),
  };
}

type Binary = (a: Scalar, b: Scalar) => Scalar;

/** For formulas that read as on paper. */
export function algebraOf(graph: Graph): Record<'add' | 'sub' | 'mul' | 'div' | 'pow' | 'min' | 'max', Binary> {
  const binary =
    (operation: Operation): Binary =>
    (a, b) =>
      graph.apply(operation, a, b);
  const [add, sub, mul, div, pow, min, max] = (
    ['add', 'subtract', 'multiply', 'divide', 'power', 'min', 'max'] as const
  ).map(binary);
  return { add, sub, mul, div, pow, min, max };
}
