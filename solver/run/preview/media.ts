/** Coefficients as fields, sampled more finely than the mesh. */
import { lagrangeSpace, type Space } from '../../element/space.js';
import { splitComplex } from '../../expression/complex.js';
import { Graph } from '../../expression/graph.js';
import type { Tensor } from '../../expression/tensor.js';
import { Depends, position } from '../../expression/variable.js';
import { interiorPoint } from '../../mesh/domain.js';
import { gridMesh } from '../../mesh/grid.js';
import { grainsOf } from '../../problem/grain.js';
import { planMesh } from '../../problem/library/meshes.js';
import { oscillationOf } from '../../problem/medium.js';
import type { Problem } from '../../problem/problem.js';
import { located } from '../../problem/words.js';
import { componentsOf, fieldMesh, valuesOnCells } from '../drawn.js';
import type { Drawing, Field } from '../result.js';

export type Setting = Pick<Problem, 'nodes' | 'scales' | 'dimension' | 'domain' | 'mesh'>;
export type Medium = Tensor & Pick<Field, 'name' | 'role' | 'caption'>;

/** By dimension: the cells that a coefficient is sampled on, and the periods and cells along a side of a close-up. */
const [samples, periods, closeUpCells] = [
  [4096, 70_000, 120_000],
  [8, 4, 2],
  [2048, 192, 32],
];

/** Those that vary come first. One that needs a solution or a side is left out. */
export function mediaOf(setting: Setting, media: readonly Medium[]): Drawing {
  const { nodes, dimension: d, domain, mesh } = setting;
  const graph = Graph.of(nodes);
  const known = position | Depends.scale | Depends.imaginary | Depends.time;
  const varies = ({ entries }: Medium): number => Number(graph.depends(entries, position));
  const drawable = media.filter(({ entries }) => !graph.depends(entries, ~known));
  const refine = Math.max(1, Math.floor((samples[d - 1] / planMesh(domain, mesh).cells) ** (1 / d)));
  const plan = planMesh(domain, mesh, drawable.some(varies) ? refine : 1);
  const center = interiorPoint(domain);
  /** By the period that they show; 0 stands for the whole domain. */
  const spaces = new Map<number, Space>();
  const spaceFor = (period: number): Space => {
    const [lower, upper] = [-0.5, 0.5].map((side) => center.map((x) => x + side * periods[d - 1] * period));
    const counts = center.map(() => closeUpCells[d - 1]);
    return spaces.get(period) ?? lagrangeSpace(period ? gridMesh({ lower, upper, counts }, 'tensor') : plan.build(), 1);
  };
  const fields = drawable
    .toSorted((first, second) => varies(second) - varies(first))
    .map(({ shape, entries, caption, ...naming }): Field => {
      const { scale, axes = [] } = oscillationOf(setting, entries) ?? {};
      // Over the whole domain it would alias.
      const period = scale && axes.some((axis) => scale.value < 6 * plan.spacing[axis]) ? scale.value : 0;
      const space = spaceFor(period);
      spaces.set(period, space);
      const isMissed = grainsOf(setting, entries).some(({ axis, length }) => length < plan.spacing[axis] * (1 - 1e-9));
      const remarks = [
        caption,
        period > 0 && `${periods[d - 1]} periods around ${located(center)}`,
        period === 0 && isMissed && 'its finest features are not drawn',
        graph.depends(entries, Depends.time) && 'at t = 0',
      ];
      return {
        ...naming,
        caption: remarks.filter(Boolean).join(', ') || undefined,
        mesh: [...spaces.keys()].indexOf(period),
        location: 'cell',
        ...componentsOf(shape),
        ...valuesOnCells(graph, splitComplex(graph, entries), space, 1),
      };
    });
  return { times: [], meshes: [...spaces.values()].map(fieldMesh), fields };
}
