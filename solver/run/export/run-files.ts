/** The files of one run's fields. docs/export.md describes them. */
import { pvd, type VtkArray, type VtkGeometry, vtkGeometry, vtu } from '../../formats/export/vtu.js';
import type { Grid } from '../../mesh/mesh.js';
import type { Field, FieldMesh, Run, Values } from '../result.js';
import { gridArray, type Parts } from './arrays.js';
import { equispaced, straightCells, wholeCells } from './cells.js';
import type { Sink } from './sink.js';
import { adaptationTable, historyTable, partSuffixes } from './tables.js';

/** Where a field went. Paths start from the top of the export. */
export interface FieldEntry extends Pick<Field, 'name' | 'role' | 'caption' | 'location' | 'components'> {
  readonly complex: boolean;
  /** The box that its arrays cover. */
  readonly grid?: Grid;
  readonly files: string[];
}

function partsOf({ frames, imaginary }: Values, frame = frames.length - 1): Parts {
  return imaginary ? [frames[frame], imaginary[frame]] : [frames[frame]];
}

/** The values that go with `wholeCells`. */
function onWholeCells(mesh: FieldMesh, field: Field, frame?: number): Parts {
  if (field.location === 'cell') return partsOf(field.atCenters ?? field, frame);
  return partsOf(field, frame).map((values) => equispaced(mesh, values));
}

function vtkArrays({ name, location, components }: Field, parts: Parts): VtkArray[] {
  return partSuffixes(parts.length === 2).map((suffix, k) => ({
    name,
    suffix,
    location,
    components,
    values: parts[k],
  }));
}

class RunFiles {
  readonly entries = new Map<Field, FieldEntry>();

  constructor(
    private readonly run: Run,
    private readonly sink: Sink,
  ) {
    for (const field of run.fields) {
      const { name, role, caption, location, components, imaginary, mesh } = field;
      const { grid } = run.meshes[mesh];
      this.entries.set(field, { name, role, caption, location, components, complex: !!imaginary, grid, files: [] });
    }
    for (const [k, index] of [...new Set(run.fields.map(({ mesh }) => mesh))].entries()) {
      const [mesh, fields] = [run.meshes[index], run.fields.filter((field) => field.mesh === index)];
      if (!mesh.abscissa) this.writeMesh(k === 0 ? 'solution' : fields[0].name, mesh, fields);
      else for (const field of fields) this.write([field], `history-${field.name}`, '.csv', historyTable(mesh, field));
    }
  }

  private write(fields: readonly Field[], ...file: Parameters<Sink['write']>): void {
    const path = this.sink.path + this.sink.write(...file);
    for (const field of fields) this.entries.get(field)?.files.push(path);
  }

  private writeMesh(stem: string, mesh: FieldMesh, fields: readonly Field[]): void {
    const cells = wholeCells(mesh);
    const geometry = vtkGeometry(cells);
    const end = this.run.times.at(-1);
    const last = fields.map((field) => onWholeCells(mesh, field));
    const arrays = fields.flatMap((field, k) => vtkArrays(field, last[k]));
    this.write(fields, stem, '.vtu', vtu(geometry, arrays, end));
    if (fields.some(({ atCenters }) => atCenters)) {
      const finer = fields.flatMap((field) => vtkArrays(field, partsOf(field)));
      this.write(fields, `${stem}-subcells`, '.vtu', vtu(vtkGeometry(straightCells(mesh)), finer, end));
    }
    const moving = fields.filter(({ frames }) => frames.length > 1);
    if (moving.length > 0) this.writeFrames(stem, mesh, geometry, moving);
    if (!mesh.grid) return;
    for (const [k, field] of fields.entries())
      this.write([field], field.name, '.npy', gridArray(mesh.grid, cells, field, [last[k]]));
    for (const field of moving) {
      const frames = field.frames.map((_, frame) => onWholeCells(mesh, field, frame));
      this.write([field], `${field.name}-frames`, '.npy', gridArray(mesh.grid, cells, field, frames));
    }
  }

  private writeFrames(stem: string, mesh: FieldMesh, geometry: VtkGeometry, fields: readonly Field[]): void {
    const folder = this.sink.folder('frames');
    const frames = this.run.times.map((time, frame) => {
      const arrays = fields.flatMap((field) => vtkArrays(field, onWholeCells(mesh, field, frame)));
      const name = folder.write(`${stem}-${String(frame).padStart(4, '0')}`, '.vtu', vtu(geometry, arrays, time));
      return { time, path: folder.path.slice(this.sink.path.length) + name };
    });
    this.write(fields, stem, '.pvd', pvd(frames));
  }
}

export function writeFields(run: Run, sink: Sink): FieldEntry[] {
  if (run.adaptation) sink.write('adaptation', '.csv', adaptationTable(run.adaptation));
  return [...new RunFiles(run, sink).entries.values()];
}
