/**
 * The panel's last result on disk, for the next window. A file has a line that names the format and its version, a line
 * of JSON, the arrays that this refers to in little-endian order, and the SHA-256 of all that.
 */
import { createHash, randomUUID } from 'node:crypto';
import { mkdir, open, readFile, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import type { Offers } from '../../solver/run/inspect/questions.js';
import type { Result } from '../../solver/run/result.js';
import { pack, storedArray, type Tuning, unpack } from '../panel/messages.js';
import type { Origin } from '../runtime/export/export.js';

export interface Stored {
  readonly origin: Origin;
  readonly result: Result;
  readonly offers?: Offers;
  readonly tuning: Tuning;
  /** The text after values from sliders were written into it, which this is the result of as well. */
  readonly rewritten?: string;
}

export type Loaded = Stored | 'missing' | 'damaged' | 'newer';

const [format, version] = ['multiscale-result', 1];
const arrayTypes = { Float64Array, Float32Array, Int32Array };
const hashBytes = 32;
/** What is hashed at a time, so that the editor's thread stays free. */
const chunkBytes = 1 << 22;

function* chunksOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Generator<Uint8Array> {
  for (let at = 0; at < byteLength; at += chunkBytes)
    yield new Uint8Array(buffer, byteOffset + at, Math.min(chunkBytes, byteLength - at));
}

function encoded(stored: Stored): ArrayBufferView[] {
  const arrays: ArrayBufferView[] = [];
  let offset = 0;
  const json = JSON.stringify(pack(stored), (_, value: unknown) => {
    if (!ArrayBuffer.isView(value)) return value;
    arrays.push(value);
    return { [storedArray]: value.constructor.name, from: offset, to: (offset += value.byteLength) };
  });
  return [Buffer.from(`${format} ${version}\n${json}\n`), ...arrays];
}

async function decoded(file: Buffer): Promise<Loaded> {
  const [head, written] = new RegExp(`^${format} (\\d+)\n`).exec(file.toString('latin1', 0, 64)) ?? [];
  if (!head) return 'damaged';
  if (Number(written) > version) return 'newer';
  const hash = createHash('sha256');
  for (const chunk of chunksOf(file.subarray(0, -hashBytes))) await setImmediate(hash.update(chunk));
  if (!hash.digest().equals(file.subarray(-hashBytes))) return 'damaged';
  const arrays = file.indexOf('\n', head.length) + 1;
  const revived = (_: string, value: unknown): unknown => {
    const { [storedArray]: type, from, to } = (value ?? {}) as Record<string, unknown>;
    if (typeof type !== 'string') return value;
    const bytes = new Uint8Array(file.subarray(arrays + Number(from), arrays + Number(to)));
    return new arrayTypes[type as keyof typeof arrayTypes](bytes.buffer);
  };
  return unpack<Stored>(JSON.parse(file.toString('utf8', head.length, arrays), revived));
}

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
      const loaded = await decoded(await readFile(path));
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
    const partial = `${path}.${randomUUID()}`;
    await mkdir(this.folder, { recursive: true });
    const file = await open(partial, 'w');
    try {
      const hash = createHash('sha256');
      for (const part of encoded(stored)) {
        for (const chunk of chunksOf(part)) {
          hash.update(chunk);
          await file.writeFile(chunk);
        }
      }
      await file.writeFile(hash.digest());
      await file.close();
      await rename(partial, path);
    } catch {
      await file.close();
      // An older result must not pass for the last one.
      await Promise.all([partial, path].map((left) => rm(left, { force: true })));
    }
  }
}
