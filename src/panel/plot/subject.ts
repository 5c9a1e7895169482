/** What a plot shows, worked out from a run and the user's choices. */
import type { Box } from '../../../solver/mesh/mesh.js';
import type { Field, FieldMesh, Run } from '../../../solver/run/result.js';
import type { ColorScale } from './colors.js';
import { deformed, displacementFor, isDirected, magnification, sweptBox } from './deformation.js';
import { boxOf } from './elements.js';
import { extentOver } from './extent.js';
import { latest } from './memo.js';
import { type Extent, type Quantity, type Range, frameOf, joined, labelOf } from './quantity.js';
import { scaleOf, usualKind } from './scale.js';
import type { Settings } from './settings.js';

/** A field on a mesh of its own, of the plot's dimension. Its `mesh` index is not read. */
export interface Overlay {
  readonly mesh: FieldMesh;
  readonly field: Field;
}

export interface Shown {
  readonly name: string;
  readonly mesh: FieldMesh;
  readonly quantity: Quantity;
}

type Optional = 'scale' | 'lower' | 'upper' | 'cut';

export interface Subject extends Shown {
  /** The mesh before it was deformed. */
  readonly rest: FieldMesh;
  readonly box: Box;
  readonly frame: number;
  /** Whether the scale must hold for other frames too. */
  readonly moving: boolean;
  /** In 1D there may be several. The first is the subject's own. */
  readonly series: readonly Shown[];
  readonly overlay?: Shown;
  readonly settings: Required<Omit<Settings, Optional>> & Pick<Settings, Optional>;
  /** The settings that mean something for this field. */
  readonly offered: Readonly<Record<'contours' | 'arrows' | 'deformed' | 'references', boolean>>;
  readonly magnification?: number;
  /** Of its finite values, if there are any, in the frames that the scale holds for. */
  readonly own?: Extent;
  /** What the scale covers. */
  readonly extent?: Extent;
  /** The scale, or that which fits the values in view. It is the same object while it stays the same. */
  scale(inView?: Extent): ColorScale;
}

export interface Wishes {
  readonly run: Run;
  readonly quantities: readonly Quantity[];
  readonly settings: Settings;
  readonly frame: number;
  /** The scale covers this frame alone. */
  readonly fitted: boolean;
  readonly fixed?: Range;
  readonly overlay?: Overlay;
}

function referencesOf({ fields, meshes }: Run, field: Field): Field[] {
  const comparable = (other: Field): boolean =>
    meshes[other.mesh].dimension === 1 && other.components.length === field.components.length;
  return field.role === 'solution' ? fields.filter((other) => other.role === 'reference' && comparable(other)) : [];
}

/** Makes subjects. What costs a pass over the data is kept from one to the next. */
export class Subjects {
  private readonly magnification = latest(magnification);
  private readonly swept = latest(sweptBox);
  private readonly deformed = latest(deformed);
  private readonly like = latest((quantity: Quantity, field: Field): Quantity => {
    const fits = quantity.component === 'magnitude' || quantity.component < field.components.length;
    return { field, component: fits ? quantity.component : 0, part: quantity.part };
  });
  private readonly scale = latest(
    (palette: ColorScale['palette'], lower: number, upper: number, log?: boolean): ColorScale => ({
      palette,
      lower,
      upper,
      log,
    }),
  );

  of({ run, quantities, settings: wished, frame, fitted, fixed, overlay }: Wishes): Subject {
    const [quantity] = quantities;
    const { field } = quantity;
    const rest = run.meshes[field.mesh];
    const line = rest.dimension === 1;
    const [displacement, references] = [displacementFor(run, field), referencesOf(run, field)];
    const offered = {
      contours: !line && quantity.part !== 'phase',
      arrows: isDirected(field, rest),
      deformed: displacement !== undefined,
      references: line && references.length > 0,
    };
    const factor = wished.deformed && displacement ? this.magnification(rest, displacement, wished.magnify) : undefined;
    // A steady field of a run in time belongs to the end time.
    const time = field.frames.length > 1 ? frame : Infinity;
    const moved = displacement && factor ? displacement.frames[frameOf(displacement, time)] : undefined;
    const mesh = moved && factor ? this.deformed(rest, moved, factor) : rest;

    const compared = offered.references && wished.references !== false ? references : [];
    const all = [field, ...compared].flatMap((other) =>
      quantities.map((own): Shown => {
        const shown = other === field ? own : { ...own, field: other };
        return { name: labelOf(shown), mesh: other === field ? mesh : run.meshes[other.mesh], quantity: shown };
      }),
    );
    const over = (only?: number): Extent | undefined =>
      joined(all.map((shown) => extentOver(run.meshes[shown.quantity.field.mesh], shown.quantity, only)));
    const own = over();
    const whole = fixed ? { ...fixed, least: fixed.lower > 0 ? fixed.lower : (own?.least ?? Infinity) } : own;
    const extent = fitted && !fixed ? over(frame) : whole;
    const moving = field.frames.length > 1 && !fitted;
    const laid = overlay?.mesh.dimension === rest.dimension && mesh === rest ? overlay : undefined;

    const unfit =
      (wished.sight === 'arrows' && !offered.arrows) || (wished.sight === 'isosurfaces' && !offered.contours);
    const smooth = field.rank === 'scalar' && field.location === 'point';
    const settings = {
      scale: usualKind(quantity, own),
      // Zoomed in, a graph or a fine view is there to show what is small.
      fit: !fixed && (laid !== undefined || (line && !moving)),
      mesh: !line && run.adaptation !== undefined,
      references: true,
      magnify: 0,
      normal: 2,
      planes: [0.5, 0.5, 0.5],
      omitted: [],
      levels: 2,
      shift: 0.5,
      ...wished,
      contours: offered.contours && Boolean(wished.contours),
      arrows: offered.arrows && Boolean(wished.arrows),
      deformed: factor !== undefined,
      sight: (unfit ? undefined : wished.sight) ?? (smooth ? 'slices' : 'cutaway'),
    };
    const scaling = line && settings.scale !== 'logarithmic' ? { ...settings, scale: 'linear' as const } : settings;
    const last = frame >= field.frames.length - 1;
    return {
      ...all[0],
      rest,
      box: displacement && factor ? this.swept(rest, displacement, factor) : boxOf(rest),
      frame: frameOf(field, frame),
      moving,
      series: all.filter((shown) => last || shown.quantity.field.frames.length > 1),
      overlay: laid && {
        name: labelOf(this.like(quantity, laid.field)),
        mesh: laid.mesh,
        quantity: this.like(quantity, laid.field),
      },
      settings,
      offered,
      magnification: factor,
      own: fitted ? over(frame) : own,
      extent,
      scale: (inView) => {
        const { palette, lower, upper, log } = scaleOf(quantity, scaling, inView ?? extent, inView ?? whole);
        return this.scale(palette, lower, upper, log);
      },
    };
  }
}
