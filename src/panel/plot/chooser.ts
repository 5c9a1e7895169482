import type { Field, Run } from '../../../solver/run/result.js';
import { html, offer } from '../dom.js';
import { latest } from './memo.js';
import { type Part, parts, type Quantity } from './quantity.js';

const magnitude = 'magnitude';
/** In 1D, a graph for each component, or for the real and the imaginary part. */
const [all, both] = ['all', 'both'];

export interface Chosen {
  /** As the list of fields words it. */
  readonly field?: string;
  readonly component?: string;
  readonly part?: string;
}

function quantitiesOf(field: Field | undefined, component: string, part: string): Quantity[] {
  if (!field) return [];
  const one = component === magnitude ? magnitude : Math.max(0, field.components.indexOf(component));
  const components: Quantity['component'][] = component === all ? [...field.components.keys()] : [one];
  const shown: Part[] = !field.imaginary ? ['real'] : part === both ? ['real', 'imaginary'] : [part as Part];
  return components.flatMap((component) => shown.map((part) => ({ field, component, part })));
}

/** The controls that say what a plot shows. A choice outlasts a run if the next one still offers it. */
export class Chooser {
  private run?: Run;
  /** Only what the user picked is carried over; a default is found anew. */
  private picked?: string;
  private readonly quantitiesOf = latest(quantitiesOf);

  private readonly field = html('select', { class: 'field', 'aria-label': 'Field' });
  private readonly component = html('select', { 'aria-label': 'Component' });
  private readonly part = html('select', { 'aria-label': 'Part' });
  readonly controls = [this.field, this.component, this.part];

  constructor(
    private readonly role: Field['role'],
    onChange: (otherField: boolean) => void,
  ) {
    this.field.addEventListener('input', () => {
      this.picked = this.field.value;
      this.component.replaceChildren();
    });
    for (const control of this.controls) {
      control.addEventListener('input', () => {
        this.offerViews();
        onChange(control === this.field);
      });
    }
  }

  show(run: Run | undefined): void {
    this.run = run;
    if (!run) return;
    const labels = run.fields.map(({ name, role }) =>
      role === 'derived' || role === 'difference' ? name : `${name} (${role})`,
    );
    const unique = labels.map((label, k) =>
      labels.indexOf(label) < k ? `${label}, ${run.fields[k].caption ?? k + 1}` : label,
    );
    const fitting = run.fields.findIndex(({ role }) => role === this.role);
    const usual = this.role === 'solution' ? 0 : fitting > 0 ? fitting : 1;
    relist(this.field, unique, this.picked && unique.includes(this.picked) ? this.picked : unique[usual]);
    this.offerViews();
  }

  get chosen(): Chosen {
    return { field: this.picked, component: this.component.value, part: this.part.value };
  }

  set chosen({ field, component, part }: Chosen) {
    this.picked = field;
    offer(this.component, component ? [component] : []);
    offer(this.part, part ? [part] : []);
    this.show(this.run);
  }

  pick(index: number): void {
    if (index === this.field.selectedIndex) this.picked = this.field.value;
    else this.chosen = { field: this.field.options[index].value };
  }

  /** They are the same objects while the choice stays. */
  get quantities(): readonly Quantity[] {
    return this.quantitiesOf(this.run?.fields[this.field.selectedIndex], this.component.value, this.part.value);
  }

  private offerViews(): void {
    const field = this.run?.fields[this.field.selectedIndex];
    if (!field) return;
    const line = this.run?.meshes[field.mesh].dimension === 1;
    const components = field.components.length > 1 ? [...(line ? [all] : []), ...field.components, magnitude] : [];
    const kept = components.includes(this.component.value) ? this.component.value : undefined;
    relist(this.component, components, kept ?? (field.rank === 'vector' && !line ? magnitude : components[0]));
    const whole = this.component.value === magnitude;
    const offered = field.imaginary
      ? [...(line ? [both] : []), ...parts.filter((part) => part !== 'phase' || !whole)]
      : [];
    relist(this.part, offered, offered.find((part) => part === this.part.value) ?? (whole ? 'modulus' : offered[0]));
  }
}

/** Filling a list anew would close it, and frames may arrive while it is open. */
function relist(select: HTMLSelectElement, labels: readonly string[], wanted: string | undefined): void {
  const same = labels.length === select.length && labels.every((label, k) => select.options[k].value === label);
  if (!same || select.value !== wanted) offer(select, labels, wanted);
}
