/** Answers questions to a solved run. */
import { explain } from '../../checks/failure.js';
import { reaches } from '../../mesh/domain.js';
import type { Box } from '../../mesh/mesh.js';
import { isCellOnly, methodOf } from '../../methods/index.js';
import { isModal } from '../../problem/problem.js';
import { located } from '../../problem/words.js';
import { FieldRecorder } from '../fields.js';
import type { Drawing } from '../result.js';
import type { Solved } from '../watcher.js';
import { cellView } from './cell-view.js';
import { FineView } from './fine-view.js';
import type { Answer, Offers, Question } from './questions.js';

/** Its message is for the user. */
class Unanswerable extends Error {}

export class Inspector {
  readonly offers: Offers;
  private readonly fine?: FineView;

  /** `drawn` is what the run gave. */
  constructor(
    private readonly solved: Solved,
    private readonly drawn: Drawing,
  ) {
    const { problem, medium, solutions, stages } = solved;
    const hasSolution = !isModal(problem) && !isCellOnly(problem);
    const scale = methodOf(problem.method).fineScale?.(problem, problem.method);
    if (hasSolution && !problem.complex && typeof scale === 'object')
      this.fine = new FineView(problem, scale, solutions[0].space);
    this.offers = {
      point: medium.cellAt ? 'cell' : medium.basis ? 'basis' : undefined,
      window: this.fine && { period: this.fine.scale.period, widest: this.fine.widest },
      steps: stages?.length ?? 0,
    };
  }

  /** Throws Unanswerable. */
  answer(question: Question): Answer {
    let answer: Answer | undefined;
    try {
      answer = this.workOut(question);
    } catch (error) {
      throw error instanceof Unanswerable ? error : new Unanswerable(explain(error, this.solved.problem).message);
    }
    if (!answer) throw new Unanswerable('This run has no such view.');
    const meshes = answer.meshes.map((mesh) => {
      if (typeof mesh === 'number') return mesh;
      const known = this.drawn.meshes.findIndex(({ points }) => points === mesh.points);
      return known < 0 ? mesh : known;
    });
    return { ...answer, meshes };
  }

  private workOut(question: Question): Answer | undefined {
    switch (question.kind) {
      case 'point':
        return this.atPoint(question.point, question.frame);
      case 'window':
        return this.inWindow(question.window, question.frame);
      case 'step':
        return this.step(question.step);
    }
  }

  private atPoint(point: readonly number[], frame: number): Answer | undefined {
    const { problem, medium, solutions } = this.solved;
    if (point.length !== problem.dimension) return undefined;
    if (!reaches(problem.domain, point)) throw new Unanswerable(`The point ${located(point)} lies outside the domain.`);
    if (medium.cellAt) {
      const cell = cellView(problem, medium.cellAt(point), point);
      const { meshes = [], fields = [] } = (this.fine && this.inWindow(this.fine.around(point), frame)) ?? {};
      const caption = 'on a few periods around the point';
      return {
        ...cell,
        meshes: [...cell.meshes, ...meshes],
        fields: [...cell.fields, ...fields.map((field) => ({ ...field, caption, mesh: cell.meshes.length }))],
      };
    }
    const basis = medium.basis?.(point);
    if (!basis) return undefined;
    const recorder = new FieldRecorder(problem);
    recorder.addBasis(solutions[0].space, { basis: () => basis });
    return { ...recorder.finish(), point: basis.point };
  }

  private inWindow(window: Box, frame: number): Answer | undefined {
    if (window.lower.length !== this.solved.problem.dimension) return undefined;
    const { frames } = this.drawn.fields[0];
    const view = this.fine?.within(window, frames[Math.min(frame, frames.length - 1)] as Float64Array);
    return view && { meshes: [view.mesh], fields: view.fields };
  }

  private step(step: number): Answer | undefined {
    const { problem, stages } = this.solved;
    if (!stages?.[step]) return undefined;
    const { space, nodal, fields } = stages[step];
    const recorder = new FieldRecorder(problem);
    recorder.addSolution(problem.unknowns[0].name, 'solution', { space, nodal: () => nodal });
    for (const [name, values] of Object.entries(fields)) recorder.addOnCells(name, space, values);
    return recorder.finish();
  }
}
