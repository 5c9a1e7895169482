/** Outputs, sweeps and histories as tables. */
import type { Content } from '../../formats/export/bytes.js';
import { type Column, csv } from '../../formats/export/csv.js';
import type { Field, FieldMesh, OutputValue, Run, Statistics } from '../result.js';
import { complexOf, type Entry } from '../values.js';

/** What follows the name of each part of a number. */
export function partSuffixes(complex: boolean): string[] {
  return complex ? ['_real', '_imag'] : [''];
}

function entriesOf(value: OutputValue, suffix = ''): [string, Entry][] {
  if (typeof value === 'number' || 're' in value) return [[suffix, value]];
  return value.flatMap((entry, k) => entriesOf(entry, `${suffix}_${k + 1}`));
}

/** The runs of a sweep may differ in an output's size, and in whether it is complex. */
function columnsOf(name: string, values: readonly (OutputValue | undefined)[], suffix = ''): Column[] {
  const rows = values.map((value) => new Map(entriesOf(value ?? [], suffix)));
  return [...new Set(rows.flatMap((row) => [...row.keys()]))].flatMap((index) => {
    const entries = rows.map((row) => row.get(index));
    return partSuffixes(entries.some((entry) => typeof entry === 'object')).map((part, k) => ({
      name,
      suffix: index + part,
      values: entries.map((entry) => (entry === undefined ? undefined : complexOf(entry)[k === 0 ? 're' : 'im'])),
    }));
  });
}

/** A row for each run: the swept params, the others, and the outputs. Undefined if there are none of these. */
export function outputTable(runs: readonly Run[], swept: readonly string[]): Content | undefined {
  const params = new Set([...swept, ...runs.flatMap((run) => Object.keys(run.params))]);
  const outputs = new Set(runs.flatMap((run) => run.outputs.flatMap(({ name, history }) => (history ? [] : name))));
  const columns = [
    ...[...params].map((name) => ({ name, values: runs.map((run) => run.params[name]) })),
    ...[...outputs].flatMap((name) =>
      columnsOf(
        name,
        runs.map((run) => run.outputs.find((each) => each.name === name)?.value),
      ),
    ),
  ];
  return columns.length > 0 ? csv(columns) : undefined;
}

/** A row for each value of the other params. There must be one. */
export function statisticsTable(rows: readonly Statistics[]): Content {
  return csv([
    ...Object.keys(rows[0].params).map((name) => ({ name, values: rows.map(({ params }) => params[name]) })),
    { name: 'runs', values: rows.map(({ count }) => count) },
    ...rows[0].outputs.flatMap(({ name }, k) =>
      (['mean', 'deviation', 'confidence'] as const).flatMap((which) =>
        columnsOf(
          name,
          rows.map(({ outputs }) => outputs[k][which]),
          `_${which}`,
        ),
      ),
    ),
  ]);
}

export function adaptationTable(steps: NonNullable<Run['adaptation']>): Content {
  const keys = {
    cells: 'cells',
    unknowns: 'unknowns',
    estimate: 'estimate',
    micro: 'micro',
    cell_problems: 'cellProblems',
  } as const;
  const columns = Object.entries(keys).map(([name, key]) => ({ name, values: steps.map((step) => step[key]) }));
  return csv([{ name: 'step', values: [...steps.keys()] }, ...columns]);
}

export function historyTable({ points }: FieldMesh, { name, components, frames, imaginary }: Field): Content {
  const parts = [...frames, ...(imaginary ?? [])];
  const columns = components.flatMap((label, c) =>
    partSuffixes(parts.length === 2).map((part, k) => ({
      name,
      suffix: (label && `_${label}`) + part,
      values: points.map((_, row) => parts[k][row * components.length + c]),
    })),
  );
  return csv([{ name: 't', values: points }, ...columns]);
}
