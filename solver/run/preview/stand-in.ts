/** The mesh that a preview draws, where the spec has none or one that is too fine. */
import { boundsOf, dimensionOf, type Domain, extentsOf } from '../../mesh/domain.js';
import { FindingError } from '../../problem/finding.js';
import { planMesh } from '../../problem/library/meshes.js';
import type { Selection } from '../../problem/problem.js';
import { numberOption, numbersOption } from '../../problem/selection.js';

/** With these counts, or the next ones that fit the cuts of the domain. */
function fitted(domain: Domain, mesh: Selection, counts: readonly number[]): Selection {
  const withCounts = (n: readonly number[]): Selection => ({ ...mesh, options: { ...mesh.options, n } });
  try {
    planMesh(domain, withCounts(counts));
    return withCounts(counts);
  } catch (error) {
    const steps = error instanceof FindingError && (error.finding.data?.multiples as number[] | undefined);
    if (!steps) throw error;
    return withCounts(steps.map((step, k) => step * Math.max(1, Math.floor(counts[k] / step))));
  }
}

/** Of the same kind, with cells that are wider by about the factor. */
export function coarsened(domain: Domain, mesh: Selection, factor: number): Selection {
  if ('size' in mesh.options)
    return { ...mesh, options: { ...mesh.options, size: factor * numberOption(mesh, 'size') } };
  return fitted(
    domain,
    mesh,
    numbersOption(mesh, 'n').map((n) => Math.max(1, Math.floor(n / factor))),
  );
}

/** One that follows the domain, for a spec without a `mesh` line. */
export function anyMesh(domain: Domain, span: Selection['span']): Selection {
  const extents = extentsOf(boundsOf(domain));
  const size = Math.max(...extents) / [256, 64, 16][extents.length - 1];
  const base = { span, written: false, spans: {} };
  if (domain.kind === 'implicit')
    return { ...base, name: 'simplex', options: { n: extents.map((extent) => Math.ceil(extent / size)) } };
  if (domain.kind !== 'box' && dimensionOf(domain) === 2) return { ...base, name: 'delaunay', options: { size } };
  const grid = { ...base, name: 'grid', options: {} };
  return domain.kind === 'imported'
    ? grid
    : fitted(
        domain,
        grid,
        extents.map((extent) => Math.ceil(extent / size)),
      );
}
