/** The panel's last result on disk, for the next window. */
import { createHash } from 'node:crypto';
import { mkdir, readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Offers } from '../../solver/run/inspect/questions.js';
import { decodeResult, type Saved, writeResult } from '../runtime/result-file.js';
import type { Tuning } from '../wire/messages.js';

export interface Stored extends Saved {
  readonly offers?: Offers;
  readonly tuning: Tuning;
  /** The text after values from sliders were written into it, which this is the result of as well. */
  readonly rewritten?: string;
}

export type Loaded = Stored | 'missing' | 'damaged' | 'newer';

/** Holds one result, under the URI of its spec. Windows may share the folder. */
export class ResultStore {
  /** The file that this window wrote or read. */
  private own?: string;
  private wanted?: { readonly source: string; readonly stored: Stored };
  private queue: Promise<void> = Promise.resolve();

  constructor(private readonly folder: string) {}

  /** Replaces what was stored. A result that cannot be written is merely not there after a reload. */
  save(source: string, stored: Stored): Promise<void> {
    return this.want({ source, stored });
  }

  clear(): Promise<void> {
    return this.want(undefined);
  }

  async load(source: string): Promise<Loaded> {
    const path = this.pathOf(source);
    try {
      const loaded = await decodeResult<Stored>(await readFile(path));
      if (loaded !== 'newer') this.own ??= path;
      return loaded;
    } catch (error) {
      return (error as NodeJS.ErrnoException).code === 'ENOENT' ? 'missing' : 'damaged';
    }
  }

  private pathOf(source: string): string {
    return join(this.folder, `${createHash('sha256').update(source).digest('hex').slice(0, 32)}.result`);
  }

  private want(wanted: ResultStore['wanted']): Promise<void> {
    this.wanted = wanted;
    const update = async (): Promise<void> => {
      if (this.wanted !== wanted) return;
      const [before, path] = [this.own, wanted && this.pathOf(wanted.source)];
      this.own = path;
      if (before && before !== path) await rm(before, { force: true });
      if (wanted && path) await this.write(path, wanted.stored);
    };
    return (this.queue = this.queue.then(update).catch(() => undefined));
  }

  private async write(path: string, stored: Stored): Promise<void> {
    await mkdir(this.folder, { recursive: true });
    // An older result must not pass for the last one.
    await writeResult(path, stored).catch(() => rm(path, { force: true }));
  }
}
