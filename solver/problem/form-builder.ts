/** Collects the terms of a weak form. */
import { type FormTerm, type LoadTerm, sameSlot, type Slot, VALUE } from '../assembly/form.js';
import { expandDivergences, timeDerivative } from '../expression/derivative.js';
import type { Graph, Scalar } from '../expression/graph.js';
import { type LinearParts, linearParts } from '../expression/linear.js';
import type { Span } from '../expression/span.js';
import { derivativesBy, leavesOf } from '../expression/tangent.js';
import { Depends, type UnknownVariable } from '../expression/variable.js';
import { FindingError } from './finding.js';
import { joined, mappedLaw } from './law.js';
import type { EquationPart, WeakForm } from './problem.js';

const treatable =
  'The terms that can be solved are rho*dtt(u), dt(theta(u)), -div(a*grad(u)) or the divergence of another flux ' +
  'in u and grad(u), and any other expression in those two.';

export function untreatable(span: Span, complaint: string): FindingError {
  return new FindingError('method', span, `${complaint} ${treatable}`);
}

/** At a state and a time with nothing special about them. Soils are unsaturated below 0, and roots need more than that. */
function frozen(graph: Graph, scalar: Scalar): Scalar {
  const at = (value: number): Scalar =>
    graph.substitute([scalar], (v) => {
      if (v.kind !== 'unknown') return v.kind === 'time' ? graph.constant(0.377) : undefined;
      return graph.constant(v.axes.length > 0 ? 0.31 / (1 + v.axes[0] + 0.3 * v.component) : value);
    })[0];
  const isSound = (candidate: Scalar): boolean =>
    candidate !== graph.zero && graph.reachable([candidate]).every((part) => Number.isFinite(graph.value(part) ?? 0));
  return [0.377, -0.377].map(at).find(isSound) ?? graph.one;
}

export class FormBuilder {
  readonly stiffness: FormTerm[] = [];
  private readonly mass: FormTerm[] = [];
  private readonly damping: FormTerm[] = [];
  private readonly load: LoadTerm[] = [];
  private readonly law: { storage: LoadTerm[]; terms: LoadTerm[] } = { storage: [], terms: [] };
  private needsLaw = false;

  constructor(private readonly graph: Graph) {}

  /** Adds ∫ residual · test. Gives the parts that it added to. */
  add(residual: Scalar, test: Slot, span: Span): EquationPart[] {
    const { graph, law } = this;
    const [expanded] = expandDivergences(graph, [residual]);
    const parts = linearParts(graph, expanded, Depends.unknown);
    if (!parts || graph.depends([...parts.coefficients.values()], Depends.time)) {
      law.terms.push({ test, coefficient: expanded });
      return this.addParts(this.linearized(expanded), test, span);
    }
    law.terms.push({ test, coefficient: parts.rest });
    for (const [leaf, weight] of parts.coefficients) {
      const variable = graph.nodes[leaf].variable as UnknownVariable;
      const isStored = variable.rate === 1;
      const coefficient = graph.multiply(weight, isStored ? graph.variable({ ...variable, rate: 0 }) : leaf);
      (isStored ? law.storage : law.terms).push({ test, coefficient });
    }
    return this.addParts(parts, test, span);
  }

  /** Adds d/dt ∫ amount · test, in the form that conserves the amount. */
  addStorage(amount: Scalar, test: Slot, span: Span): EquationPart[] {
    this.law.storage.push({ test, coefficient: amount });
    const { coefficients } = this.linearized(timeDerivative(this.graph, amount));
    const rates = [...coefficients].filter(([leaf]) => (this.graph.nodes[leaf].variable as UnknownVariable).rate > 0);
    return this.addParts({ coefficients: new Map(rates), rest: this.graph.zero }, test, span);
  }

  form(factor: Scalar = this.graph.one): WeakForm {
    const { graph } = this;
    const scaled = <Term extends LoadTerm>(terms: Term[]): Term[] =>
      terms
        .filter(({ coefficient }) => coefficient !== graph.zero)
        .map((term) => ({ ...term, coefficient: graph.multiply(factor, term.coefficient) }));
    const law = this.needsLaw && { storage: joined(graph, this.law.storage), terms: joined(graph, this.law.terms) };
    return {
      mass: scaled(this.mass),
      damping: scaled(this.damping),
      stiffness: scaled(this.stiffness),
      load: scaled(this.load),
      ...(law && { law: mappedLaw(law, ({ coefficient }) => graph.multiply(factor, coefficient)) }),
    };
  }

  private linearized(residual: Scalar): LinearParts {
    const { graph } = this;
    this.needsLaw = true;
    const slopes = leavesOf(graph, [residual]).map((leaf) => [
      graph.variable(leaf),
      derivativesBy(graph, [residual], leaf)[0],
    ]);
    const coefficients = new Map(
      slopes.map(([leaf, slope]) => [leaf, slope === graph.zero ? slope : frozen(graph, slope)]),
    );
    return { coefficients, rest: graph.zero };
  }

  private addParts(parts: LinearParts, test: Slot, span: Span): EquationPart[] {
    const { graph } = this;
    const added: EquationPart[] = [];
    for (const [leaf, coefficient] of parts.coefficients) {
      const { axes, rate, component, solution } = graph.nodes[leaf].variable as UnknownVariable;
      if (solution > 0) throw new FindingError('value', span, 'Only outputs can use a reference solution.');
      if (axes.length > 1) throw untreatable(span, 'This term has derivatives in space beyond those of a flux.');
      if (rate > 2) throw untreatable(span, 'This term has more than two derivatives in time.');
      if (rate > 0 && (axes.length > 0 || test.axis !== VALUE)) {
        throw untreatable(span, 'This term mixes derivatives in time and in space.');
      }
      const trial = { component, axis: axes[0] ?? VALUE };
      const terms = [this.stiffness, this.damping, this.mass][rate];
      this.join(terms, { test, trial, coefficient }, (other) => sameSlot(other.trial, trial));
      if (rate > 0) added.push(rate === 2 ? 'mass' : 'damping');
      else added.push(test.axis !== VALUE ? 'flux' : trial.axis !== VALUE ? 'advection' : 'reaction');
    }
    this.join(this.load, { test, coefficient: graph.negate(parts.rest) }, () => true);
    return parts.rest === graph.zero ? added : [...added, 'source'];
  }

  private join<Term extends LoadTerm>(terms: Term[], term: Term, matches: (other: Term) => boolean): void {
    const k = terms.findIndex((other) => sameSlot(other.test, term.test) && matches(other));
    if (k < 0) terms.push(term);
    else terms[k] = { ...term, coefficient: this.graph.add(terms[k].coefficient, term.coefficient) };
  }
}
