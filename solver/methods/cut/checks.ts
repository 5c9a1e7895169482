/** What `cut` asks of a problem, before anything is assembled. */
import { isDiffusion, VALUE } from '../../assembly/form.js';
import { Graph } from '../../expression/graph.js';
import { type ImplicitDomain, isClipped } from '../../mesh/implicit.js';
import { type Finding, finding, refuse } from '../../problem/finding.js';
import type { Problem, Selection } from '../../problem/problem.js';
import { methodEdit, numberOption, optionFix, optionSpan } from '../../problem/selection.js';
import { listed } from '../../problem/words.js';

function requireSetting(problem: Problem, selection: Selection): ImplicitDomain {
  const { domain, equation, boundaries, initials, time } = problem;
  if (domain.kind !== 'implicit')
    refuse(selection.span, "'cut' needs a domain such as implicit(x^2 + y^2 < 1, box(-1.1..1.1, -1.1..1.1)).", {
      title: 'Switch to fem',
      edits: [methodEdit(problem, selection, 'fem()')],
    });
  if (problem.components > 1 || problem.complex) refuse(selection.span, "'cut' solves for a real scalar.");
  if (equation.stiffness.some((term) => !isDiffusion(term) && term.test.axis !== VALUE))
    refuse(
      (equation.origins.advection ?? equation.origins.flux).span,
      "'cut' takes advection only as dot(b, grad(u)).",
    );
  const periodic = boundaries.find(({ conditions }) => conditions.some(({ kind }) => kind === 'periodic'));
  if (periodic) refuse(periodic.conditionSpan, "'cut' has no periodic sides.");
  const steady = initials.find(({ isLoad }) => isLoad);
  if (steady) refuse(steady.span, "'cut' has no 'equilibrium'.");
  if (time?.name === 'localized' || time?.options.start === 'ritz')
    refuse(time.span, 'This scheme needs a mesh that fits the domain. Use leapfrog or newmark.');
  return domain;
}

function checkShape(problem: Problem, selection: Selection, domain: ImplicitDomain): Finding[] {
  const graph = Graph.of(problem.nodes);
  const named = graph.variables(problem.boundaries.flatMap(({ sides }) => sides.map(({ indicator }) => indicator)));
  const faces = domain.sides.slice(0, -1).filter((name) => !named.some((v) => v.kind === 'side' && v.name === name));
  const clipped = `The box cuts the shape off, at ${listed(faces, 'and')}. Enlarge the box, or give each such side a condition of its own.`;

  const corners =
    'If the contours of these conditions meet, the mesh rounds that corner off, and the theory of the method does not hold there.';
  return [
    ...(faces.length > 0 && isClipped(domain) ? [finding('warning', 'boundary', problem.mesh.span, clipped)] : []),
    ...(domain.hasCorners ? [finding('info', 'method', selection.span, corners)] : []),
  ];
}

export function checkCut(problem: Problem, selection: Selection): Finding[] {
  const findings = checkShape(problem, selection, requireSetting(problem, selection));
  const [penalty, span] = [numberOption(selection, 'penalty'), optionSpan(selection, 'penalty')];
  const fixes = [optionFix(problem, selection, 'penalty', 10)];
  if (penalty < 5)
    findings.push(
      finding('warning', 'coercivity', span, 'A penalty below 5 is too small for some positions of the boundary.', {
        fixes,
      }),
    );
  if (penalty > 20 && problem.time)
    findings.push(
      finding(
        'hint',
        'cfl',
        span,
        'The limit of an explicit step falls with the root of the penalty, and 10 is usually enough.',
        { fixes },
      ),
    );
  return findings;
}
