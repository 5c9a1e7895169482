import type { Tunable } from '../../solver/run/tunables.js';
import type { Send, Tuning } from '../wire/messages.js';
import { button, fill, html, iconButton } from './dom.js';
import { formatScalar } from './format.js';
import { stopsAround } from './stops.js';

/** With more, the sliders start folded away. */
const mostUnfolded = 4;

class Slider {
  private stops: number[] = [];
  value: number;

  private readonly range = html('input', { type: 'range', min: 0, step: 1 });
  private readonly box = html('input', { type: 'text', class: 'number', inputmode: 'decimal', spellcheck: 'false' });
  private readonly actions: HTMLButtonElement[];
  readonly element: HTMLElement;

  constructor(
    public tunable: Tunable,
    moved: () => void,
    write: (value: number) => void,
  ) {
    const { name, value } = tunable;
    const { range, box } = this;
    this.value = value;
    const move = (to: number): void => {
      const changed = to !== this.value;
      this.show(to);
      if (changed) moved();
    };
    // A button that has done its work goes away, and the focus must not go with it.
    const then = (act: () => void) => (): void => {
      range.focus();
      act();
    };
    this.actions = [
      iconButton(
        'write',
        `Write ${name} into the spec`,
        then(() => write(this.value)),
      ),
      iconButton(
        'undo',
        `Reset ${name} to the spec's value`,
        then(() => move(this.tunable.value)),
      ),
    ];
    range.ariaLabel = name;
    box.ariaLabel = `Value of ${name}`;
    range.addEventListener('input', () => move(this.stops[range.valueAsNumber]));
    box.addEventListener('change', () => {
      const typed = /\d/.test(box.value) ? Number(box.value) : NaN;
      if (Number.isFinite(typed)) return move(typed);
      box.ariaInvalid = 'true';
      box.title = 'Type a number, such as 0.25 or 1e-3.';
    });
    const label = html('span', { class: 'param', title: name }, [name]);
    this.element = html('div', { class: 'slider' }, [label, range, box, ...this.actions]);
  }

  show(value: number): void {
    const { range, box, tunable } = this;
    const isTyping = document.activeElement === box && value === this.value && box.ariaInvalid !== 'true';
    this.value = value;
    const usual = stopsAround(tunable.value, tunable.whole);
    if (value === tunable.value) this.stops = usual;
    else if (!this.stops.includes(value)) {
      const isWithin = value >= usual[0] && value <= usual[usual.length - 1];
      const others = isWithin ? usual : stopsAround(value, tunable.whole && Number.isInteger(value));
      this.stops = [...new Set([...others, value])].sort((a, b) => a - b);
    }
    range.max = String(this.stops.length - 1);
    range.valueAsNumber = this.stops.indexOf(value);
    range.ariaValueText = formatScalar(value);
    if (!isTyping) box.value = formatScalar(value);
    box.ariaInvalid = null;
    box.title = `The spec has ${formatScalar(tunable.value)}.`;
    for (const action of this.actions) action.disabled = value === tunable.value;
    this.element.classList.toggle('moved', value !== tunable.value);
  }
}

/** A slider for each param and scale. Moving one runs the spec again. */
export class Sliders {
  private sliders: Slider[] = [];
  /** Counts the moves, so that the result of an earlier one does not pull a slider back. */
  private serial = 0;
  private isFolded?: boolean;

  private readonly list = html('div', { class: 'sliders' });
  private readonly folder = button({ class: 'link' }, [], () => {
    this.isFolded = !this.list.hidden;
    this.fold();
    this.resized();
  });
  readonly element = html('section', { class: 'tuning', 'aria-label': 'Params', hidden: '' }, [this.folder, this.list]);

  constructor(
    private readonly send: Send,
    private readonly resized: () => void,
  ) {}

  show({ tunables, set, serial }: Tuning): void {
    const isLate = serial !== undefined && serial < this.serial;
    this.serial = Math.max(this.serial, serial ?? 0);
    const before = this.sliders;
    this.sliders = tunables.map((tunable) => {
      const { name } = tunable;
      const slider =
        before.find((each) => each.tunable.name === name) ??
        new Slider(
          tunable,
          () => this.moved(),
          (value) => this.send({ kind: 'write', name, value }),
        );
      slider.tunable = tunable;
      slider.show(isLate ? slider.value : Object.hasOwn(set, name) ? set[name] : tunable.value);
      return slider;
    });
    // One that is put back into the page loses the pointer that holds it.
    if (before.length !== tunables.length || before.some((slider, k) => slider !== this.sliders[k]))
      fill(
        this.list,
        this.sliders.map(({ element }) => element),
      );
    this.fold();
  }

  private fold(): void {
    const { length } = this.sliders;
    this.element.hidden = length === 0;
    this.folder.hidden = length <= mostUnfolded;
    this.list.hidden = length > mostUnfolded && (this.isFolded ?? true);
    this.folder.ariaExpanded = String(!this.list.hidden);
    const moved = this.moves().map(([name, value]) => `${name} = ${formatScalar(value)}`);
    this.folder.textContent = [`${length} params`, ...(this.list.hidden ? moved : [])].join(', ');
  }

  private moves(): [string, number][] {
    return this.sliders.flatMap(({ tunable, value }) => (value === tunable.value ? [] : [[tunable.name, value]]));
  }

  private moved(): void {
    this.send({ kind: 'tune', set: Object.fromEntries(this.moves()), serial: ++this.serial });
  }
}
