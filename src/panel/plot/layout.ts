/** Where plots and their parts go, in CSS pixels. */
export interface Size {
  readonly width: number;
  readonly height: number;
}

export interface Rectangle extends Size {
  readonly left: number;
  readonly top: number;
}

/** Width over height of what is drawn; a line plot has none, and fills its room. */
export type Aspect = number | undefined;

const margins = { left: 50, right: 72, top: 20, bottom: 38 };
export const lineMargins = { ...margins, right: 16 };
/** The height of a plot's toolbar and readout. */
const furniture = 50;
const gap = 12;
const leastHeight = { field: 150, line: 100 };
const extremeAspect = 12;

/** The true aspect, unless it would leave a sliver. */
export function drawnAspect(width: number, height: number): number {
  const aspect = width / height;
  if (aspect > extremeAspect) return 4;
  if (aspect < 1 / extremeAspect) return 1 / 3;
  return aspect || 1;
}

/** The rectangle that the data fill, and the height of the drawing around it. */
export function frameIn(room: Size, aspect: Aspect): { frame: Rectangle; height: number } {
  const across = Math.max(40, room.width - margins.left - (aspect ? margins.right : lineMargins.right));
  const down = Math.max(
    aspect ? leastHeight.field : leastHeight.line,
    room.height - furniture - margins.top - margins.bottom,
  );
  const height = Math.max(1, Math.round(Math.min(down, aspect ? across / aspect : across / 1.6)));
  const width = Math.round(aspect ? Math.min(across, down * aspect) : across);
  const frame = { left: margins.left, top: margins.top, width, height };
  return { frame, height: height + margins.top + margins.bottom };
}

export function place({ style }: ElementCSSInlineStyle, { left, top, width, height }: Rectangle): void {
  Object.assign(style, { left: `${left}px`, top: `${top}px`, width: `${width}px`, height: `${height}px` });
}

export interface Arrangement {
  readonly count: 1 | 2;
  readonly beside: boolean;
  readonly each: Size;
}

/**
 * Two plots go whichever way leaves them larger. Unless `paired` decides, there are two where both stay legible,
 * for which they may take `spare` more height.
 */
export function arrange(room: Size, aspect: Aspect, paired?: boolean, spare = 0): Arrangement {
  if (paired === false) return { count: 1, beside: false, each: room };
  const beside = { width: Math.floor((room.width - gap) / 2), height: room.height };
  const stacked = { width: room.width, height: (room.height - gap) / 2 };
  const area = (each: Size): number => {
    const { frame, height } = frameIn(each, aspect);
    const legible =
      height + furniture <= each.height + 1 && Math.max(frame.width, frame.height) >= (aspect ? 180 : 300);
    return legible ? frame.width * frame.height : 0;
  };
  if (area(beside) + area(stacked) === 0) {
    const taller = spare > 0 ? arrange({ ...room, height: room.height + spare }, aspect, paired) : undefined;
    if (taller?.count === 2) return taller;
    // In a room that is low and wide, the second takes nothing from the first.
    const isFree = aspect && frameIn(beside, aspect).frame.width === frameIn(room, aspect).frame.width;
    return isFree ? { count: 2, beside: true, each: beside } : { count: paired ? 2 : 1, beside: false, each: room };
  }
  // Lines are compared along their common axis.
  return area(beside) > area(stacked) * (aspect ? 1 : 2)
    ? { count: 2, beside: true, each: beside }
    : { count: 2, beside: false, each: stacked };
}
