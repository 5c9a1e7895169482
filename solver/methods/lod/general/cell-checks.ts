/** What `lod` asks of the coarse mesh of cells that it solves itself. */
import { splitComplex } from '../../../expression/complex.js';
import { Graph } from '../../../expression/graph.js';
import { separateScales } from '../../../expression/scales.js';
import { type Finding, finding, type Fix, refusal } from '../../../problem/finding.js';
import type { Problem, Selection } from '../../../problem/problem.js';
import { numberOption, optionFix, optionSpan } from '../../../problem/selection.js';
import { counted, figure } from '../../../problem/words.js';
import { regridded, unknownsOf } from '../../cell/cell.js';
import { cutsOf, microFix } from '../../hmm/micro-checks.js';
import { type Inclusions, inclusionsOf, matrixCellOf, sampledPairs } from '../../hmm/resonant/inclusions.js';
import { reactionOf } from '../../hmm/resonant/medium.js';
import { unfittedCell } from './cells.js';

/** Along a side. With fewer, an element would meet itself across the torus, or the inclusions. */
const leastCount = 4;
/** The patches of a cell are solved on one thread. */
const mostUnknowns = 100_000;

export function checkLocalizedCells(problem: Problem, selection: Selection, cells: Selection): Finding[] {
  const refine = numberOption(selection, 'micro_refine');
  if (refine === 1) return [];
  const graph = Graph.of(problem.nodes);
  const { inside, coefficient, samples, within } = inclusionsOf(problem) as Inclusions;
  const fine = matrixCellOf(problem, cells);
  const [cell, span] = [regridded(fine, 1 / refine), optionSpan(selection, 'micro')];
  const plain = optionFix(problem, selection, 'micro_refine', 1);
  if (fine.mesh) return refusal(span, "'micro_refine' needs a cell on a grid.", plain);
  if (unknownsOf(fine) > mostUnknowns) {
    const message = `Each cell would have ${counted(unknownsOf(fine))} unknowns; with 'micro_refine' the most is ${counted(mostUnknowns)}.`;
    return [finding('error', 'size', optionSpan(selection, 'micro_refine'), message, { fixes: [plain] })];
  }
  const cuts = cutsOf(
    problem,
    cell,
    [inside],
    samples.slice(0, problem.dimension).map((axis) => axis[within[0]]),
  );
  const [reaction] = separateScales(graph, [reactionOf(problem)]).scalars;
  const [[square]] = splitComplex(graph, [graph.apply('abs', graph.divide(reaction, coefficient))]);
  const [squares] = sampledPairs(graph, [square], samples);
  const phase = Math.sqrt(Math.max(...within.map((p) => squares[p]))) * cell.size;
  const fewest = Math.min(...cell.counts);
  const fitting = (): Fix[] => {
    const least = Math.max(leastCount, fewest, Math.ceil(phase));
    const counts = Array.from({ length: 32 }, (_, k) => cell.counts.map(() => least + k)).find((each) => !cuts(each));
    return counts ? microFix(problem, selection, cell, counts) : [];
  };
  if (fewest < leastCount)
    return refusal(span, `The coarse mesh of a cell needs a count of at least ${leastCount}.`, ...fitting());
  if (cuts(cell.counts)) return refusal(span, unfittedCell, ...fitting(), plain);

  if (phase <= fewest * (1 + 1e-9)) return [];
  const message = `In the inclusions, the wave number times the coarse mesh's size is ${figure(phase / fewest, 3)}. The correctors decay only up to about 1.`;
  return [finding(phase > 2 * fewest ? 'warning' : 'hint', 'resolution', span, message, { fixes: fitting() })];
}
