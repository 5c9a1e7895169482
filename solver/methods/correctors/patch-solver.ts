/** Poses the problems of the patches, finds those that are equal, and has each solved once. */
import type { Cliques } from '../../algebra/symbolic/clique-tree.js';
import type { Context } from '../context.js';
import { answersOf, type Store } from '../store.js';
import type { Condensation } from './condensation.js';
import type { ElementMesh } from './elements.js';
import { type PatchChunk, type PatchProblem, type PatchSolution, patchTask, type SeedShapes } from './patch-task.js';
import type { Patch } from './patches.js';

/** The seeds of one element, with the function that each is a part of. */
export interface Seeds {
  readonly shapes: SeedShapes;
  readonly functions: Int32Array;
}

export interface SolvedPatch extends PatchSolution {
  readonly patch: Patch;
  readonly shape: Cliques;
  /** That of each right-hand side. */
  readonly functions: Int32Array;
}

/** In multiplications, roughly: enough that a chunk outweighs its handling, and little enough to keep threads level. */
const chunkWork = 2e8;

function numbered<Key>(numbers: Map<Key, number>, key: Key): number {
  return numbers.get(key) ?? numbers.set(key, numbers.size).size - 1;
}

interface Posed {
  readonly shape: Cliques;
  readonly problem: PatchProblem;
}

function chunked(all: readonly Posed[]): PatchChunk[] {
  const chunks: { shape: Cliques; problems: PatchProblem[] }[] = [];
  for (const { shape, problem } of all) {
    const last = chunks.at(-1);
    if (last?.shape === shape && last.problems.length * (30 * shape.size ** 2 + 1e5) < chunkWork)
      last.problems.push(problem);
    else chunks.push({ shape, problems: [problem] });
  }
  return chunks;
}

class Shapes {
  private readonly byHash = new Map<number, { shape: Cliques; all: Int32Array }[]>();
  /** For each link: how often the mesh has it, how often the patch at hand does, and its number there. */
  private readonly inMesh: Int32Array;
  private readonly inPatch: Int32Array;
  private readonly numbers: Int32Array;
  private all = new Int32Array(0);

  constructor(private readonly mesh: ElementMesh) {
    const size = mesh.skeletonSize + mesh.constraintCount;
    [this.inMesh, this.inPatch, this.numbers] = [0, 0, -1].map((value) => new Int32Array(size).fill(value));
    for (const { links } of mesh.elements)
      for (let k = 0; k < links.length; k++) if (links[k] >= 0) this.inMesh[links[k]]++;
  }

  /** An unknown of the skeleton is free if the patch has all its elements. Every constraint that it touches is imposed. */
  of({ elements }: Patch): Cliques {
    const { inMesh, inPatch, numbers, mesh } = this;
    const lists = Array.from(elements, (element) => mesh.elements[element].links);
    const length = lists.reduce((sum, links) => sum + links.length, 0);
    if (this.all.length < length) this.all = new Int32Array(length);
    const all = this.all.subarray(0, length);
    let end = 0;
    for (const links of lists) all.set(links, (end += links.length) - links.length);
    for (let k = 0; k < length; k++) if (all[k] >= 0) inPatch[all[k]]++;
    const isHeld = (link: number): boolean => link >= 0 && link < mesh.skeletonSize && inPatch[link] < inMesh[link];
    // Without a rim the skeleton alone may be singular, so that of one element stays with the constraints.
    const anchors = mesh.mayFloat && !all.some(isHeld) ? lists[0].filter((link) => link >= 0) : [];
    const kept: number[] = [];
    const later = -2;
    for (const link of anchors) if (numbers[link] === -1) numbers[kept[kept.push(link) - 1]] = later;
    let size = 0;
    for (let k = 0; k < length; k++) {
      const link = all[k];
      if (link < 0 || numbers[link] !== -1) continue;
      if (link >= mesh.skeletonSize) numbers[kept[kept.push(link) - 1]] = later;
      else if (inPatch[link] === inMesh[link]) numbers[link] = size++;
    }
    for (const link of kept) numbers[link] = size++;
    let hash = kept.length;
    for (let k = 0; k < length; k++) hash = (Math.imul(hash, 31) + (all[k] = all[k] < 0 ? -1 : numbers[all[k]])) | 0;
    for (const links of lists) {
      for (let k = 0; k < links.length; k++) {
        if (links[k] < 0) continue;
        inPatch[links[k]] = 0;
        numbers[links[k]] = -1;
      }
    }

    const candidates = this.byHash.get(hash) ?? [];
    const found = candidates.find((other) => {
      let k = 0;
      while (k < length && other.all[k] === all[k]) k++;
      const { members } = other.shape;
      const isAlike = members.length === lists.length && members.every((own, i) => own.length === lists[i].length);
      return k === length && isAlike && other.shape.kept === kept.length;
    });
    if (found) return found.shape;
    const copy = all.slice();
    end = 0;
    const members = lists.map((links) => copy.subarray(end, (end += links.length)));
    const shape = { size, kept: kept.length, members, centers: Array.from(elements, (e) => mesh.elements[e].center) };
    this.byHash.set(hash, [...candidates, { shape, all: copy }]);
    return shape;
  }
}

export class PatchSolver {
  /** How many were solved so far. */
  problems = 0;
  private readonly shapes: Shapes;
  private readonly shared: { matrices: readonly Float64Array[] };
  private readonly digests = new Map<object, string>();

  constructor(
    readonly condensation: Condensation,
    private readonly context: Context,
  ) {
    this.shapes = new Shapes(condensation.mesh);
    this.shared = { matrices: condensation.matrices };
  }

  async solve(
    patches: readonly Patch[],
    seeds: readonly (readonly Seeds[])[],
    stage: string,
    isTrial = false,
  ): Promise<SolvedPatch[]> {
    const { kindOf } = this.condensation;
    const identities = new Map<SeedShapes, number>();
    const byShape = new Map<Cliques, Map<string, PatchProblem>>();
    const posed = patches.map((patch) => {
      const shape = this.shapes.of(patch);
      const sideOf = new Map<number, number>();
      const sources = patch.centers.flatMap((center) =>
        seeds[center].map(({ shapes, functions }) => ({
          place: patch.elements.indexOf(center),
          shapes,
          sides: functions.map((each) => numbered(sideOf, each)),
        })),
      );
      const kinds = patch.elements.map((element) => kindOf[element]);
      const key = [
        kinds,
        ...sources.map(({ place, shapes, sides }) => [place, numbered(identities, shapes), sides]),
      ].join(';');
      const known = byShape.get(shape) ?? new Map<string, PatchProblem>();
      const problem = known.get(key) ?? { kinds, sides: sideOf.size, sources };
      byShape.set(shape, known.set(key, problem));
      return { patch, shape, problem, functions: Int32Array.from(sideOf.keys()) };
    });

    // Sorted, problems that differ only in their right-hand sides follow each other, and share a factorization.
    const all = [...byShape].flatMap(([shape, known]) =>
      [...known.keys()].sort().map((key): Posed => ({ shape, problem: known.get(key) as PatchProblem })),
    );
    const answers = await answersOf<PatchSolution>(
      {
        name: stage,
        count: all.length,
        isTrial,
        keysIn: (store) => all.map((each) => this.keyOf(each, store)),
        solve: async (items, executor, onProgress) =>
          (await executor.map(patchTask, this.shared, chunked(items.map((k) => all[k])), onProgress)).flat(),
      },
      this.context,
    );
    const solutions = new Map(all.map(({ problem }, k) => [problem, answers[k]]));
    this.problems += solutions.size;
    return posed.map(({ problem, ...rest }) => ({ ...rest, ...(solutions.get(problem) as PatchSolution) }));
  }

  /** By the condensed matrices, so that a change to the medium leaves the keys of the patches that it does not touch. */
  private keyOf({ shape, problem: { kinds, sides, sources } }: Posed, store: Store): string {
    const digestOf = (part: object): string =>
      this.digests.get(part) ?? (this.digests.set(part, store.digest(part)).get(part) as string);
    const matrices = Array.from(kinds, (kind) => digestOf(this.shared.matrices[kind])).join();
    return store.digest([
      'patch',
      digestOf(shape),
      matrices,
      sides,
      sources.map((each) => `${each.place} ${digestOf(each.shapes)} ${each.sides}`),
    ]);
  }
}
