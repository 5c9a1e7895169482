/** One run: from a checked problem to its outputs and fields. */
import { explain } from '../checks/failure.js';
import { judgeStep } from '../checks/stability/sharp.js';
import { findingsOf, originOf, type Stability } from '../checks/stability/verdict.js';
import type { Context } from '../methods/context.js';
import type { Discretization, Solution, State } from '../methods/discretization.js';
import { discretize, isCellOnly, methodOf } from '../methods/index.js';
import { isLawSystem, type LawSystem } from '../methods/law/system.js';
import { type Finding, hasErrors } from '../problem/finding.js';
import { isModal, type Measure, type Problem, type Selection, variantsOf } from '../problem/problem.js';
import { numberOption } from '../problem/selection.js';
import { schemeOf } from '../time/index.js';
import { Integration } from '../time/integrate.js';
import type { Balance } from '../time/law/integration.js';
import { adapt, adaptationFigure, type Adapted } from './adapt.js';
import { balanceFigure } from './balance.js';
import { cellReport } from './cell-report.js';
import { forReference } from './check.js';
import type { Checkpoints } from './checkpoints.js';
import { FieldRecorder } from './fields.js';
import { Histories } from './histories.js';
import { type Course, lawStats, recordTrace, SteadyLaw } from './law.js';
import { localizationFigure } from './localization.js';
import { Measurer } from './measures.js';
import type { Drawing, Output, Result, Run, RunOptions } from './result.js';
import { type Spectrum, spectrumOf } from './spectrum.js';
import { solveSteady } from './steady.js';
import { type Observer, solveTransient, type Stepping, stepsOf, type Transient } from './transient.js';
import { nested } from './values.js';
import type { Reading } from './verdicts.js';
import type { Watcher } from './watcher.js';

export interface Outcome {
  readonly status: Result['status'];
  readonly findings: readonly Finding[];
  readonly stability?: Stability;
  /** After a failure, there is a run only if it has something to show. */
  readonly run?: Run;
  readonly readings?: readonly Reading[];
}

const modesDrawn = 12;
/** Between the start and the end, where there are no frames to go by. */
const energySamples = 2;

/** A finding as it stands in a run that is forced. */
export function forced(found: Finding): Finding {
  return found.code === 'cfl' && found.severity === 'error' ? { ...found, severity: 'warning' } : found;
}

async function judgedStep(
  problem: Problem,
  system: Discretization | LawSystem,
): Promise<{ judgment?: Stability & Transient['judgment']; findings: readonly Finding[] }> {
  if (isLawSystem(system)) {
    const { stability, findings = [] } = methodOf(problem.method).judgeStep?.(problem, problem.method) ?? {};
    return { judgment: stability, findings };
  }
  const judgment = await judgeStep(problem, system, 'run');
  return { judgment, findings: judgment ? findingsOf(problem, judgment, () => originOf(problem, system)) : [] };
}

class Solve {
  private readonly variants: readonly Problem[];
  private readonly context: Context;
  private readonly counts = { reused: 0 };
  private readonly systems: (Discretization | LawSystem)[] = [];
  private readonly adapted: (Adapted | undefined)[] = [];
  private readonly findings: Finding[] = [];
  private readonly stats: Record<string, number | string>;
  private readonly recorder: FieldRecorder;
  private stability?: Stability;
  private histories?: Histories;
  private integration?: Stepping;
  /** Of a law. */
  private course?: Course;
  /** Rows of a time and the energy then. */
  private readonly energies: number[][] = [];
  private spectrum: Spectrum = { values: [], vectors: [] };
  /** The problem or reference at hand, which a failure belongs to. */
  private current: Problem;

  constructor(
    private readonly problem: Problem,
    private readonly options: RunOptions,
    context: Context,
    private readonly watcher: Watcher,
    private readonly checkpoints?: Checkpoints,
  ) {
    this.context = { ...context, counts: this.counts };
    this.variants = variantsOf(problem);
    this.current = problem;
    this.stats = { method: problem.method.name };
    this.recorder = new FieldRecorder(problem);
  }

  async outcome(): Promise<Outcome> {
    const started = performance.now();
    const { problem, context, systems, findings, stats, recorder } = this;
    const { params } = problem;
    try {
      for (const variant of this.variants) await this.discretize((this.current = variant));
      this.current = problem;
      const adaptation = this.adapted[0]?.steps;
      Object.assign(
        stats,
        systems[0].stats,
        this.counts.reused > 0 && this.counts,
        adaptation && { refinements: adaptation.length - 1, estimate: adaptation.at(-1)?.estimate },
      );
      const transients = problem.time ? await this.judgeSteps() : undefined;
      if (hasErrors(findings)) return { status: 'refused', findings, stability: this.stability };
      if (!isLawSystem(systems[0])) this.spectrum = spectrumOf(problem, systems[0]);
      const states = transients ? await this.inTime(transients) : await this.steady();
      this.countIterations();
      context.progress('Computing outputs');
      const [measurer, solutions] = this.measure(states);
      if (!isModal(problem) && !this.course)
        Object.assign(
          stats,
          methodOf(problem.method).estimate?.(problem, problem.method, solutions[0], systems[0].medium),
        );
      if (this.options.fields) this.record(solutions, measurer);
      const outputs = this.outputs(measurer);
      const readings = problem.expectations.map(({ subject, value }) => ({
        subject: measurer.numbers(subject.entries),
        value: measurer.numbers(value.entries),
      }));
      this.watcher.onSolved?.({
        problem,
        medium: systems[0].medium,
        solutions,
        measurer,
        stages: this.adapted[0]?.stages,
      });
      stats.seconds = (performance.now() - started) / 1000;
      return {
        status: 'solved',
        findings,
        stability: this.stability,
        readings,
        run: { params, outputs, stats, ...(adaptation && { adaptation }), ...recorder.finish() },
      };
    } catch (error) {
      this.countIterations();
      if (this.options.fields) this.recordFailure();
      const drawn = recorder.finish();
      const run: Run | undefined =
        drawn.fields.length > 0 ? { params, outputs: [], stats, ...drawn, failed: true } : undefined;
      findings.push(...forReference(problem, this.current, [explain(error, this.current)]));
      return { status: 'failed', findings, stability: this.stability, run };
    }
  }

  private async discretize(variant: Problem): Promise<void> {
    const first = await discretize(variant, this.context);
    const adapted = isLawSystem(first) ? undefined : await adapt(variant, first, this.context);
    this.systems.push(adapted?.system ?? first);
    this.adapted.push(adapted);
    this.findings.push(...forReference(this.problem, variant, adapted?.findings ?? first.findings ?? []));
  }

  private async judgeSteps(): Promise<Transient[]> {
    this.context.progress('Checking the step');
    const transients: Transient[] = [];
    for (const [k, problem] of this.variants.entries()) {
      const system = this.systems[k];
      if (!isLawSystem(system) && schemeOf(problem.time as Selection).usesThreads?.(system))
        this.context.executor.warm?.();
      const { judgment, findings: own } = await judgedStep(problem, system);
      const findings = forReference(this.problem, problem, own);
      this.findings.push(...(this.options.force ? findings.map(forced) : findings));
      if (k === 0 && judgment) this.stability = { limit: judgment.limit, safeStep: judgment.safeStep };
      transients.push({ problem, system, judgment });
    }
    return transients;
  }

  private async steady(): Promise<State[]> {
    const { context } = this;
    const states: State[] = [];
    context.progress('Solving');
    for (const [k, variant] of this.variants.entries()) {
      const system = this.systems[k];
      this.current = variant;
      if (isLawSystem(system)) {
        const solve = new SteadyLaw(variant, system);
        if (k === 0) this.course = solve;
        states.push(await solve.solved(context));
      } else if (isModal(variant) || isCellOnly(variant)) states.push({ time: 0 });
      else {
        const { state, stats } = this.adapted[k]?.solved ?? solveSteady(variant, system, context);
        if (k === 0) Object.assign(this.stats, stats);
        states.push(state);
      }
    }
    this.current = this.problem;
    return states;
  }

  private async inTime(transients: readonly Transient[]): Promise<State[]> {
    const { problem, options, stats, energies } = this;
    const [{ system }] = transients;
    const steps = stepsOf(transients[0], transients);
    Object.assign(stats, { steps, step: numberOption(problem.time as Selection, 'end') / steps });
    const histories = (this.histories = new Histories(problem, steps));
    const stride = Math.ceil(
      steps /
        (options.fields
          ? FieldRecorder.frameCount(
              Number(
                system.stats.fineUnknowns ?? system.size * (problem.equation.hasCurl ? 4 * problem.components : 1),
              ),
            ) - 1
          : energySamples),
    );
    const frames: Observer = {
      wants: (level) => level % stride === 0 || level === steps,
      observe: (_, [own]) => {
        const state = (this.integration = own as Stepping).state();
        if (options.fields) this.recorder.addFrame(state.time, system.solution(state));
        if (own instanceof Integration) energies.push([state.time, own.energy()]);
        else this.course = own;
      },
      save: () => [energies, this.recorder.saveFrames()],
      restore: (saved, [own]) => {
        const [rows, drawn] = saved as [number[][], unknown];
        energies.push(...rows);
        this.integration = own;
        if (!(own instanceof Integration)) this.course = own;
        if (options.fields) this.recorder.restoreFrames(drawn, system.solution(own.state()).space);
        stats.resumedAt = own.state().time;
      },
    };
    const follower: Observer = {
      wants: (level) => histories.wants(level),
      observe: (level, runs) => {
        const states = runs.map((run) => run?.state());
        histories.observe(level, (states[0] as State).time, this.measure(states)[0]);
      },
      save: () => histories.save(),
      restore: (saved) => histories.restore(saved),
    };
    const curves = (): Drawing => this.recordHistories(new FieldRecorder(problem)).finish();
    const watcher: Observer = {
      wants: (level) => frames.wants(level),
      observe: () => this.watcher.onFrame?.(this.recorder.finish(), curves),
    };
    const runs = await solveTransient(transients, [frames, follower, watcher], this.context, this.checkpoints);
    const values = energies.map(([, energy]) => energy);
    const drift = Math.max(...values.map((energy) => Math.abs(energy - values[0]))) / Math.max(...values.map(Math.abs));
    if (values.length > 0)
      Object.assign(stats, {
        initialEnergy: values[0],
        finalEnergy: values[values.length - 1],
        energyDrift: drift || 0,
      });
    return runs.map((run) => run.state());
  }

  /** A reference without a state is one that nothing asks about. */
  private measure(states: readonly (State | undefined)[]): [Measurer, Solution[]] {
    const { time } = states[0] as State;
    const solutions = this.systems.map((system, k) => system.solution(states[k] ?? { time }));
    const lookUp = (measure: Measure): readonly number[] => {
      if (measure.kind === 'adaptation') return [adaptationFigure(this.adapted[0]?.steps ?? [], measure)];
      if (measure.kind === 'localization') return [localizationFigure(this.systems[0], measure.quantity)];
      if (measure.kind === 'eigenvalues') return this.spectrum.values.slice(0, measure.size);
      if (measure.kind === 'balance') return [balanceFigure(this.course?.balance as Balance, measure.quantity)];
      if (measure.kind === 'peak') return [this.histories?.peaks.get(measure) ?? NaN];
      return [this.integration instanceof Integration ? this.integration.energy() : NaN];
    };
    return [new Measurer(this.problem, { time, solutions, medium: this.systems[0].medium, lookUp }), solutions];
  }

  private outputs(measurer: Measurer): Output[] {
    if (this.problem.outputs.length === 0) return cellReport(this.problem, this.systems[0].medium);
    return this.problem.outputs.map((output) => {
      const { name, span, shape, entries } = output;
      const rows = this.histories?.rows.get(output);
      return rows
        ? { name, span, value: rows, history: true }
        : { name, span, value: nested(shape, measurer.numbers(entries)) };
    });
  }

  private record(solutions: readonly Solution[], measurer: Measurer): void {
    const { problem, recorder } = this;
    const [own] = this.systems;
    const [{ space }] = solutions;
    if (!isModal(problem) && !isCellOnly(problem)) {
      recorder.addSolution(problem.unknowns[0].name, 'solution', solutions[0]);
      problem.references.forEach(({ name }, k) => recorder.addSolution(name, 'reference', solutions[k + 1]));
      const coarse = solutions[0].coarse?.();
      if (coarse) recorder.addSolution(`coarse(${problem.unknowns[0].name})`, 'derived', coarse);
      recorder.addDerived(measurer);
      problem.references.forEach((_, k) => recorder.addDifference(k + 1, solutions, measurer));
    }
    const { values, vectors } = this.spectrum;
    if (!isLawSystem(own))
      recorder.addModes(
        space,
        vectors.slice(0, modesDrawn).map((vector, k) => ({ value: values[k], nodal: own.mode(vector) })),
      );
    for (const [name, values] of Object.entries(this.adapted[0]?.fields ?? {}))
      recorder.addOnCells(name, space, values);
    recorder.addBasis(space, own.medium);
    this.recordCurves();
    recorder.addMedium(space, own.medium, measurer);
  }

  private countIterations(): void {
    const [own] = this.systems;
    if (this.course && isLawSystem(own)) Object.assign(this.stats, lawStats(this.problem, own, this.course));
  }

  /** Of a law, also the last state that it reached. */
  private recordFailure(): void {
    const { problem, recorder } = this;
    const state = this.course?.state();
    const solution = state && this.systems[0].solution(state);
    if (solution && !problem.time) recorder.addSolution(problem.unknowns[0].name, 'solution', solution);
    else if (solution && state.time > (recorder.finish().times.at(-1) ?? Infinity))
      recorder.addFrame(state.time, solution);
    this.recordCurves();
  }

  private recordHistories(recorder: FieldRecorder): FieldRecorder {
    const histories = [...(this.histories?.rows ?? [])].map(([{ name, shape }, rows]) => ({ name, shape, rows }));
    if (!histories.some(({ name }) => name === 'total_energy'))
      histories.push({ name: 'total_energy', shape: [], rows: this.energies });
    for (const { name, shape, rows } of histories) if (rows.length > 1) recorder.addHistory(name, shape, rows);
    return recorder;
  }

  private recordCurves(): void {
    this.recordHistories(this.recorder);
    this.energies.length = 0;
    if (this.course) recordTrace(this.recorder, this.course.trace);
  }
}

export function solve(
  problem: Problem,
  options: RunOptions,
  context: Context,
  watcher: Watcher = {},
  checkpoints?: Checkpoints,
): Promise<Outcome> {
  return new Solve(problem, options, context, watcher, checkpoints).outcome();
}
