import { compile, firstNonFinite, type Program } from '../expression/compile.js';
import type { Graph, Scalar } from '../expression/graph.js';
import { regionAt } from '../expression/regions.js';
import type { Span } from '../expression/span.js';
import { membership, region, type RegionTable } from '../expression/tables/region.js';
import { Depends, position, type Variable } from '../expression/variable.js';
import type { Mesh } from '../mesh/mesh.js';
import type { Batch } from './batch.js';

/** The values of the variables that a batch cannot give. */
export interface Bindings {
  readonly time?: number;
  /** A measure. */
  constant?(variable: Variable): number;
  /** Writes an unknown, a flux or a table at each point of the batch. */
  field?(variable: Variable, batch: Batch, out: Float64Array): void;
}

/** An expression has no finite value at a point where one is needed. */
export class NotFinite extends Error {
  constructor(
    readonly origin: Span | undefined,
    readonly point: readonly number[],
    readonly value: number,
    readonly time?: number,
  ) {
    super('An expression is not finite.');
  }
}

/** The error for an expression that has this value at a point, naming the innermost term at fault. */
export function notFinite(
  graph: Graph,
  scalar: Scalar,
  valueOf: (variable: Variable) => number,
  point: readonly number[],
  value: number,
  time?: number,
): NotFinite {
  const cause = firstNonFinite(graph, scalar, valueOf) ?? scalar;
  return new NotFinite(graph.nodes[cause].origin, point, value, graph.depends(cause, Depends.time) ? time : undefined);
}

/** What varies within a cell. */
export const pointwiseBits: number =
  Depends.coordinate | Depends.normal | Depends.unknown | Depends.flux | Depends.table;

/** What is sampled at each time step is compiled only once. */
const programs = new WeakMap<Graph, Map<string, Program>>();

const sideMasks = new WeakMap<Int32Array, Uint8Array>();

function sideMask(mesh: Mesh, facets: Int32Array): Uint8Array {
  let mask = sideMasks.get(facets);
  if (mask) return mask;
  mask = new Uint8Array(mesh.boundary.cells.length);
  for (const facet of facets) mask[facet] = 1;
  sideMasks.set(facets, mask);
  return mask;
}

/** Repeats each of the first `count` values `size` times, in place. */
function spread(values: Float64Array, count: number, size: number): void {
  for (let c = count - 1; c >= 0 && size > 1; c--) {
    for (let q = size - 1, value = values[c]; q >= 0; q--) values[c * size + q] = value;
  }
}

function searchRegion(table: RegionTable, [x, y, z]: readonly Float64Array[], count: number, out: Float64Array): void {
  const lookup = region.lookup(table);
  for (let p = 0; p < count; p++) out[p] = lookup(x[p], y?.[p] ?? 0, z?.[p] ?? 0);
}

/** One value for each cell. The region's own mesh and its refinements know their zones; on others, centers decide. */
function fillRegion(table: RegionTable, batch: Batch, out: Float64Array): void {
  const { zones, dimension } = batch.space.mesh;
  if (!zones || zones.key !== table.mesh.zones?.key) {
    const centers = Array.from({ length: dimension }, (_, axis) => batch.centers(axis));
    return searchRegion(table, centers, batch.count, out);
  }
  const isMember = membership(table);
  for (let c = 0; c < batch.count; c++) out[c] = isMember(zones.ofCell[batch.block.first + batch.cells[c]]);
}

/** Evaluates real expressions at many points. The arrays that it gives are reused by the next call. */
export class Sampler {
  /** Whether a value that is not finite throws NotFinite. */
  strict = true;
  private readonly program: Program;
  /** For each input of the program. */
  private readonly variables: readonly (Variable | RegionTable)[];
  private buffers: Float64Array[] = [];
  private outputs: Float64Array[] = [];
  private capacity = 0;

  constructor(
    private readonly graph: Graph,
    private readonly scalars: readonly Scalar[],
  ) {
    const uniform = (scalar: Scalar): boolean => !graph.depends(scalar, pointwiseBits | position | Depends.side);
    const given = (scalar: Scalar): boolean => regionAt(graph, scalar, 'center') !== undefined;
    const known = programs.get(graph) ?? new Map<string, Program>();
    this.program = known.get(scalars.join()) ?? compile(graph, scalars, { uniform, given });
    programs.set(graph, known.set(scalars.join(), this.program));
    this.variables = this.program.inputs.map(
      (input) => regionAt(graph, input, 'center') ?? (graph.nodes[input].variable as Variable),
    );
  }

  /** The values of each expression at the points of a batch. */
  on(batch: Batch, bindings: Bindings = {}): readonly Float64Array[] {
    const { count } = batch;
    const size = this.graph.depends(this.scalars, pointwiseBits) ? batch.size : 1;
    this.reserve(count * batch.size);
    const inputs = this.variables.map((variable, k) => {
      const buffer = this.buffers[k];
      if (variable.kind === 'coordinate') return batch.coordinates(variable.axis);
      if (variable.kind === 'normal') return batch.normals(variable.axis);
      if (variable.kind === 'center' && size === 1) return batch.centers(variable.axis);
      if (variable.kind === 'center' || variable.kind === 'side' || variable.kind === 'region') {
        if (variable.kind === 'side') this.fillSide(variable.name, batch, buffer);
        else if (variable.kind === 'region') fillRegion(variable, batch, buffer);
        else buffer.set(batch.centers(variable.axis).subarray(0, count));
        spread(buffer, count, size);
      } else if (variable.kind === 'time' || variable.kind === 'measure') this.fillUniform(variable, bindings, buffer);
      else if (bindings.field) bindings.field(variable, batch, buffer);
      else throw new Error(`Nothing gives the values of a variable of the kind '${variable.kind}'.`);
      return buffer;
    });
    const pointAt = (p: number): number[] =>
      Array.from(
        { length: batch.dimension },
        (_, axis) => (size === batch.size ? batch.coordinates(axis) : batch.centers(axis))[p],
      );
    this.run(count * size, inputs, bindings, pointAt);
    if (size < batch.size) for (const output of this.outputs) spread(output, count, batch.size);
    return this.outputs;
  }

  /** The values at free points, given by one array for each axis. A region is judged at the point itself. */
  at(coordinates: readonly Float64Array[], bindings: Bindings = {}): readonly Float64Array[] {
    const count = coordinates[0].length;
    this.reserve(count);
    const inputs = this.variables.map((variable, k) => {
      if (variable.kind === 'coordinate' || variable.kind === 'center') return coordinates[variable.axis];
      if (variable.kind === 'region') searchRegion(variable, coordinates, count, this.buffers[k]);
      else this.fillUniform(variable, bindings, this.buffers[k]);
      return this.buffers[k];
    });
    this.run(count, inputs, bindings, (p) => coordinates.map((axis) => axis[p]));
    return this.outputs;
  }

  private reserve(points: number): void {
    if (points <= this.capacity && this.capacity > 0) return;
    this.capacity = Math.max(1, points);
    this.buffers = this.variables.map(({ kind }) => new Float64Array(kind === 'coordinate' ? 0 : this.capacity));
    this.outputs = this.scalars.map(() => new Float64Array(this.capacity));
  }

  private fillUniform(variable: Variable, bindings: Bindings, buffer: Float64Array): void {
    if (variable.kind === 'time') buffer[0] = bindings.time ?? 0;
    else if (variable.kind === 'measure' && bindings.constant) buffer[0] = bindings.constant(variable);
    else throw new Error(`Nothing gives the value of a variable of the kind '${variable.kind}'.`);
  }

  private fillSide(name: string, { space: { mesh }, facets, count }: Batch, buffer: Float64Array): void {
    const side = mesh.sides.get(name);
    const mask = side && sideMask(mesh, side);
    for (let c = 0; c < count; c++) buffer[c] = !facets ? 0 : mask ? mask[facets[c]] : Number(name === 'all');
  }

  private run(count: number, inputs: Float64Array[], { time }: Bindings, pointAt: (p: number) => number[]): void {
    const { graph } = this;
    this.program.run(count, inputs, this.outputs);
    if (!this.strict) return;
    this.outputs.forEach((output, k) => {
      let p = 0;
      while (p < count && output[p] - output[p] === 0) p++;
      if (p === count) return;
      const valueOf = (variable: Variable): number =>
        inputs[this.variables.indexOf(variable)]?.[variable.kind === 'time' || variable.kind === 'measure' ? 0 : p] ??
        (variable.kind === 'center' ? pointAt(p)[variable.axis] : 0);
      throw notFinite(graph, this.scalars[k], valueOf, pointAt(p), output[p], time);
    });
  }
}

/** The coordinates of some of the points, or of all, as one array for each axis. */
export function byAxis(points: Float64Array, dimension: number, chosen?: Int32Array): Float64Array[] {
  return Array.from({ length: dimension }, (_, axis) => {
    const coordinates = new Float64Array(chosen?.length ?? points.length / dimension);
    for (let k = 0; k < coordinates.length; k++) coordinates[k] = points[(chosen ? chosen[k] : k) * dimension + axis];
    return coordinates;
  });
}
