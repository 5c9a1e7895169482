import type { Offers } from '../../../solver/run/inspect/questions.js';
import type { Run } from '../../../solver/run/result.js';
import type { Asker } from '../asker.js';
import type { Size } from '../plot/layout.js';
import type { Save } from '../plot/png.js';

/** What the page lends to a view. */
export interface Services {
  readonly asker: Asker;
  readonly save?: Save;
  /** The view needs another layout. */
  reshaped(): void;
  /** The user changed something that should outlast a reload. */
  changed(): void;
}

/** One way to look at a run. */
export interface View {
  readonly name: string;
  readonly element: HTMLElement;
  /** Goes beside the tabs. */
  readonly controls: HTMLElement;
  suits(run: Run): boolean;
  /** Without `offers` there is no solver to ask. Without a run, the view is out of sight and lets go of the last one. */
  show(run: Run | undefined, offers?: Offers): void;
  /** The room reaches to the foot of the window. */
  layOut(room: Size): void;
}
