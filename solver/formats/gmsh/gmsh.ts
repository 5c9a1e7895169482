import { Adjacency } from '../../mesh/adjacency.js';
import { boundsOfCells, type ImportedDomain, middlePoint } from '../../mesh/imported.js';
import type { Mesh } from '../../mesh/mesh.js';
import { piecesOf } from '../../mesh/pieces.js';
import { BadCells, survey } from '../../mesh/survey.js';
import { DataError } from '../data-error.js';
import { cellsOf } from './cells.js';
import { groupsOf } from './groups.js';
import { readContents } from './sections.js';

/** The domain that a Gmsh file meshes. Throws a DataError. `key` must be unique to these bytes. */
export function readGmsh(bytes: Uint8Array, key: string): ImportedDomain {
  const contents = readContents(bytes);
  const cells = cellsOf(contents);
  const { dimension, points, blocks, tags } = cells;
  const explained = ({ message, cells: faulty }: BadCells): string =>
    faulty.reduce((text, cell) => text.replace('{}', String(tags[cell])), message);
  try {
    const { signs, spacing, tangle } = survey(cells);
    const adjacency = new Adjacency(cells, signs);
    const { groups, sides, zones } = groupsOf(contents, cells, adjacency);
    const { boundary } = adjacency;
    const mesh: Mesh = {
      dimension,
      points,
      blocks,
      boundary,
      sides,
      zones: { key, ofCell: zones },
      pieces: piecesOf(cells).count,
    };
    const bounds = boundsOfCells(mesh);
    const inside = middlePoint(mesh, bounds);
    return { kind: 'imported', key, mesh, bounds, inside, spacing, groups, tangle: tangle && explained(tangle) };
  } catch (error) {
    throw error instanceof BadCells ? new DataError(explained(error)) : error;
  }
}
