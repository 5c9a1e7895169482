/** Doubts about an elastic part that `hmm` can solve. */
import { coefficientsOf, isDiffusion, VALUE } from '../../assembly/form.js';
import { Sampler } from '../../assembly/sampler.js';
import { facetNodes, lagrangeSpace } from '../../element/space.js';
import { Graph, type Scalar } from '../../expression/graph.js';
import { Depends } from '../../expression/variable.js';
import { boundsOf, extentsOf } from '../../mesh/domain.js';
import { scatteredPoints } from '../../mesh/scatter.js';
import { type Finding, finding } from '../../problem/finding.js';
import type { MeshPlan } from '../../problem/library/meshes.js';
import { lameOf, matrixOfTerms, sampledRange, voigtSlots } from '../../problem/medium.js';
import { formsOf, type Problem, type Selection, timeOrder, type WeakForm } from '../../problem/problem.js';
import { numberOption, optionSpan } from '../../problem/selection.js';
import { figure, located } from '../../problem/words.js';
import type { Cell } from '../cell/cell.js';
import { facetsWith, placeConditions } from '../galerkin/sides.js';
import { reentrantCorner, searchedVertices } from './corners.js';
import { setting } from './fixes.js';

/** λ/μ at a Poisson's ratio of 0.45. */
const lockingRatio = 9;
const largestStrain = 0.1;
/** Up to this shear modulus, a spec is taken to be without units, where strains of order 1 are usual. */
const plainModulus = 20;

function checkLocking(problem: Problem, selection: Selection, cell: Cell): Finding[] {
  const linear = [
    ...(numberOption(selection, 'degree') === 1 ? ['degree'] : []),
    ...(cell.degree === 1 ? ['micro_degree'] : []),
  ];
  const lame = linear.length > 0 ? lameOf(problem) : undefined;
  const ratio = lame ? sampledRange(problem, Graph.of(problem.nodes).divide(lame.lambda, lame.mu))[1] : 0;
  if (!(ratio > lockingRatio * (1 + 1e-9))) return [];
  const poisson = ratio / (2 * (ratio + 1));
  const where = linear.length > 1 ? 'the part and its cells' : linear[0] === 'degree' ? 'the part' : 'the cells';
  const message = `With a Poisson's ratio of up to ${figure(poisson, 6)}, elements of degree 1 lock: ${where} may come out far too stiff.`;
  const raised = linear.filter((name) => name !== 'degree' || !selection.spans.adapt);
  const fixes =
    raised.length > 0 ? [setting(problem, selection, Object.fromEntries(raised.map((name) => [name, '2'])))] : [];
  return [finding('warning', 'locking', optionSpan(selection, linear[0]), message, { data: { poisson }, fixes })];
}

/** A vertex between a side on which every component is prescribed and one on which none is. */
function clampedFreeCorner(problem: Problem, mesh: MeshPlan): number[] | undefined {
  const { components: m, dimension: d } = problem;
  if (mesh.vertices > searchedVertices) return undefined;
  const space = lagrangeSpace(mesh.build(), 1);
  const { conditions } = placeConditions(problem, space);
  const [held, tied] = [0, 1].map(() => new Uint8Array(space.mesh.boundary.cells.length));
  for (let c = 0; c < m; c++) {
    for (const facet of facetsWith(conditions, c, 'value')) held[facet]++;
    for (const facet of facetsWith(conditions, c, 'periodic')) tied[facet] = 1;
  }
  const nodesWith = (count: number): Iterable<number> =>
    facetNodes(
      space,
      Int32Array.from(held.keys()).filter((facet) => held[facet] === count && !tied[facet]),
    );
  const clamped = new Set(nodesWith(m));
  const node = [...nodesWith(0)].find((each) => clamped.has(each));
  return node === undefined ? undefined : [...space.points.subarray(node * d, (node + 1) * d)];
}

function checkCorners(problem: Problem, selection: Selection, mesh: MeshPlan): Finding[] {
  const degree = numberOption(selection, 'degree');
  if (degree < 2) return [];
  const reentrant = numberOption(problem.mesh, 'grading', 1) < 1 ? undefined : reentrantCorner(problem, mesh);
  const point = reentrant ?? clampedFreeCorner(problem, mesh);
  if (!point) return [];
  const corner = reentrant
    ? `the re-entrant corner at ${located(point)}`
    : `${located(point)}, where a clamped side meets a free one`;
  const message = `The stress is as a rule singular at ${corner}. Elements of degree ${degree} keep their order only on a mesh that is graded toward it.`;
  const canGrade = reentrant && problem.dimension === 2 && ['delaunay', 'simplex'].includes(problem.mesh.name);
  const fixes = canGrade ? [setting(problem, problem.mesh, { grading: figure(1 / (2 * degree), 2) })] : [];
  return [finding('hint', 'resolution', optionSpan(selection, 'degree'), message, { data: { point }, fixes })];
}

/** The language has no units, but a modulus in GPa under a load in Pa shows in the strain. */
function checkUnits(problem: Problem): Finding[] {
  const graph = Graph.of(problem.nodes);
  const { equation, domain, dimension, boundaries } = problem;
  if (timeOrder(equation) > 0) return [];
  const points = scatteredPoints(domain, 500);
  const meanSize = (scalar: Scalar): number => {
    const plain = graph.substitute([scalar], (v) => (v.kind === 'normal' || v.kind === 'side' ? graph.one : undefined));
    if (graph.depends(plain, ~(Depends.coordinate | Depends.center | Depends.scale))) return 0;
    const sampler = new Sampler(graph, plain);
    sampler.strict = false;
    const values = sampler.at(points)[0].filter(Number.isFinite);
    return values.reduce((sum, value) => sum + Math.abs(value), 0) / values.length || 0;
  };
  const loadOf = ({ load }: WeakForm): number =>
    Math.max(0, ...coefficientsOf(load.filter(({ test }) => test.axis === VALUE)).map(meanSize));
  const modulus = meanSize(
    matrixOfTerms(graph, equation.stiffness.filter(isDiffusion), voigtSlots(dimension).slice(-1))[0],
  );
  // A spring, inside or on a side, may carry the load in the place of the body.
  if (formsOf(problem).some(({ stiffness }) => !stiffness.every(isDiffusion))) return [];
  const [{ stress, span }] = [
    {
      stress: (loadOf(equation) * Math.min(...extentsOf(boundsOf(domain)))) / 2,
      span: (equation.origins.source ?? equation).span,
    },
    ...boundaries.flatMap(({ conditions, conditionSpan }) =>
      conditions.flatMap((condition) =>
        condition.kind === 'flux' ? { stress: loadOf(condition.form), span: conditionSpan } : [],
      ),
    ),
  ].sort((a, b) => b.stress - a.stress);
  const strain = stress / modulus;
  if (!(strain > (modulus > plainModulus ? largestStrain : 1000))) return [];
  const message = `This load makes stresses of about ${figure(stress, 2)} against a shear modulus of ${figure(modulus, 2)}, so strains of ${figure(100 * strain, 2)}%, far beyond linear elasticity. Are moduli and loads in the same units?`;
  return [finding('hint', 'value', span, message, { data: { strain } })];
}

export function checkElasticity(problem: Problem, selection: Selection, cell: Cell, mesh: MeshPlan): Finding[] {
  if (problem.components === 1) return [];
  return [...checkLocking(problem, selection, cell), ...checkCorners(problem, selection, mesh), ...checkUnits(problem)];
}
