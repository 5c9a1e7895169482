/** Where a call of `lod` leaves what its papers prove or tried. */
import { coefficientsOf } from '../../assembly/form.js';
import { Graph } from '../../expression/graph.js';
import { jumps } from '../../expression/operations.js';
import { Depends, position } from '../../expression/variable.js';
import { reentrantCorners } from '../../mesh/grading.js';
import { type Finding, finding } from '../../problem/finding.js';
import { grainsOf } from '../../problem/grain.js';
import { borderDataOf, materialOf, oscillationOf, sampledRange } from '../../problem/medium.js';
import { type Problem, type Selection, timeOrder } from '../../problem/problem.js';
import { numberOption, optionFix, optionSpan } from '../../problem/selection.js';
import { stiffnessExtremes } from '../../problem/waves.js';
import { figure, located } from '../../problem/words.js';
import { checkCurves } from '../fem/fem.js';
import { checkResolution } from '../fem/resolution.js';
import { isSmooth } from '../galerkin/ritz.js';
import { type Design, resolvingParts, usualLayers } from './design.js';
import { gradingFix, unlockedParts } from './fixes.js';
import { finePlan } from './meshes.js';

interface Subject {
  readonly problem: Problem;
  readonly selection: Selection;
  readonly design: Design;
  /** The greatest stiffness over the least. */
  readonly contrast: number;
  readonly isRough: boolean;
}

function onResolution({ problem, selection, design }: Subject): Finding[] {
  const parts = resolvingParts(problem, design.coarse);
  const unresolved = checkResolution(problem, selection, finePlan(problem, selection, design), 1);
  if (unresolved.length > 0)
    return unresolved.map((found) => ({
      ...found,
      span: optionSpan(selection, 'refine'),
      fixes: [optionFix(problem, selection, 'refine', parts)],
    }));
  if (design.refine > 1 || design.isGraded) return [];
  return [
    finding(
      'info',
      'method',
      optionSpan(selection, 'refine'),
      "With no finer mesh there is nothing to correct: this is 'fem'.",
    ),
  ];
}

function onLocking({ problem, selection, design }: Subject): Finding[] {
  const parts = unlockedParts(problem, design.coarse.spacing);
  if (design.refine >= parts) return [];
  const message =
    "The material is so nearly incompressible that the fine mesh itself locks, and 'lod' can be no better than that mesh.";
  const fixes = [optionFix(problem, selection, 'refine', parts)];
  return [finding('warning', 'locking', optionSpan(selection, 'refine'), message, { fixes })];
}

function onLayers({ problem, selection, design, contrast }: Subject): Finding[] {
  const { layers, moments, relativeSize, isGraded, refine } = design;
  if (layers === undefined || (layers + 1) * relativeSize >= 1) return [];
  const usual = usualLayers(design);
  // Henning and Persson take 0.8 ln(1/H), with the diameter as H.
  const logarithm = -0.8 * Math.log(relativeSize * Math.sqrt(problem.dimension));
  const least = isGraded && refine === 1 ? usual : Math.max((moments ?? 0) + 1, Math.round(logarithm));
  const span = optionSpan(selection, 'layers');
  if (layers < least) {
    const reason = moments ? 'the mesh and the degree of the moments call' : 'this mesh calls';
    const message = `With ${layers} ${layers === 1 ? 'layer' : 'layers'} the error levels off early: ${reason} for at least ${least}. Left out, they are chosen from the decay.`;
    return [
      finding('warning', 'layers', span, message, {
        fixes: [optionFix(problem, selection, 'layers', Math.max(least, usual))],
      }),
    ];
  }
  if (layers > least || contrast < 100) return [];
  const message = `At a contrast of ${figure(contrast, 2)} the correctors may decay slowly. Left out, the layers are chosen from the decay.`;
  return [finding('hint', 'layers', span, message, { fixes: [optionFix(problem, selection, 'layers', layers + 1)] })];
}

function onLumping({ problem, selection, design }: Subject): Finding[] {
  const ranges = stiffnessExtremes(problem).map((scalar) => sampledRange(problem, scalar));
  const variation = Math.max(...ranges.map(([least, most]) => most / least));
  if (!design.isLumped || !problem.time || !(variation > 1.1)) return [];
  const message = `The coefficient varies by a factor of ${figure(variation, 2)}. In such a medium, lumping costs an order of accuracy.`;
  const fixes = [optionFix(problem, selection, 'mass', 'coarse')];
  return [finding('warning', 'method', optionSpan(selection, 'mass'), message, { fixes })];
}

function onCorners({ problem, selection, design }: Subject): Finding[] {
  const ofMesh = numberOption(problem.mesh, 'grading', 1);
  if (ofMesh < 1) {
    const message =
      "For 'lod' this is the coarse mesh, whose smallest cells set the time step. Grade the fine mesh instead.";
    const fixes =
      selection === problem.method && !design.isGraded ? gradingFix(problem, 'Move the grading to lod') : [];
    return problem.time
      ? [finding('warning', 'resolution', optionSpan(problem.mesh, 'grading'), message, { fixes })]
      : [];
  }
  const [corner] = reentrantCorners(problem.domain).sort((a, b) => b.angle - a.angle);
  const order = corner && Math.PI / corner.angle;
  if (!corner || numberOption(selection, 'grading') < order || !design.coarse.simplices) return [];
  const message =
    `At the re-entrant corner ${located(corner.point)} the error falls only like the mesh to the power ${figure(order, 2)}, ` +
    `unless the grading is below that.`;
  const fixes = [optionFix(problem, selection, 'grading', figure(order - 1 / 6, 2))];
  return [
    finding(design.isGraded ? 'warning' : 'hint', 'resolution', optionSpan(selection, 'grading'), message, { fixes }),
  ];
}

function onData({ problem, isRough }: Subject): Finding[] {
  const { equation, boundaries, initials, nodes } = problem;
  const graph = Graph.of(nodes);
  const findings: Finding[] = [];
  const jumping = boundaries.find(({ conditions }) =>
    graph
      .reachable(conditions.flatMap((condition) => (condition.kind === 'value' ? condition.value : [])))
      .some((scalar) => jumps(nodes[scalar].operation) && graph.depends(scalar, position)),
  );
  if (jumping && problem.components > 1) {
    const message = 'If this displacement jumps, its energy is infinite, and the result depends on the fine mesh.';
    findings.push(finding('warning', 'boundary', jumping.conditionSpan, message));
  }
  if (timeOrder(equation) < 2 || !problem.time) return findings;
  const shaped = initials.find(({ rate, value, isLoad }) => rate === 0 && !isLoad && graph.depends(value, position));
  if (shaped && isRough) {
    const message =
      'In a rough medium, a smooth initial value sets off fine waves that the coarse space leaves out. ' +
      "One from 'equilibrium(…)' has none.";
    findings.push(finding('hint', 'initial', shaped.span, message));
  }
  if (!isSmooth(problem, [...coefficientsOf(equation.load), ...borderDataOf(problem)], Depends.time)) {
    const message =
      "The error bounds of 'lod' need data that are smooth in time. A jump or a kink sets off waves that the coarse space leaves out.";
    findings.push(finding('hint', 'method', (equation.origins.source ?? equation).span, message));
  }
  return findings;
}

function onOrder({ problem, selection, design: { moments }, isRough }: Subject): Finding[] {
  if (!moments || !problem.time || timeOrder(problem.equation) < 2) return [];
  const span = optionSpan(selection, 'moments');
  if (isRough)
    return [
      finding(
        'hint',
        'method',
        span,
        `In a rough medium the order proved for waves is 2, not ${moments + 2}. The moments still lower the error.`,
      ),
    ];
  const { time } = problem;
  const isSecondOrder =
    time.name === 'leapfrog' || (time.name === 'newmark' && Math.abs(12 * numberOption(time, 'beta') - 1) > 1e-9);
  const message = `The space has order ${moments + 2} and this scheme 2, so the error of the step will dominate. newmark(beta = 1/12) has order 4.`;
  return isSecondOrder ? [finding('hint', 'scheme', span, message)] : [];
}

export function adviceOn(problem: Problem, selection: Selection, design: Design): Finding[] {
  const [least, most] = stiffnessExtremes(problem).map((scalar, end) => sampledRange(problem, scalar)[end]);
  const material = materialOf(problem.equation);
  const isRough =
    Boolean(oscillationOf(problem, material)) || grainsOf(problem, material).length > 0 || !isSmooth(problem, material);
  const subject = { problem, selection, design, contrast: most / least, isRough };
  return [
    ...checkCurves(problem, { ...selection, options: { refine: design.refine } }),
    ...[onResolution, onLocking, onLayers, onLumping, onCorners, onData, onOrder].flatMap((advice) => advice(subject)),
  ];
}
