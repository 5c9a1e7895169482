import { formatCoordinate } from '../format.js';
import { Chart } from './chart.js';
import type { ColorScale } from './colors.js';
import { Cut } from './cut.js';
import { sidesOf } from './elements.js';
import { latest } from './memo.js';
import type { Save } from './png.js';
import type { Scene } from './scene.js';
import type { Shown, Subject } from './subject.js';
import { axisName, pointIn } from './view.js';
import type { Pair } from './viewport.js';

const height = 190;

/** The curve of a line cut, under its plot. */
export class CutChart {
  private readonly chart: Chart;
  private readonly cuts = [0, 1].map(() =>
    latest(
      (scene: Scene, ...ends: number[]) =>
        new Cut(scene, [pointIn(scene.box, ends), pointIn(scene.box, ends.slice(2))]),
    ),
  );
  private placeOf?: (series: number, index: number) => Pair;
  readonly element: HTMLElement;

  /** `pointed` hears which place of the domain is read on the curve, in fractions of its box. */
  constructor(pointed: (at: Pair | undefined) => void, save?: Save) {
    this.chart = new Chart({ save, pointed: (spot) => pointed(spot && this.placeOf?.(spot.series, spot.index)) });
    this.element = this.chart.element;
  }

  show(
    subject: Subject,
    scenes: readonly (Shown & { scene: Scene })[],
    ends: readonly number[],
    scale: ColorScale,
    width: number,
  ): void {
    const cuts = scenes.map(({ scene }, k) => this.cuts[k](scene, ...ends));
    const series = scenes.map(({ name, quantity }, k) => {
      const { x, y } = cuts[k].series(quantity, subject.frame, width);
      return { name, x, y: scale.log ? Array.from(y, Math.abs) : y };
    });
    const [{ scene }] = scenes;
    const [cut] = cuts;
    const sides = sidesOf(scene.box);
    this.placeOf = (k, index) => {
      const [x, y] = cut.pointAt(series[k].x[index]).map((at, axis) => (at - scene.box.lower[axis]) / sides[axis]);
      return [x, y];
    };
    const length = cut.range[1] - cut.range[0];
    const [from, to] = cut.ends.map(
      (end) =>
        `(${scene
          .inSpace(end)
          .map((at) => formatCoordinate(at, length))
          .join(', ')})`,
    );
    const name = scale.log && (subject.extent?.lower ?? 0) < 0 ? `|${subject.name}|` : subject.name;
    series[0].name = name;
    this.chart.show(
      {
        title: `${name} from ${from} to ${to}`,
        x: { name: cut.axis === undefined ? 'distance' : axisName(subject, scene.axes[cut.axis]), range: cut.range },
        y: { name, log: scale.log, range: subject.moving || scale.log ? [scale.lower, scale.upper] : undefined },
        series,
      },
      { width, height },
    );
  }
}
