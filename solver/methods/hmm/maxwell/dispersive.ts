/** `hmm` for Maxwell's equations in time: at each point, the mean fields and the few variables of their memory. */
import { inverted } from '../../../algebra/small-matrix.js';
import { Graph, type Scalar } from '../../../expression/graph.js';
import { interiorPoint } from '../../../mesh/domain.js';
import type { Mesh } from '../../../mesh/mesh.js';
import { finding } from '../../../problem/finding.js';
import type { MaxwellSystem, Problem, Selection } from '../../../problem/problem.js';
import { choiceOption, numberOption } from '../../../problem/selection.js';
import { figure } from '../../../problem/words.js';
import { spaceOf } from '../../cell/cell-solver.js';
import { classifyCells } from '../../cell/distinct-cells.js';
import { FieldCell } from '../../cell/field-cell.js';
import { kernelsOf, type Memory, memoryOf, memoryTolerance } from '../../cell/memory-cell.js';
import type { Context } from '../../context.js';
import type { Discretization, MediumView } from '../../discretization.js';
import type { PointMedium } from '../../edge/system/media.js';
import { MaxwellInTime, pointsOfSystem } from '../../edge/system/system.js';
import { seenBy } from '../law/options.js';
import { fieldCellOf, groupsOf, scalarProblemOf } from './cells.js';

function mediumOf(problem: Problem, memories: readonly Memory[], hasLayer: boolean): PointMedium {
  const system = problem.equation.system as MaxwellSystem;
  const groups = groupsOf(system);
  const size = memories[0].size + memories[1].size;
  const [e, h] = memories.map(({ count }) => count);
  const [mass, reaction] = [new Float64Array(size * size), new Float64Array(size * size)];
  const [start, view] = [new Float64Array(size * system.size), new Float64Array(problem.components * size)];
  const isMagnetic = new Array<boolean>(size);
  memories.forEach((memory, g) => {
    const { count } = memory;
    const unit = g === 0 ? 1 : (Graph.of(problem.nodes).value(system.unit) as number);
    const places = Array.from({ length: memory.size }, (_, k) =>
      k < count ? g * e + k : e + h + g * (memories[0].size - e) + k - count,
    );
    places.forEach((row, i) => {
      isMagnetic[row] = g === 1;
      places.forEach((column, j) => {
        mass[row * size + column] = memory.mass[i * memory.size + j];
        reaction[row * size + column] = memory.reaction[i * memory.size + j];
      });
      groups[g].forEach((variable, k) => {
        if (k < count)
          start[row * system.size + variable] =
            (i < count ? Number(i === k) : Number(hasLayer) * memory.start[(i - count) * count + k]) / unit;
        const seen =
          k < count
            ? unit * Number(i === k)
            : i < count
              ? 0
              : memory.means[(k - count) * (memory.size - count) + i - count];
        if (variable < problem.components) view[variable * size + row] = seen;
      });
    });
  });
  // What symmetry makes 0 is left as rounding, and would only slow the steps.
  const cleaned = (matrix: Float64Array): Float64Array => {
    const largest = (k: number): number =>
      Math.max(...matrix.subarray(k - (k % size), k - (k % size) + size).map(Math.abs));
    return matrix.map((entry, k) => (Math.abs(entry) < 1e-13 * largest(k) ? 0 : entry));
  };
  return {
    size,
    isMagnetic,
    start,
    view,
    mass: cleaned(mass),
    reaction: cleaned(reaction),
    weights: new Float64Array(size).fill(1),
  };
}

export function homogenizedSystem(
  problem: Problem,
  selection: Selection,
  mesh: Mesh,
  view: MediumView,
  context: Context,
): Discretization {
  const graph = Graph.of(problem.nodes);
  const system = problem.equation.system as MaxwellSystem;
  const end = numberOption(problem.time as Selection, 'end');
  const cell = fieldCellOf(problem, selection);
  const newCell = (): FieldCell => new FieldCell(spaceOf(cell).mesh, cell.degree, 'scalar');
  const [solver, spares]: [FieldCell, FieldCell[]] = [newCell(), []];
  const spare =
    choiceOption(selection, 'polarization') === 'gradient' ? (k: number) => (spares[k] ??= newCell()) : undefined;
  const counts = [system.electric.length, system.magnetic.length];
  const parts = groupsOf(system).map((group, g) => {
    const among = (entries: readonly Scalar[], own: readonly number[]): Scalar[] =>
      own.flatMap((i) => own.map((j) => entries[i * system.size + j]));
    const written = [
      among(system.mass, group.slice(0, counts[g])),
      among(system.reaction, group),
      group.slice(counts[g]).map((k) => system.weights[k]),
    ];
    return written.map((scalars) => seenBy(scalarProblemOf(problem), selection, cell, scalars));
  });
  const samplers = parts.map((own) => own.map((scalars) => solver.samplerOf(cell, scalars)));
  const memoriesAt = (point: readonly number[]): Memory[] =>
    samplers.map((own, g) => {
      const [mass, reaction, weights] = own.map((sample) => sample(point));
      return memoryOf(solver, { count: counts[g], mass, reaction, weights }, end, {
        remembers: choiceOption(selection, 'memory') === 'on',
        spare,
      });
    });

  const points = pointsOfSystem(problem, mesh);
  const coordinates = points.coordinates();
  const { representatives, classes } = classifyCells(graph, parts.flat(2), coordinates, false);
  const memories = representatives.map((p, k) => {
    context.progress('Solving cell problems', k / representatives.length);
    return memoriesAt(coordinates.map((axis) => axis[p]));
  });
  const known = new Map<string, Memory[]>();
  const at = (point: readonly number[]): Memory[] => {
    const own = memories.length === 1 ? memories[0] : (known.get(point.join()) ?? memoriesAt(point));
    known.set(point.join(), own);
    return own;
  };
  const corner = ({ count, size }: Memory, matrix: Float64Array): Float64Array =>
    new Float64Array(count * count).map((_, k) => matrix[Math.floor(k / count) * size + (k % count)]);
  const medium: MediumView = {
    ...view,
    effective: (point) => inverted(corner(at(point)[1], at(point)[1].mass), counts[1]),
    term: (term, point, time) => {
      const [memory] = at(point);
      if (term === 'memory' || term === 'initial_layer')
        return kernelsOf(memory, time, 1)[1][Number(term !== 'memory')];
      return term === 'reaction'
        ? new Float64Array(counts[0] ** 2)
        : corner(memory, term === 'mass' ? memory.mass : memory.reaction);
    },
    kernel: () =>
      kernelsOf(at(interiorPoint(problem.domain))[0], end / 200, 200).map(([kernel], k) => [
        (k * end) / 200,
        ...kernel.filter((_, i) => i % (counts[0] + 1) === 0),
      ]),
  };
  const media = {
    classes: memories.map((own) => mediumOf(problem, own, choiceOption(selection, 'initial_layer') === 'on')),
    ofPoint: classes,
    sources: [...system.electric, ...system.magnetic].map((k) => system.sources[k]),
  };
  const memoryVariables = Math.max(...media.classes.map(({ size }) => size)) - counts[0] - counts[1];
  const change = Math.max(...memories.flat().map((memory) => memory.change));
  const message = `With ${memoryVariables} variables the memory kernel still moves by ${figure(change, 2)}. The medium relaxes or rings too fast for a run this long.`;
  const findings = change > 100 * memoryTolerance ? [finding('warning', 'cell', selection.span, message)] : [];
  return Object.assign(
    new MaxwellInTime(problem, points, media, medium, { cellProblems: memories.length, memoryVariables }),
    { findings },
  );
}
