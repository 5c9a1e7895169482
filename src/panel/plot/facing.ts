import type { FieldMesh } from '../../../solver/run/result.js';
import { batchOf } from './batch.js';
import type { Stroke } from './brush.js';
import type { Placement } from './camera.js';
import type { ColorScale } from './colors.js';
import { contoursOf } from './contours.js';
import { type Layer, continuousOn } from './layer.js';
import { latest } from './memo.js';
import { paintOf } from './paint.js';
import type { Quantity } from './quantity.js';
import { contourLevels, withSigns } from './scale.js';
import type { Subject } from './subject.js';
import { showsSize } from './view.js';

function colored(
  layer: Layer,
  placement: Placement,
  quantity: Quantity,
  frame: number,
  scale: ColorScale,
): Stroke['batch'] {
  return batchOf(layer.mesh, placement, paintOf(layer, quantity, frame, scale));
}

/** A colored surface in space, with its contours and mesh lines: the boundary, or a slice. */
export class Facing {
  private readonly colors = latest(colored);
  private readonly lines = latest(colored);
  private readonly contours = latest(
    (
      layer: Layer,
      placement: Placement,
      mesh: FieldMesh,
      quantity: Quantity,
      frame: number,
      scale: ColorScale,
      signed: boolean,
    ) =>
      contoursOf(
        layer.mesh,
        continuousOn(layer, mesh, quantity, frame),
        withSigns(contourLevels(scale), signed),
        scale,
        placement,
      ),
  );

  strokes(
    subject: Subject,
    placement: Placement,
    layer: Layer,
    meshLines: () => Layer,
    look: Pick<Stroke, 'shade' | 'opened'>,
  ): Stroke[] {
    const { mesh, quantity, frame, settings } = subject;
    const scale = subject.scale();
    const strokes: Stroke[] = [
      { batch: this.colors(layer, placement, quantity, frame, scale), ink: 'palette', ...look },
    ];
    const line = { opened: look.opened };
    if (settings.mesh)
      strokes.push({
        batch: this.lines(meshLines(), placement, quantity, frame, scale),
        ink: 'mesh',
        opacity: 0.3,
        ...line,
      });
    if (!settings.contours) return strokes;
    const contours = this.contours(layer, placement, mesh, quantity, frame, scale, showsSize(subject, scale)) ?? [];
    return [
      ...strokes,
      ...contours.map((batch) => ({ batch, ink: 'contrast' as const, opacity: 0.4, bold: true, ...line })),
    ];
  }
}
