/** From a spec to the problems of its runs, without any numerics. */
import { dimensionOf, sideNames } from '../mesh/domain.js';
import { groupNames } from '../mesh/imported.js';
import { elaborate } from '../problem/elaborate.js';
import type { Files } from '../problem/files.js';
import type { Finding } from '../problem/finding.js';
import type { Spec } from '../problem/spec.js';
import { planSweeps, type SweepPlan } from '../problem/sweeps.js';
import { figure } from '../problem/words.js';
import { catalog } from './catalog.js';
import type { Outline } from './outline.js';
import type { SpecOptions } from './result.js';

export function planRuns(spec: Spec, { set = {}, files }: SpecOptions): SweepPlan {
  return planSweeps(spec, catalog, new Map(Object.entries(set)), files);
}

/** Gathers the findings of several runs: each once, in the order of the text. */
export class FindingList {
  private readonly known = new Map<string, { finding: Finding; run: number; runs: Set<number> }>();

  constructor(private readonly plan: SweepPlan) {
    this.add(plan.findings);
  }

  /** Of findings that differ only in their figures, the first that is an error stands for all. */
  add(findings: readonly Finding[], run = -1): void {
    for (const finding of findings) {
      const key = `${finding.code} ${finding.span.start} ${finding.span.end}`;
      const before = this.known.get(key);
      const runs = (before?.runs ?? new Set<number>()).add(run);
      if (!before || (finding.severity === 'error' && before.finding.severity !== 'error'))
        this.known.set(key, { finding, run, runs });
    }
  }

  /** A finding that only some of the `judged` runs have names the first of them. */
  list(judged: number): Finding[] {
    const { names, runs } = this.plan;
    return [...this.known.values()]
      .map(({ finding, run, runs: having }) => {
        if (run < 0 || names.length === 0 || having.size >= judged) return finding;
        const values = names.map((name) => `${name} = ${figure(runs[run].get(name) ?? NaN, 10)}`);
        return { ...finding, message: `${finding.message} This is in the run with ${values.join(', ')}.` };
      })
      .sort((a, b) => a.span.start - b.span.start);
  }
}

export function outline(spec: Spec, files?: Files): Outline {
  const plan = planRuns(spec, { files });
  const { cells, findings, domain, unreadGroups, descriptions, fileUses, problem } = elaborate(
    spec,
    catalog,
    plan.runs[0],
    files,
  );
  const list = new FindingList(plan);
  list.add(findings);
  return {
    findings: list.list(1),
    problem,
    cells,
    dimension: domain && dimensionOf(domain),
    imported: domain ? domain.kind === 'imported' : unreadGroups !== undefined,
    sides: domain ? sideNames(domain) : (unreadGroups ?? []),
    regions: domain ? (domain.kind === 'imported' ? groupNames(domain, 'region') : []) : (unreadGroups ?? []),
    descriptions,
    fileUses,
  };
}
