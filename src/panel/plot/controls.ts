import { fill, html } from '../dom.js';
import { formatCoordinate, formatScalar } from '../format.js';
import type { ColorScale } from './colors.js';
import { sidesOf } from './elements.js';
import { isoLevels } from './scale.js';
import { levelOf } from './scene.js';
import { type Settings, mostLevels, mostMagnify, scaleKinds, sights, validSettings } from './settings.js';
import type { Subject } from './subject.js';
import { tool } from './tools.js';

const steps = 200;
const sightNames = ['Slices', 'Cutaway', 'Surface', 'Isosurfaces', 'Arrows', 'Flat slice'];
/** A line cut starts across the middle. */
const usualCut = [0, 0.5, 1, 0.5];

/** Brings a control in line with what is shown. */
type Update = (subject: Subject, scale?: ColorScale) => void;

export function isFlat({ rest, settings }: Subject): boolean {
  return rest.dimension === 2 || (rest.dimension === 3 && settings.sight === 'flat');
}

export function isInSpace({ rest, settings }: Subject): boolean {
  return rest.dimension === 3 && settings.sight !== 'flat';
}

/** Where a field in 3D is sliced, or the values of its isosurfaces. */
export function levelText(subject: Subject, normal = subject.settings.normal): string {
  const { settings, box, name } = subject;
  if (settings.sight === 'isosurfaces') {
    const scale = subject.scale();
    const levels = isoLevels(scale, subject.extent, settings.levels, settings.shift);
    const width = scale.upper - scale.lower;
    return `${name} = ${levels.map((at) => (scale.log ? formatScalar(at, 3) : formatCoordinate(at, width))).join(', ')}`;
  }
  const level = levelOf(box, { normal, fraction: settings.planes[normal] });
  return `${'xyz'[normal]} = ${formatCoordinate(level, sidesOf(box)[normal] / 10)}`;
}

/** The controls that say how a field is drawn: a drawer of options, and in 3D a row for the view. */
export class Controls {
  /** Only what the user set. */
  settings: Settings = {};
  private shown?: Subject['settings'];
  private readonly updates: Update[] = [];

  readonly drawer = html('div', { class: 'drawer', role: 'group', 'aria-label': 'Plot options', hidden: '' });
  readonly slicer = html('div', { class: 'slicer', hidden: '' });
  readonly toggle = tool('options', 'Plot options', () => {
    this.drawer.hidden = !this.drawer.hidden;
    this.toggle.ariaExpanded = String(!this.drawer.hidden);
  });

  constructor(private readonly onChange: () => void) {
    this.toggle.ariaExpanded = 'false';
    this.fillDrawer();
    this.fillSlicer();
  }

  change(settings: Settings): void {
    this.settings = validSettings({ ...this.settings, ...settings });
    this.onChange();
  }

  /** `scale` is that which was drawn, once it is known. */
  show(subject: Subject, scale?: ColorScale): void {
    this.shown = subject.settings;
    this.slicer.hidden = subject.rest.dimension < 3;
    for (const update of this.updates) update(subject, scale);
  }

  private fillDrawer(): void {
    const colored = ({ quantity }: Subject): boolean => quantity.part !== 'phase';
    const sliced = (s: Subject): boolean => isInSpace(s) && ['slices', 'cutaway'].includes(s.settings.sight);
    const faced = (s: Subject): boolean => isFlat(s) || sliced(s) || (isInSpace(s) && s.settings.sight === 'surface');
    const kinds = this.list('Scale', ['automatic', ...scaleKinds], (index) => ({ scale: scaleKinds[index - 1] }));
    this.updates.push(({ rest, settings }) => {
      kinds.value = settings.scale ?? 'automatic';
      kinds.options[1 + scaleKinds.indexOf('diverging')].hidden = rest.dimension === 1;
    });
    const magnify = this.slider('Magnification', -mostMagnify, mostMagnify, (value) => ({ magnify: value }));
    this.updates.push(({ settings, magnification }) => {
      magnify.valueAsNumber = settings.magnify;
      magnify.setAttribute('aria-valuetext', `${magnification} times`);
    });
    const slices = [0, 1, 2].map((axis) =>
      this.box(
        'xyz'[axis],
        ({ omitted }) => !omitted.includes(axis),
        (on) => ({ omitted: [0, 1, 2].filter((k) => (k === axis ? !on : this.shown?.omitted.includes(k))) }),
      ),
    );
    const hint = html('p', { class: 'advice' });
    this.updates.push((subject) => {
      const turning = isInSpace(subject) && 'Drag or W, A, S, D to turn; Shift and drag to pan.';
      const cutting = isFlat(subject) && subject.settings.cut && 'Drag to draw the cut; Shift and drag to pan.';
      hint.textContent = turning || cutting || '';
      hint.hidden = !hint.textContent;
    });
    const row = (...children: (HTMLElement | string)[]): HTMLElement => html('span', { class: 'group' }, children);
    const cut = this.box(
      'Line cut',
      (shown) => shown.cut !== undefined,
      (on) => ({ cut: on ? usualCut : undefined }),
    );
    fill(this.drawer, [
      this.when(colored, row('Scale', kinds, this.end('lower'), 'to', this.end('upper'))),
      this.when((s) => colored(s) && !isInSpace(s), this.flag('Fit to view', 'fit')),
      this.when((s) => s.offered.contours && faced(s), this.flag('Contours', 'contours')),
      this.when(faced, this.flag('Mesh', 'mesh')),
      this.when((s) => s.rest.dimension === 1 && s.quantity.field.location === 'point', this.flag('Nodes', 'mesh')),
      this.when((s) => s.offered.references, this.flag('References', 'references')),
      this.when((s) => s.offered.arrows && isFlat(s), this.flag('Arrows', 'arrows')),
      this.when(isFlat, cut),
      this.when(
        (s) => s.offered.deformed,
        row(
          this.flag('Deformed', 'deformed'),
          this.when((s) => s.settings.deformed, magnify),
        ),
      ),
      this.when(sliced, row('Slices', ...slices)),
      hint,
    ]);
  }

  private fillSlicer(): void {
    const sliced = ({ settings }: Subject): boolean => ['slices', 'cutaway', 'flat'].includes(settings.sight);
    const leveled = ({ settings }: Subject): boolean => settings.sight === 'isosurfaces';
    const sight = this.list('View', sightNames, (index) => ({ sight: sights[index] }));
    const normal = this.list('Slice axis', ['x', 'y', 'z'], (index) => ({ normal: index }));
    const position = this.slider('Slice position', 0, steps, (value) => {
      const { planes = [], omitted = [], normal = 0 } = this.shown ?? {};
      return { planes: planes.with(normal, value / steps), omitted: omitted.filter((axis) => axis !== normal) };
    });
    const counts = Array.from({ length: mostLevels }, (_, k) => String(k + 1));
    const levels = this.list('Number of isosurfaces', counts, (index) => ({ levels: index + 1 }));
    const shift = this.slider('Level', 0, steps, (value) => ({ shift: value / steps }));
    const level = html('span', { class: 'level' });
    this.updates.push((subject) => {
      const { settings, offered, rest } = subject;
      if (rest.dimension < 3) return;
      sight.selectedIndex = sights.indexOf(settings.sight);
      sight.options[sights.indexOf('arrows')].hidden = !offered.arrows;
      sight.options[sights.indexOf('isosurfaces')].hidden = !offered.contours;
      normal.selectedIndex = settings.normal;
      position.valueAsNumber = steps * settings.planes[settings.normal];
      levels.selectedIndex = settings.levels - 1;
      shift.valueAsNumber = steps * settings.shift;
      level.classList.toggle('values', leveled(subject));
      level.textContent = level.title = levelText(subject);
      for (const slider of [position, shift]) slider.setAttribute('aria-valuetext', level.textContent);
    });
    fill(this.slicer, [
      sight,
      ...[normal, position].map((control) => this.when(sliced, control)),
      ...[levels, shift].map((control) => this.when(leveled, control)),
      this.when((subject) => sliced(subject) || leveled(subject), level),
    ]);
  }

  private when(offered: (subject: Subject) => boolean, control: HTMLElement): HTMLElement {
    this.updates.push((subject) => (control.hidden = !offered(subject)));
    return control;
  }

  private list(label: string, names: readonly string[], set: (index: number) => Settings): HTMLSelectElement {
    const options = names.map((name) => html('option', { value: name }, [name]));
    const select = html('select', { 'aria-label': label }, options);
    select.addEventListener('input', () => this.change(set(select.selectedIndex)));
    return select;
  }

  private slider(label: string, min: number, max: number, set: (value: number) => Settings): HTMLInputElement {
    const input = html('input', { type: 'range', min, max, 'aria-label': label });
    input.addEventListener('input', () => this.change(set(input.valueAsNumber)));
    return input;
  }

  private box(
    label: string,
    get: (shown: Subject['settings']) => boolean,
    set: (on: boolean) => Settings,
  ): HTMLElement {
    const input = html('input', { type: 'checkbox' });
    input.addEventListener('input', () => this.change(set(input.checked)));
    this.updates.push(({ settings }) => (input.checked = get(settings)));
    return html('label', {}, [input, label]);
  }

  private flag(label: string, name: 'fit' | 'contours' | 'mesh' | 'references' | 'arrows' | 'deformed'): HTMLElement {
    return this.box(
      label,
      (shown) => shown[name],
      (on) => ({ [name]: on }),
    );
  }

  /** Left empty, it shows the end that the scale has by itself. */
  private end(name: 'lower' | 'upper'): HTMLElement {
    const input = html('input', {
      type: 'number',
      step: 'any',
      'aria-label': `Scale ${name === 'lower' ? 'from' : 'to'}`,
    });
    input.addEventListener('change', () => this.change({ [name]: input.valueAsNumber }));
    this.updates.push(({ settings }, scale) => {
      const typed = settings[name];
      if (document.activeElement !== input) input.value = String(typed ?? '');
      if (!scale) return;
      const refused = typed !== undefined && typed !== scale[name];
      input.placeholder = formatScalar(scale[name], 3);
      input.ariaInvalid = String(refused);
      input.title = refused ? `The ends must ascend${scale.log ? ' and be positive' : ''}.` : '';
    });
    return input;
  }
}
