/** What the macro solvers ask of a problem. */
import { coefficientsOf, isDiffusion, isReaction, VALUE } from '../../../assembly/form.js';
import { Graph } from '../../../expression/graph.js';
import type { Span } from '../../../expression/span.js';
import { type Finding, finding, FindingError, type Fix } from '../../../problem/finding.js';
import type { MeshPlan } from '../../../problem/library/meshes.js';
import { sampledRange } from '../../../problem/medium.js';
import { formsOf, type Problem, type Selection, timeOrder, usedMeasures } from '../../../problem/problem.js';
import { choiceOption, numberOption, optionEdit, optionSpan } from '../../../problem/selection.js';
import { counted, figure } from '../../../problem/words.js';
import type { Cell } from '../../cell/cell-solver.js';
import { elementOf, type MacroSolver, macroSolverOf } from './solvers.js';

/** Of a cell over the mesh's cells, where the error bound has that ratio. */
const largestRatio = 0.1;
/** Of all cells' matrices, which are kept. */
const entryLimit = 100_000_000;

function useSolver(problem: Problem, selection: Selection, name: string): Fix {
  const raised = numberOption(selection, 'degree') === 0 ? [optionEdit(problem, selection, 'degree', '1')] : [];
  const plain =
    choiceOption(selection, 'family') === 'bdm' ? [optionEdit(problem, selection, 'family', 'raviart_thomas')] : [];
  return { title: `Use macro = ${name}`, edits: [optionEdit(problem, selection, 'macro', name), ...raised, ...plain] };
}

/** What only `conforming` can do, and where the spec asks for it. */
function beyondReach(problem: Problem, selection: Selection): [string, Span?] | undefined {
  const forms = formsOf(problem);
  const terms = forms.flatMap(({ stiffness }) => stiffness);
  const eigenvalues = usedMeasures(problem).find(({ kind }) => kind === 'eigenvalues');
  if (problem.components > 1) return ['solve for a vector'];
  if (eigenvalues) return ['give eigenvalues', eigenvalues.span];
  if (problem.time || forms.some((form) => timeOrder(form) > 0)) return ['solve problems in time'];
  if (terms.some((term) => !isDiffusion(term) && !isReaction(term))) return ['solve with advection'];
  const onSides = forms.slice(1);
  if (
    onSides.some(({ stiffness, load }) => stiffness.some(isDiffusion) || load.some(({ test }) => test.axis !== VALUE))
  )
    return ['solve with derivatives in a boundary condition'];
  if (choiceOption(selection, 'mass') === 'lumped') return ['lump a mass', optionSpan(selection, 'mass')];
  return selection.options.adapt ? ['adapt the mesh', optionSpan(selection, 'adapt')] : undefined;
}

function requireCells(problem: Problem, selection: Selection, { name, cells }: MacroSolver, mesh: MeshPlan): void {
  const isLine = problem.dimension === 1;
  const isBoxes = isLine ? problem.domain.kind === 'box' : !mesh.simplices && mesh.isFullGrid;
  if ((cells.includes('simplices') && (isLine || mesh.simplices)) || (cells.includes('boxes') && isBoxes)) return;
  const [from, to] = cells.includes('simplices') ? ['grid', 'simplex'] : ['simplex', 'grid'];
  const { start } = problem.mesh.span;
  const mends =
    problem.text.startsWith(from, start) && problem.mesh.name === from && (to === 'simplex' || mesh.isFullGrid);
  const fixes = [
    ...(mends ? [{ title: `Use a ${to} mesh`, edits: [{ span: { start, end: start + from.length }, text: to }] }] : []),
    useSolver(problem, selection, 'conforming'),
  ];
  const needs = cells.map((kind) => (kind === 'boxes' ? 'a uniform grid(…) that fills a box' : 'a mesh of simplices'));
  throw new FindingError('method', optionSpan(selection, 'macro'), `'${name}' needs ${needs.join(' or ')}.`, { fixes });
}

function requireDegree(problem: Problem, selection: Selection, solver?: MacroSolver): void {
  const degree = numberOption(selection, 'degree');
  const isBdm = choiceOption(selection, 'family') === 'bdm';
  const [lowest, most] = solver?.degrees ?? [1, Infinity];
  const least = isBdm ? 1 : lowest;
  if (degree >= least && degree <= most) return;
  const name = isBdm ? 'bdm' : (solver?.name ?? 'conforming');
  const limit = most > 1 ? `has degrees up to ${most}` : 'has only its lowest order';
  const message = `'${name}' ${degree < least ? 'needs a degree of at least 1' : limit}.`;
  const nearest = String(degree < least ? least : most);
  const fixes = [
    { title: `Use degree ${nearest}`, edits: [optionEdit(problem, selection, 'degree', nearest)] },
    ...(degree > most ? [useSolver(problem, selection, 'conforming')] : []),
  ];
  throw new FindingError(degree < least ? 'value' : 'method', optionSpan(selection, 'degree'), message, { fixes });
}

function requireRoom(problem: Problem, selection: Selection, solver: MacroSolver, mesh: MeshPlan): void {
  const shapes = mesh.simplices ? (['triangle', 'tetrahedron'] as const) : (['quadrilateral', 'hexahedron'] as const);
  const { size } = elementOf(solver, selection, shapes[problem.dimension - 2] ?? 'interval');
  const most = Number((entryLimit / size ** 2).toPrecision(2));
  if (mesh.cells <= most) return;
  const message = `That makes about ${counted(mesh.cells)} cells; with '${solver.name}' the most is ${counted(most)}.`;
  throw new FindingError('size', problem.mesh.span, message, { data: { cells: mesh.cells } });
}

function lacksReaction(problem: Problem): boolean {
  const reaction = Graph.of(problem.nodes).sum(coefficientsOf(problem.equation.stiffness.filter(isReaction)));
  return !(sampledRange(problem, reaction)[1] > 0);
}

/** Throws what the chosen solver cannot do. */
export function checkMacro(problem: Problem, selection: Selection, cell: Cell, mesh: MeshPlan): Finding[] {
  const solver = macroSolverOf(selection);
  if (choiceOption(selection, 'family') === 'bdm' && solver?.name !== 'mixed') {
    throw new FindingError('method', optionSpan(selection, 'family'), "Only macro = mixed has the fluxes of 'bdm'.", {
      fixes: [{ title: 'Use macro = mixed', edits: [optionEdit(problem, selection, 'macro', 'mixed')] }],
    });
  }
  requireDegree(problem, selection, solver);
  if (!solver) return [];
  const { name } = solver;
  const span = optionSpan(selection, 'macro');
  const fixes = [useSolver(problem, selection, 'conforming')];
  const refuse = (what: string, at = span): never => {
    throw new FindingError('method', at, `'${name}' cannot ${what}. Use macro = conforming.`, { fixes });
  };
  const lack = beyondReach(problem, selection);
  if (lack) refuse(...lack);
  if (name === 'ldg' && problem.dimension > 1) refuse('solve in more than one dimension');
  requireCells(problem, selection, solver, mesh);
  requireRoom(problem, selection, solver, mesh);
  const isPeriodic = problem.boundaries.some(({ conditions }) => conditions.some(({ kind }) => kind === 'periodic'));
  if (name === 'ldg' && isPeriodic && lacksReaction(problem)) {
    const message = "With periodic ends, 'ldg' needs a positive reaction term. Add one, or use macro = conforming.";
    throw new FindingError('singular', span, message, { fixes });
  }
  // A cell that is larger than the mesh's has a warning already.
  const ratio = cell.size / Math.max(...mesh.spacing);
  if ((name !== 'ldg' && name !== 'finite_difference') || ratio < largestRatio || ratio > 1 + 1e-9) return [];
  const message =
    `A cell is ${figure(ratio, 2)} times as wide as the mesh's cells, and the error bound of '${name}' holds that ratio. ` +
    `Coarsen the mesh until it is below ${largestRatio}, or use macro = conforming.`;
  return [finding('warning', 'cell', span, message, { data: { ratio }, fixes })];
}
