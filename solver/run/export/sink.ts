import type { Content } from '../../formats/export/bytes.js';

/** A folder that takes files. It makes a stem safe, changes it if the name is taken, and tells the name that it gave. */
export interface Sink {
  /** From the top of the export: empty, or ending in a slash. */
  readonly path: string;
  write(stem: string, extension: string, content: Content): string;
  folder(stem: string): Sink;
}
