/** What a spec describes before any run: its domain, mesh, sides, regions and coefficients. It needs no equation. */
import { NotFinite } from '../../assembly/sampler.js';
import { lagrangeSpace } from '../../element/space.js';
import { NotReal } from '../../expression/complex.js';
import { dimensionOf, type Domain, sideNames } from '../../mesh/domain.js';
import { groupNames } from '../../mesh/imported.js';
import { cellCount, vertexCount } from '../../mesh/mesh.js';
import { methodOf } from '../../methods/index.js';
import { constantsDeclared, elaborate } from '../../problem/elaborate.js';
import { Evaluator } from '../../problem/evaluator.js';
import type { Files } from '../../problem/files.js';
import { type Finding, finding, FindingError, hasErrors } from '../../problem/finding.js';
import { groupValue } from '../../problem/library/gmsh.js';
import { type MeshPlan, planMesh } from '../../problem/library/meshes.js';
import type { Selection } from '../../problem/problem.js';
import { select } from '../../problem/select.js';
import type { Spec } from '../../problem/spec.js';
import type { Value } from '../../problem/value.js';
import { counted, figure } from '../../problem/words.js';
import { planRuns } from '../analyze.js';
import { catalog } from '../catalog.js';
import type { Drawing } from '../result.js';
import { mediaOf, type Medium } from './media.js';
import { type Place, type Sketch, sketchOf } from './sketch.js';
import { anyMesh, coarsened } from './stand-in.js';

export interface Picture {
  readonly sketch: Sketch;
  /** Whether the cells of the sketch are the user's, and not a stand-in for a mesh that is not given. */
  readonly meshed: boolean;
  /** Of the user's mesh, if that is the one drawn. */
  readonly counts?: { readonly cells: number; readonly vertices: number };
  readonly media: Drawing;
  /** Sentences on where the picture differs from what a run would use. */
  readonly notes: readonly string[];
}

export interface Preview {
  /** Absent unless all that it shows could be worked out. */
  readonly picture?: Picture;
  /** Why there is none. */
  readonly findings: readonly Finding[];
}

/** The cells that can be drawn as the user types. Ten times as many are built only if they must be. */
const mostCells = 70_000;

class Previewer {
  private readonly evaluator: Evaluator;
  private readonly notes: string[] = [];
  private readonly params: ReadonlyMap<string, number>;
  /** Unset once a part is missing. A hole in the text does that without a finding. */
  private isWhole = true;

  constructor(
    private readonly spec: Spec,
    private readonly files?: Files,
  ) {
    const { runs, names } = planRuns(spec, { files });
    this.params = runs[0];
    this.evaluator = new Evaluator(spec, catalog, this.params, files);
    const values = names.map((name) => `${name} = ${figure(this.params.get(name) ?? NaN, 10)}`);
    if (values.length > 0) this.notes.push(`The first run of the sweep: ${values.join(', ')}.`);
  }

  preview(): Preview {
    const { evaluator, spec } = this;
    if (spec.domains.length === 0) {
      const message = "The preview needs a 'domain' line, such as: domain box(0..1, 0..1)";
      return { findings: [finding('info', 'method', { start: 0, end: 0 }, message)] };
    }
    const picture = evaluator.attempt(spec.domains[0].span, () => {
      try {
        return this.picture(evaluator.domain());
      } catch (error) {
        if (!(error instanceof NotFinite || error instanceof NotReal)) throw error;
        throw new FindingError('value', error.origin ?? spec.domains[0].span, error.message);
      }
    });
    return { picture, findings: picture ? [] : evaluator.findings };
  }

  private picture(domain: Domain): Picture | undefined {
    const { evaluator, spec, notes } = this;
    const { graph } = evaluator;
    const dimension = dimensionOf(domain);
    const [line] = spec.meshes;
    const written = line ? select(evaluator, 'mesh', line.value) : anyMesh(domain, spec.domains[0].value.span);
    const meshed = line !== undefined || domain.kind === 'imported';
    const places = { sides: this.places(domain, 'side'), regions: this.places(domain, 'region') };
    const media = this.declared('coefficient').flatMap(({ name, value }): Medium[] =>
      value?.kind === 'tensor' ? [{ name, role: 'coefficient', shape: value.shape, entries: value.entries }] : [],
    );
    if (!this.isWhole || hasErrors(evaluator.findings)) return undefined;

    const mesh = this.affordable(domain, written);
    const plan = planMesh(domain, mesh);
    const space = lagrangeSpace((mesh === written ? this.methodsMesh(plan) : plan).build(), 1);
    const cells = cellCount(space.mesh);
    const withCells = dimension === 3 || cells <= 3 * mostCells;
    if (!withCells) notes.push(`The ${counted(cells)} cells are too many to draw; the regions are among the fields.`);
    // What the sketch cannot show of the regions.
    for (const { name, indicator } of dimension === 3 || !withCells ? places.regions : [])
      media.push({ name, role: 'derived', caption: '1 in this region', shape: [], entries: [indicator] });
    const scales = constantsDeclared(evaluator, 'scale');
    return {
      sketch: sketchOf(graph, space, places, withCells),
      meshed,
      counts: meshed && mesh === written ? { cells, vertices: vertexCount(space.mesh) } : undefined,
      media: mediaOf({ nodes: graph.nodes, scales, dimension, domain, mesh }, media),
      notes,
    };
  }

  private affordable(domain: Domain, mesh: Selection): Selection {
    const { cells } = planMesh(domain, mesh);
    if (cells <= mostCells || domain.kind === 'imported') return mesh;
    const coarse = coarsened(domain, mesh, (cells / mostCells) ** (1 / dimensionOf(domain)));
    const drawn = planMesh(domain, coarse).cells;
    if (drawn > 10 * mostCells)
      throw new FindingError('size', mesh.span, 'No mesh that fits this domain is coarse enough to preview.');
    if (drawn >= cells) return mesh;
    this.notes.push(`The mesh has about ${counted(cells)} cells. A coarser one of about ${counted(drawn)} is drawn.`);
    return coarse;
  }

  /** That of a method with fine patches. Any other that differs from the `mesh` line gets a note. */
  private methodsMesh(given: MeshPlan): MeshPlan {
    const { problem } = elaborate(this.spec, catalog, this.params, this.files);
    if (!problem) return given;
    try {
      const { mesh } = methodOf(problem.method).plan(problem, problem.method);
      if (mesh.finest && mesh.cells <= 3 * mostCells) return mesh;
      if (mesh.cells > given.cells)
        this.notes.push(`'${problem.method.name}' refines this mesh to about ${counted(mesh.cells)} cells.`);
    } catch (error) {
      // The editor underlines what is wrong with the method, and the mesh stands without it.
      if (!(error instanceof FindingError)) throw error;
    }
    return given;
  }

  private declared(kind: 'side' | 'region' | 'coefficient'): { name: string; value?: Value }[] {
    const { evaluator } = this;
    return this.spec.declarations.flatMap(({ name, span, kind: own }, index) => {
      if (own !== kind) return [];
      const value = evaluator.attempt(span, () => evaluator.declaration(index, name.span));
      this.isWhole &&= value !== undefined;
      return { name: name.text, value };
    });
  }

  /** The domain's own, and then the user's, which hide those of the same name. */
  private places(domain: Domain, kind: 'side' | 'region'): Place[] {
    const { graph } = this.evaluator;
    const [{ span }] = this.spec.domains;
    const own =
      domain.kind === 'imported'
        ? groupNames(domain, kind).map((name) => ({ name, value: groupValue(graph, domain, name, span) }))
        : (kind === 'side' ? sideNames(domain) : []).map((name) => ({
            name,
            value: { kind: 'condition', scalar: graph.variable({ kind: 'side', name }) } as const,
          }));
    const declared = this.declared(kind);
    return [...own.filter(({ name }) => !declared.some((other) => other.name === name)), ...declared].flatMap(
      ({ name, value }) => (value?.kind === 'condition' ? { name, indicator: value.scalar } : []),
    );
  }
}

export function preview(spec: Spec, files?: Files): Preview {
  return new Previewer(spec, files).preview();
}
