/** The retention curves and the relative conductivities of the usual soil models. */
import type { Graph, Scalar } from '../../expression/graph.js';
import { algebraOf, type Curves } from './soil.js';

/** -head times a factor. It stays above 0, so that its fractional powers have derivatives through saturation. */
function suction(graph: Graph, factor: Scalar, head: Scalar): Scalar {
  return graph.apply('max', graph.negate(graph.multiply(factor, head)), graph.constant(1e-100));
}

/** s = (1 + |αh|ⁿ)⁻ᵐ with m = 1 - 1/n, and Mualem's Kr = sˡ (1 - (1 - s^(1/m))ᵐ)². */
export function vanGenuchten(graph: Graph, alpha: Scalar, n: Scalar, connectivity: Scalar): Curves {
  const { add, sub, mul, div, pow } = algebraOf(graph);
  const { one } = graph;
  const m = sub(one, div(one, n));
  const saturation = (head: Scalar): Scalar => pow(add(one, pow(suction(graph, alpha, head), n)), graph.negate(m));
  /** With z = s^(1/m) and w = (1 - z)ᵐ. Where z is tiny, 1 - w would be all rounding, and its series serves. */
  const mualem = (s: Scalar, z: Scalar, w: Scalar): Scalar => {
    const series = mul(mul(m, z), add(one, graph.times(0.5, mul(sub(one, m), z))));
    const gap = graph.apply('select', graph.apply('less', z, graph.constant(1e-6)), series, sub(one, w));
    return mul(connectivity === graph.constant(0.5) ? graph.apply('sqrt', s) : pow(s, connectivity), mul(gap, gap));
  };
  return {
    saturation,
    relativeConductivity: (head) => {
      const [y, s] = [suction(graph, alpha, head), saturation(head)];
      return mualem(s, div(one, add(one, pow(y, n))), mul(pow(y, sub(n, one)), s));
    },
    length: div(sub(one, m), mul(alpha, m)),
    reducedHead: (s) => mul(div(m, sub(m, one)), pow(sub(pow(s, div(graph.negate(one), m)), one), div(one, n))),
    permeability: (s) => {
      const z = pow(s, div(one, m));
      return mualem(s, z, pow(sub(one, z), m));
    },
  };
}

/** s = exp(βh) and Kr = exp(αh). */
export function gardner(graph: Graph, alpha: Scalar, beta: Scalar): Curves {
  const decay =
    (rate: Scalar) =>
    (head: Scalar): Scalar =>
      graph.apply('exp', graph.multiply(rate, graph.apply('min', head, graph.zero)));
  return {
    saturation: decay(beta),
    relativeConductivity: decay(alpha),
    length: graph.divide(graph.one, beta),
    reducedHead: (s) => graph.apply('log', s),
    permeability: (s) => (alpha === beta ? s : graph.apply('power', s, graph.divide(alpha, beta))),
  };
}

/** s = (entry/|h|)^λ beyond the air entry, and Burdine's Kr = s^(3 + 2/λ). */
export function brooksCorey(graph: Graph, entry: Scalar, lambda: Scalar): Curves {
  const { add, div, pow, max } = algebraOf(graph);
  const saturation = (head: Scalar): Scalar =>
    pow(max(graph.negate(div(head, entry)), graph.one), graph.negate(lambda));
  const permeability = (s: Scalar): Scalar => pow(s, add(graph.constant(3), div(graph.constant(2), lambda)));
  return {
    saturation,
    relativeConductivity: (head) => permeability(saturation(head)),
    length: entry,
    reducedHead: (s) => graph.negate(pow(s, div(graph.constant(-1), lambda))),
    permeability,
  };
}

/** s = α/(α + |h|^β) and Kr = a/(a + |h|^γ). */
export function haverkamp(graph: Graph, alpha: Scalar, beta: Scalar, a: Scalar, gamma: Scalar): Curves {
  const { add, sub, mul, div, pow } = algebraOf(graph);
  const { one } = graph;
  const fall = (level: Scalar, power: Scalar, size: Scalar): Scalar => div(level, add(level, pow(size, power)));
  const suctionAt = (s: Scalar): Scalar => pow(div(mul(alpha, sub(one, s)), s), div(one, beta));
  return {
    saturation: (head) => fall(alpha, beta, suction(graph, one, head)),
    relativeConductivity: (head) => fall(a, gamma, suction(graph, one, head)),
    length: one,
    reducedHead: (s) => graph.negate(suctionAt(s)),
    permeability: (s) => fall(a, gamma, suctionAt(s)),
  };
}
