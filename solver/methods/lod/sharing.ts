/** Lets the runs of a sweep share one multiscale space, while only their sources, initial data, schemes or outputs differ. */
import { coefficientsOf, type FormTerm, type LoadTerm } from '../../assembly/form.js';
import { contentOf } from '../../expression/content.js';
import { Graph, type Scalar } from '../../expression/graph.js';
import { type Problem, type Selection, timeOrder, usedMeasures, type WeakForm } from '../../problem/problem.js';
import type { Context } from '../context.js';
import { sampledForm } from '../galerkin/centers.js';
import { type Design, isCorrected } from './design.js';
import { type MultiscaleSpace, multiscaleSpace } from './space.js';

interface Shared {
  readonly key: string;
  readonly problem: Problem;
  readonly space: MultiscaleSpace;
}

/** Of all that `multiscaleSpace` reads. */
function keyOf(problem: Problem, selection: Selection, design: Design): string {
  const { equation, boundaries, domain, mesh } = problem;
  const scalars: Scalar[] = [];
  const termsOf = (terms: readonly (FormTerm | LoadTerm)[]): unknown => {
    scalars.push(...coefficientsOf(terms));
    return terms.map((term) => ({ ...term, coefficient: undefined }));
  };
  const formOf = ({ stiffness, damping, mass, load }: WeakForm): unknown =>
    [stiffness, damping, mass, load].map(termsOf);
  const corrected = equation.load.filter((term) => isCorrected(design, term) || design.sourceCorrection !== 'none');
  const lines = boundaries.map(({ sides, conditions }) => [
    sides.map(({ indicator, all }) => [all, scalars.push(indicator)]),
    conditions.map((each) => [
      each.kind,
      each.component,
      each.kind === 'flux' ? formOf(each.form) : each.kind === 'value' && scalars.push(each.value),
    ]),
  ]);
  const parts = [
    domain,
    mesh.name,
    mesh.options,
    selection.options,
    design,
    timeOrder(equation),
    lines,
    formOf({ ...equation, load: corrected }),
  ];
  const hasModes = usedMeasures(problem).some(({ kind }) => kind === 'eigenvalues');
  return JSON.stringify(
    [parts, hasModes, contentOf(Graph.of(problem.nodes), scalars)],
    (name, part?: { key?: string }) => (name === 'time' ? undefined : (part?.key ?? part)),
  );
}

export async function sharedSpace(
  problem: Problem,
  selection: Selection,
  design: Design,
  context: Context,
): Promise<MultiscaleSpace> {
  const { recent, counts } = context;
  if (!recent) return multiscaleSpace(problem, selection, design, context);
  const [key, place] = [keyOf(problem, selection, design), `lod ${selection.span.start}`];
  if ((recent.get(place) as Shared | undefined)?.key !== key) {
    // The earlier space goes first, so that two are never held at once.
    recent.delete(place);
    const space = await multiscaleSpace(problem, selection, design, context);
    recent.set(place, { key, problem, space } satisfies Shared);
    return space;
  }
  const { problem: first, space } = recent.get(place) as Shared;
  if (counts) counts.reused += space.patchProblems;
  // What holds scalars without their graph must be this run's own.
  const conditions = space.conditions.map(({ boundary, condition, facets }) => {
    const own = problem.boundaries[first.boundaries.indexOf(boundary)];
    return { boundary: own, condition: own.conditions[boundary.conditions.indexOf(condition)], facets };
  });
  return { ...space, conditions, form: sampledForm(problem, selection) };
}
