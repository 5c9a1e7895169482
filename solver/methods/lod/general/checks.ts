/** What `lod` asks of a problem that is complex or has a curl. */
import { isDiffusion, isReaction } from '../../../assembly/form.js';
import { splitComplex } from '../../../expression/complex.js';
import { Graph } from '../../../expression/graph.js';
import type { Span } from '../../../expression/span.js';
import { boundsOf, extentsOf } from '../../../mesh/domain.js';
import { type Finding, finding, type Fix, refuse, replacement } from '../../../problem/finding.js';
import { leavesHalfPlane } from '../../../problem/half-plane.js';
import { idleOptions } from '../../../problem/idle.js';
import { planMesh } from '../../../problem/library/meshes.js';
import { fieldSlots } from '../../../problem/maxwell/curl.js';
import { isSymmetric, matrixOfTerms } from '../../../problem/medium.js';
import { type Problem, type Selection, timeOrder, usedMeasures } from '../../../problem/problem.js';
import {
  choiceOption,
  methodEdit,
  numberOption,
  optionFix,
  optionRemoval,
  optionSpan,
} from '../../../problem/selection.js';
import { counted, figure, located } from '../../../problem/words.js';
import { checkResolution } from '../../fem/resolution.js';
import { checkTwoScale, waveNumberOf } from '../../hmm/resonant/checks.js';
import type { Cost } from '../../method.js';
import { checkPatches } from '../checks.js';
import { checkLocalizedCells } from './cell-checks.js';
import { cellsOf, contrastOf, generalDesignOf, roughSourceOf, usualLayersOf } from './design.js';

function requireSetting(problem: Problem, selection: Selection): void {
  const { equation, mesh, boundaries } = problem;
  const subject = equation.hasCurl
    ? "With a curl, 'lod'"
    : "For a complex or a resonant problem, or this form or projection, 'lod'";
  if (timeOrder(equation) > 0 || (!equation.hasCurl && problem.components > 1))
    refuse(selection.span, `${subject} solves one steady equation${equation.hasCurl ? '' : ' for a scalar'}.`);
  if (!isSymmetric(problem, equation.stiffness))
    refuse((equation.origins.advection ?? equation.origins.flux).span, `${subject} needs a symmetric form.`);
  const periodic = boundaries.find(({ conditions }) => conditions.some(({ kind }) => kind === 'periodic'));
  if (periodic) refuse(periodic.conditionSpan, `${subject} has no periodic sides.`);
  const unfit =
    (selection.spans.moments && 'moments') ??
    (numberOption(selection, 'grading') < 1
      ? 'grading'
      : choiceOption(selection, 'correctors') === 'local'
        ? 'correctors'
        : undefined);
  if (unfit) refuse(optionSpan(selection, unfit), `${subject} cannot take this '${unfit}'.`);
  if (equation.hasCurl && choiceOption(selection, 'projection') !== 'averaged')
    refuse(
      optionSpan(selection, 'projection'),
      `${subject} needs the projection of Falk and Winther, which takes gradients to gradients.`,
      { title: 'Leave it out', edits: [optionRemoval(problem, selection, 'projection')] },
    );
  const measure = usedMeasures(problem).find(({ kind }) => kind === 'eigenvalues');
  if (measure) refuse(measure.span, `${subject} does not give this.`);
  if (
    !equation.hasCurl &&
    !equation.stiffness.some(isReaction) &&
    boundaries.every(({ conditions }) =>
      conditions.every((each) => each.kind === 'flux' && each.form.stiffness.length === 0),
    )
  )
    refuse(selection.span, `${subject} needs a reaction term, or a side that holds the unknown.`);
  if (equation.hasCurl && !planMesh(problem.domain, mesh).simplices) {
    const fixes =
      mesh.name === 'grid'
        ? [replacement('Use a simplex mesh', { start: mesh.span.start, end: mesh.span.start + 4 }, 'simplex')]
        : [];
    refuse(mesh.span, 'The projection of Falk and Winther needs a mesh of simplices.', ...fixes);
  }
}

function checkMaxwell(problem: Problem, selection: Selection): Finding[] {
  const graph = Graph.of(problem.nodes);
  const { stiffness, origins, span } = problem.equation;
  const tensors = [fieldSlots(problem).derivatives, fieldSlots(problem).values].map((slots) =>
    matrixOfTerms(graph, stiffness, slots),
  );
  const witness = leavesHalfPlane(problem, tensors);
  if (witness) {
    const [, [re, im]] = witness.values;
    const message = `'lod' needs a coercive form, but at ${located(witness.point)} this coefficient is ${figure(re)} ${im < 0 ? '-' : '+'} ${figure(Math.abs(im))}i. A wave needs loss everywhere; 'hmm' and 'fem' need none.`;
    return [
      finding('error', 'coercivity', (origins.reaction ?? { span }).span, message, {
        data: { point: witness.point },
        fixes: [{ title: 'Switch to fem', edits: [methodEdit(problem, selection, 'fem()')] }],
      }),
    ];
  }
  const findings: Finding[] = [];
  const [rough, { sourceCorrection, boundaryRows, spans }] = [
    roughSourceOf(problem),
    generalDesignOf(problem, selection),
  ];
  const add = (
    severity: Finding['severity'],
    code: Finding['code'],
    at: Span,
    message: string,
    ...fixes: Fix[]
  ): number => findings.push(finding(severity, code, at, message, { fixes }));
  const all = optionFix(problem, selection, 'source_correction', 'all');
  if (rough && sourceCorrection !== 'all') {
    const reason = rough === 'trace' ? 'has a normal trace on the boundary' : 'may jump across a surface';
    add(
      'warning',
      'resolution',
      optionSpan(selection, 'source_correction'),
      `The source ${reason}, so without its correctors the error falls only with the root of the mesh's size.`,
      all,
    );
  }
  if (!rough && sourceCorrection === 'boundary')
    add(
      'hint',
      'resolution',
      optionSpan(selection, 'source_correction'),
      'The source has no normal trace, and correcting it only near the boundary may raise the error.',
      all,
    );
  const isConducting = problem.boundaries.some(({ conditions }) => conditions.some(({ kind }) => kind === 'value'));
  if (isConducting && !spans && boundaryRows !== 'commuting')
    add(
      'warning',
      'layers',
      optionSpan(selection, 'boundary_rows'),
      'With these rows the correctors hardly decay along a conducting side.',
      optionFix(problem, selection, 'boundary_rows', 'commuting'),
    );
  else if (boundaryRows === 'keep' && sourceCorrection === 'all')
    add(
      'hint',
      'method',
      optionSpan(selection, 'boundary_rows'),
      'With these rows an error remains, however many layers there are.',
      optionFix(problem, selection, 'boundary_rows', 'drop'),
    );
  if (numberOption(selection, 'layers') === usualLayersOf(problem) && contrastOf(problem) >= 100)
    add(
      'hint',
      'layers',
      optionSpan(selection, 'layers'),
      'At a contrast of 100 or more the correctors decay slowly.',
      optionFix(problem, selection, 'layers', usualLayersOf(problem) + 1),
    );
  if (problem.domain.kind === 'difference')
    add('warning', 'method', selection.span, 'The theory of this method needs a domain without holes.');
  if (
    splitComplex(
      graph,
      stiffness.filter(isDiffusion).map(({ coefficient }) => coefficient),
    ).some(([, im]) => im !== graph.zero)
  )
    add('warning', 'method', origins.flux.span, 'The theory of this method needs a real tensor of the curl.');
  return findings;
}

function checkHelmholtz(problem: Problem, selection: Selection, refine: number): Finding[] {
  const k = waveNumberOf(problem);
  const width = Math.max(...planMesh(problem.domain, problem.mesh).spacing);
  const findings: Finding[] = [];
  if (k * width > 1 + 1e-9) {
    const message = `The wave number times the coarse mesh's size is ${figure(k * width, 3)}. The correctors decay, and pollution is gone, only up to about 1. Refine the coarse mesh.`;
    findings.push(
      finding(k * width > 2 ? 'warning' : 'hint', 'resolution', problem.mesh.span, message, {
        data: { waveNumber: k },
      }),
    );
  }
  const length = Math.hypot(...extentsOf(boundsOf(problem.domain)));
  if (k ** 3 * (width / refine) ** 2 * length > 1) {
    const message =
      "'lod' gives the solution of the fine mesh, which at this wave number has some pollution of its own.";
    findings.push(
      finding('hint', 'pollution', optionSpan(selection, 'refine'), message, {
        fixes: [optionFix(problem, selection, 'refine', Math.ceil(width * Math.sqrt(k ** 3 * length)))],
      }),
    );
  }
  return findings;
}

/** Each patch factors its matrix, and solves once for each of its constraints. */
export function generalCostOf(problem: Problem, selection: Selection, refine: number): Cost {
  const { dimension: d, equation, complex } = problem;
  const coarse = planMesh(problem.domain, problem.mesh);
  const perVertex = equation.hasCurl ? [0, 3, 7][d - 1] : 1;
  const { layers } = generalDesignOf(problem, selection);
  const vertices = Math.min(coarse.vertices, (2 * layers + 2) ** d);
  const [unknowns, constraints] = [0.6 * perVertex * vertices * refine ** d, perVertex * vertices];
  const fill = unknowns * (d === 3 ? 4 * unknowns ** (1 / 3) * perVertex : 40);
  const patches = layers < Infinity ? coarse.cells : 1;
  return {
    unknowns: perVertex * coarse.vertices,
    seconds:
      patches * (complex ? 3 : 1) * (1.5e-9 * fill * constraints + 3e-6 * unknowns) + 2e-5 * coarse.cells * refine ** d,
    bytes: 100 * unknowns * Math.max(patches * (d + 1), constraints / 4) + 2000 * coarse.cells * refine ** d,
  };
}

export function checkGeneral(problem: Problem, selection: Selection, refine: number): Finding[] {
  requireSetting(problem, selection);
  const faults = checkPatches(problem, selection);
  if (faults.length > 0) return faults;
  const cells = cellsOf(problem, selection);
  const { bytes, seconds, unknowns } = generalCostOf(problem, selection, refine);
  const size = `The correctors of ${counted(unknowns)} functions take about ${figure(bytes / 1e9, 2)} GB, and up to ${figure(seconds / 60, 2)} minutes on one thread. Fewer layers or a smaller 'refine' take less.`;
  if (bytes > 8e9) return [finding('error', 'size', selection.span, size, { data: { bytes } })];
  const [usual, fine] = [usualLayersOf(problem), planMesh(problem.domain, problem.mesh, refine)];
  const few = `${problem.equation.hasCurl ? 'This mesh' : 'The logarithm of the wave number'} calls for ${usual} layers. With fewer, the error of the patches may exceed that of the mesh.`;
  return [
    ...(cells
      ? [
          ...checkTwoScale(problem, cells, planMesh(problem.domain, problem.mesh)),
          ...checkLocalizedCells(problem, selection, cells),
        ]
      : checkResolution(problem, selection, fine, 1)),
    ...(problem.equation.hasCurl ? checkMaxwell(problem, selection) : checkHelmholtz(problem, selection, refine)),
    ...(numberOption(selection, 'layers') < usual
      ? [
          finding('warning', 'layers', optionSpan(selection, 'layers'), few, {
            fixes: [optionFix(problem, selection, 'layers', usual)],
          }),
        ]
      : []),
    ...(seconds > 600 ? [finding('warning', 'size', selection.span, size, { data: { bytes } })] : []),
  ];
}

/** Options that this problem has no use for. */
export function checkIdleOptions(problem: Problem, selection: Selection): Finding[] {
  const hasCells = cellsOf(problem, selection) !== undefined;
  const ofPatches = ['micro_layers', 'inclusion_layers'];
  return [
    ...idleOptions(selection, problem.equation.hasCurl ? [] : ['boundary_rows'], 'The equation has no curl'),
    ...idleOptions(
      selection,
      hasCells ? [] : ['micro', 'corrector_form', 'micro_refine', ...ofPatches],
      'No inclusions are left to cells',
    ),
    ...idleOptions(
      selection,
      hasCells && numberOption(selection, 'micro_refine') === 1 ? ofPatches : [],
      "Without 'micro_refine' the cells have no patches",
    ),
  ];
}
