import { dot, fillRandom } from '../../algebra/vector.js';
import type { ElementMesh, Kind, Layout } from './elements.js';

/** Against its row: entries that differ by less are equal. The sine of a large argument is rounded to about this. */
const rounding = 1e-11;

function agree({ pattern: { size, rowStart } }: Layout, a: Float64Array, b: Float64Array): boolean {
  for (let row = 0; row < size; row++) {
    let [largest, difference] = [0, 0];
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      largest = Math.max(largest, Math.abs(a[k]));
      difference = Math.max(difference, Math.abs(a[k] - b[k]));
    }
    if (difference > rounding * largest) return false;
  }
  return true;
}

/** Finds the elements that are equal, as in a periodic or a uniform medium, so that their work is done once. */
export class Kinds {
  readonly list: Kind[] = [];
  private readonly byFingerprint = new Map<number, number[]>();
  private weights = new Float64Array(0);
  private spare: Float64Array[] = [];

  /** Unless it `keeps` their forms, kinds assemble them again when they are first asked for. */
  constructor(
    private readonly mesh: ElementMesh,
    private readonly keeps: boolean,
  ) {}

  /** With the element's first form, which the next call may overwrite. */
  add(element: number): { kind: number; stiffness: Float64Array } {
    const { layout, constraints } = this.mesh.elements[element];
    const forms = (this.spare = this.assembled(element, this.spare));
    if (this.weights.length < forms[0].length) fillRandom((this.weights = new Float64Array(forms[0].length)));
    // Single precision hides the rounding. A kind that it happens to split only costs its work twice.
    const fingerprint = forms.reduce((sum, form) => sum + Math.fround(dot(form, this.weights)), 0);
    const candidates = this.byFingerprint.get(fingerprint) ?? [];
    const kind = candidates.slice(0, 8).find((k) => {
      const other = this.list[k];
      const isAlike = other.layout === layout && other.constraints === constraints;
      return isAlike && forms.every((form, f) => agree(layout, form, other.forms[f]));
    });
    if (kind !== undefined) return { kind, stiffness: forms[0] };
    candidates.push(this.list.length);
    this.byFingerprint.set(fingerprint, candidates);
    let kept = this.keeps ? forms : undefined;
    if (this.keeps) this.spare = [];
    const again = (): Float64Array[] => this.assembled(element, []);
    this.list.push({
      layout,
      constraints,
      get forms(): Float64Array[] {
        return (kept ??= again());
      },
    });
    return { kind: this.list.length - 1, stiffness: forms[0] };
  }

  private assembled(element: number, spare: readonly Float64Array[]): Float64Array[] {
    const { length } = this.mesh.elements[element].layout.pattern.columns;
    const forms = Array.from({ length: this.mesh.formCount }, (_, f) =>
      spare[f]?.length === length ? spare[f].fill(0) : new Float64Array(length),
    );
    this.mesh.assemble(element, forms);
    return forms;
  }
}
