import type { Field, Run } from '../../../solver/run/result.js';
import { html, offer } from '../dom.js';
import { type Part, type Quantity, parts } from './quantity.js';
import type { Plane } from './scene.js';

const magnitude = 'magnitude';
const sliceSteps = 200;

export interface Chosen {
  /** As the list of fields words it. */
  readonly field?: string;
  readonly component?: string;
  readonly part?: string;
}

/** The controls that say what a plot shows. A choice outlasts a run if the next one still offers it. */
export class Chooser {
  private run?: Run;
  /** Only what the user picked is carried over; a default is found anew. */
  private picked?: string;

  private readonly field = html('select', { class: 'field', 'aria-label': 'Field' });
  private readonly component = html('select', { 'aria-label': 'Component' });
  private readonly part = html('select', { 'aria-label': 'Part' });
  private readonly normal = html('select', { 'aria-label': 'Slice axis' });
  private readonly position = html('input', {
    type: 'range',
    min: 0,
    max: sliceSteps,
    value: sliceSteps / 2,
    'aria-label': 'Slice position',
  });
  private readonly level = html('span', { class: 'level' });
  readonly controls = [this.field, this.component, this.part];
  readonly slicer = html('div', { class: 'slicer' }, ['Slice', this.normal, this.position, this.level]);

  constructor(
    private readonly role: Field['role'],
    onChange: () => void,
  ) {
    offer(this.normal, ['x', 'y', 'z'], 'z');
    this.field.addEventListener('input', () => {
      this.picked = this.field.value;
      this.component.replaceChildren();
    });
    for (const control of [...this.controls, this.normal, this.position]) {
      control.addEventListener('input', () => {
        if (this.controls.some((select) => select === control)) this.offerViews();
        onChange();
      });
    }
  }

  show(run: Run | undefined): void {
    this.run = run;
    if (!run) return;
    const labels = run.fields.map(({ name, role }) => (role === 'derived' ? name : `${name} (${role})`));
    const unique = labels.map((label, k) =>
      labels.indexOf(label) < k ? `${label}, ${run.fields[k].caption ?? k + 1}` : label,
    );
    const fitting = run.fields.findIndex(({ role }) => role === this.role);
    const usual = this.role === 'solution' ? 0 : fitting > 0 ? fitting : 1;
    offer(this.field, unique, this.picked && unique.includes(this.picked) ? this.picked : unique[usual]);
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

  get quantity(): Quantity | undefined {
    const field = this.run?.fields[this.field.selectedIndex];
    if (!field) return undefined;
    const component = this.component.value === magnitude ? magnitude : Math.max(0, this.component.selectedIndex);
    return { field, component, part: field.imaginary ? (this.part.value as Part) : 'real' };
  }

  get plane(): Plane {
    return { normal: this.normal.selectedIndex, fraction: this.position.valueAsNumber / sliceSteps };
  }

  showLevel(text: string | undefined): void {
    this.slicer.hidden = text === undefined;
    this.level.textContent = text ?? '';
    this.position.setAttribute('aria-valuetext', text ?? '');
  }

  private offerViews(): void {
    const field = this.run?.fields[this.field.selectedIndex];
    if (!field) return;
    const components = field.components.length > 1 ? [...field.components, magnitude] : [];
    const kept = components.includes(this.component.value) ? this.component.value : undefined;
    offer(this.component, components, kept ?? (field.rank === 'vector' ? magnitude : components[0]));
    const whole = this.component.value === magnitude;
    const offered = field.imaginary ? parts.filter((part) => part !== 'phase' || !whole) : [];
    offer(this.part, offered, offered.find((part) => part === this.part.value) ?? (whole ? 'modulus' : 'real'));
  }
}
