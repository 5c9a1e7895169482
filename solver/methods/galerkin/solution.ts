import type { Batch } from '../../assembly/batch.js';
import { VALUE } from '../../assembly/form.js';
import type { Bindings } from '../../assembly/sampler.js';
import type { Variable } from '../../expression/variable.js';
import type { Solution } from '../discretization.js';
import { BoundaryFlux, type FluxSource } from './flux.js';

export interface NodalSource extends Omit<FluxSource, 'bindings'>, Pick<Solution, 'nodal'> {
  readonly time: number;
  readonly tables?: readonly Float64Array[];
  /** Where `nodal` is costly: values that are right on the cells of a batch. */
  nodalOn?(batch: Batch, rate: number): Float64Array;
}

export function tableBindings(tables: readonly Float64Array[]): Bindings {
  return {
    field: (variable, batch, out) => batch.spread(tables[variable.kind === 'table' ? variable.column : 0], out),
  };
}

/** A solution that is known by its values at the nodes of a conforming space. */
export function nodalSolution(source: NodalSource): Solution {
  const { problem, space, form, time, nodal, nodalOn, tables = [] } = source;
  const fluxes = new Map<string, BoundaryFlux>();
  const ofTables = tableBindings(tables);
  const fill = (variable: Variable, batch: Batch, out: Float64Array): void => {
    const imaginary = variable.imaginary ?? false;
    if (variable.kind === 'unknown') {
      const values = nodalOn?.(batch, variable.rate) ?? nodal(variable.rate, imaginary);
      batch.interpolate(values, problem.components, variable.component, variable.axes[0] ?? VALUE, out);
    } else if (variable.kind === 'flux') {
      const key = `${variable.component} ${imaginary}`;
      const flux =
        fluxes.get(key) ??
        new BoundaryFlux({ ...source, bindings: { time, field: fill } }, variable.component, imaginary);
      fluxes.set(key, flux);
      flux.fill(batch, out);
    } else ofTables.field?.(variable, batch, out);
  };
  return { space, form, tables, nodal, fill };
}
