/** From physical groups to sides and regions. */
import type { Adjacency } from '../../mesh/adjacency.js';
import type { Group } from '../../mesh/imported.js';
import type { Cells } from './cells.js';
import type { Contents } from './contents.js';

export interface Grouping {
  readonly groups: ReadonlyMap<string, Group>;
  readonly sides: ReadonlyMap<string, Int32Array>;
  /** The zone of each cell. Cells in the same groups share one. */
  readonly zones: Int32Array;
}

/** A physical group. `members` are zones for a region, and boundary facets for a side. */
interface Physical {
  readonly dimension: number;
  readonly tag: number;
  readonly members: number[];
  inner: number;
  loose: number;
}

const entityWords = ['points', 'curves', 'surfaces', 'volumes'];

/** Why a name cannot be used, as the rest of a sentence about it. */
function flawOf(parts: readonly Physical[], dimension: number): string | undefined {
  const total = (count: (part: Physical) => number): number => parts.reduce((sum, part) => sum + count(part), 0);
  const [outer, inner] = [total(({ members }) => members.length), total((part) => part.inner)];
  if (parts[0].dimension < dimension - 1) {
    return `is a group of ${entityWords[parts[0].dimension]}. In ${dimension}D, sides are ${entityWords[dimension - 1]} and regions are ${entityWords[dimension]}.`;
  }
  if (total(({ loose }) => loose) > 0) return 'has elements that are not facets of any cell of the mesh.';
  if (inner > 0) {
    const advice = outer > 0 ? " Give its outer part a group of its own, or name that with 'side'." : '';
    return `lies ${outer > 0 ? 'partly ' : ''}between cells, and a side must be on the boundary.${advice}`;
  }
  return outer === 0 ? 'has no elements in the file. In the format 2.2, Mesh.SaveAll drops all groups.' : undefined;
}

export function groupsOf(contents: Contents, cells: Cells, adjacency: Adjacency): Grouping {
  const { dimension: d, vertexOf } = cells;
  const physicals = new Map<string, Physical>();
  const physical = (dimension: number, tag: number): Physical => {
    const found = physicals.get(`${dimension} ${tag}`) ?? { dimension, tag, members: [], inner: 0, loose: 0 };
    physicals.set(`${dimension} ${tag}`, found);
    return found;
  };

  const zoneOf = new Int32Array(contents.labels.length).fill(-1);
  const zones = new Int32Array(cells.labels.length);
  for (let cell = 0, count = 0; cell < zones.length; cell++) {
    const label = cells.labels[cell];
    if (zoneOf[label] < 0) {
      for (const tag of contents.labels[label]) physical(d, tag).members.push(count);
      zoneOf[label] = count++;
    }
    zones[cell] = zoneOf[label];
  }
  for (const { type, count, nodes, labels } of contents.lists.values()) {
    for (let e = 0; e < count && type.dimension === d - 1; e++) {
      if (labels[e] === 0) continue;
      const facet = adjacency.find(type.corners.map((corner) => vertexOf[nodes[e * type.size + corner]]));
      for (const tag of contents.labels[labels[e]]) {
        if (typeof facet === 'number') physical(d - 1, tag).members.push(facet);
        else physical(d - 1, tag)[facet]++;
      }
    }
  }

  const named = new Map<string, Physical[]>();
  for (const { dimension, tag, name } of contents.names)
    named.set(name, [...(named.get(name) ?? []), physical(dimension, tag)]);
  const numbered = ({ dimension, tag }: Physical): string => `${dimension === d ? 'region' : 'side'}_${tag}`;
  const isMain = ({ dimension }: Physical): boolean => dimension === d || dimension === d - 1;
  const groups = new Map<string, Group>();
  const sides = new Map<string, Int32Array>();
  const covered = new Set<Physical>();
  const add = (name: string, all: readonly Physical[]): void => {
    const parts = all.some(isMain) ? all.filter(isMain) : all;
    const flaw = parts.some(({ dimension }) => dimension !== parts[0].dimension && parts.every(isMain))
      ? `names both a side and a region. Use their numbers: ${parts.map(numbered).join(' or ')}.`
      : flawOf(parts, d);
    if (flaw) return void groups.set(name, { kind: 'unusable', flaw });
    const members = Int32Array.from(new Set(parts.flatMap((part) => part.members))).sort();
    const alias = parts.every((part) => covered.has(part));
    for (const part of parts) covered.add(part);
    if (parts[0].dimension === d) return void groups.set(name, { kind: 'region', zones: members, alias });
    // To a mesh, `all` is the whole boundary.
    const side = name === 'all' ? '`all`' : name;
    sides.set(side, members);
    groups.set(name, { kind: 'side', side, alias });
  };
  for (const [name, parts] of named) add(name, parts);
  for (const part of physicals.values()) if (isMain(part) && !groups.has(numbered(part))) add(numbered(part), [part]);
  return { groups, sides, zones };
}
