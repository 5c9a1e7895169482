import type { Answer, Question } from '../../solver/run/inspect/questions.js';
import type { Drawing, Run } from '../../solver/run/result.js';
import type { Reply, Send } from '../wire/messages.js';

/** An answer as a run that a plot can show. */
export type Answered = Run & Pick<Answer, 'point' | 'cell'>;

export interface Asked {
  readonly question: Question;
  readonly of: Run;
  answered(answer: Answered): void;
  refused(reason: string): void;
}

export function asRun(drawing: Omit<Drawing, 'times'> & Partial<Drawing>): Run {
  return { params: {}, outputs: [], stats: {}, times: [], ...drawing };
}

/** Asks the solver. Of each kind one question is under way at a time, and only the latest waits behind it. */
export class Asker {
  /** A page that was loaded anew must not take the replies to its predecessor. */
  private id = Date.now();
  private readonly underWay = new Map<Question['kind'], { readonly id: number; asked?: Asked }>();
  private readonly waiting = new Map<Question['kind'], Asked>();

  constructor(private readonly send: Send) {}

  ask(asked: Asked): void {
    const { question } = asked;
    if (this.underWay.has(question.kind)) return void this.waiting.set(question.kind, asked);
    this.underWay.set(question.kind, { id: ++this.id, asked });
    this.send({ kind: 'ask', id: this.id, question });
  }

  /** No reply to what was asked so far is passed on. */
  withdraw(kind: Question['kind']): void {
    const entry = this.underWay.get(kind);
    if (entry) entry.asked = undefined;
    this.waiting.delete(kind);
  }

  receive(id: number, reply: Reply): void {
    const [kind, { asked } = { asked: undefined }] = [...this.underWay].find(([, entry]) => entry.id === id) ?? [];
    if (!kind) return;
    const next = this.waiting.get(kind);
    this.underWay.delete(kind);
    this.waiting.delete(kind);
    if (next) this.ask(next);
    if ('refusal' in reply) return asked?.refused(reply.refusal);
    const { meshes, ...rest } = reply.answer;
    asked?.answered({
      ...asRun({ ...rest, meshes: meshes.map((mesh) => (typeof mesh === 'number' ? asked.of.meshes[mesh] : mesh)) }),
      point: rest.point,
      cell: rest.cell,
    });
  }
}
