/** How a field is drawn. All of it is plain JSON, and what is missing takes a default that suits the field. */
export const scaleKinds = ['linear', 'diverging', 'logarithmic'] as const;
export const sights = ['slices', 'cutaway', 'surface', 'isosurfaces', 'arrows', 'flat'] as const;
export const mostLevels = 5;
export const mostMagnify = 6;

export interface Settings {
  readonly scale?: (typeof scaleKinds)[number];
  /** The ends of the scale, as typed. */
  readonly lower?: number;
  readonly upper?: number;
  /** The scale covers only what is in view. */
  readonly fit?: boolean;
  readonly contours?: boolean;
  readonly mesh?: boolean;
  readonly arrows?: boolean;
  readonly deformed?: boolean;
  /** Steps of 1, 2, 5, 10 from the usual magnification. */
  readonly magnify?: number;
  /** In 1D, the references are drawn with the solution. */
  readonly references?: boolean;
  /** The ends of the line cut, x and y of each, as fractions of the domain's box. */
  readonly cut?: readonly number[];
  /** What is drawn of a field in 3D. */
  readonly sight?: (typeof sights)[number];
  /** The axis across the flat slice, and that of the slice that the slider moves. */
  readonly normal?: number;
  /** Where the slices across x, y and z lie, from 0 to 1. */
  readonly planes?: readonly number[];
  /** The axes whose slices are left out. */
  readonly omitted?: readonly number[];
  /** Isosurface k lies the share `(k + shift) / levels` along the scale. */
  readonly levels?: number;
  readonly shift?: number;
}

type Test = (value: unknown) => boolean;

const flag: Test = (value) => typeof value === 'boolean';
const share: Test = (value) => typeof value === 'number' && value >= 0 && value <= 1;
const whole =
  (least: number, most: number): Test =>
  (value) =>
    Number.isInteger(value) && Number(value) >= least && Number(value) <= most;
const among =
  (all: readonly unknown[]): Test =>
  (value) =>
    all.includes(value);
const list =
  (test: Test, length?: number): Test =>
  (value) =>
    Array.isArray(value) && value.length === (length ?? value.length) && value.every(test);

const tests: Record<keyof Settings, Test> = {
  scale: among(scaleKinds),
  lower: Number.isFinite,
  upper: Number.isFinite,
  fit: flag,
  contours: flag,
  mesh: flag,
  arrows: flag,
  deformed: flag,
  magnify: whole(-mostMagnify, mostMagnify),
  references: flag,
  cut: list(share, 4),
  sight: among(sights),
  normal: whole(0, 2),
  planes: list(share, 3),
  omitted: list(whole(0, 2)),
  levels: whole(1, mostLevels),
  shift: share,
};

/** Without what is unknown or unfit, since settings come back from storage. */
export function validSettings(settings: Settings): Settings {
  const names = Object.keys(tests) as (keyof Settings)[];
  return Object.fromEntries(names.filter((name) => tests[name](settings[name])).map((name) => [name, settings[name]]));
}
