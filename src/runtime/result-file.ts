/** A result on disk. docs/formats.md describes the format. */
import { createHash, randomUUID } from 'node:crypto';
import { open, rename, rm } from 'node:fs/promises';
import { setImmediate } from 'node:timers/promises';
import type { Result } from '../../solver/run/result.js';
import { isRecord, pack, storedArray, unpack } from '../wire/messages.js';
import type { Origin } from './export/export.js';

/** A result with all its fields, and what made it. */
export interface Saved {
  readonly origin: Origin;
  readonly result: Result;
}

export const resultExtension = 'mscr';
/** What the earlier runs of a sweep may hold on to for an export or a saved result. */
export const sweepBytes = 256e6;

const [format, version] = ['multiscale-result', 1];
const arrayTypes = { Float64Array, Float32Array, Int32Array };
const hashBytes = 32;
/** What is hashed at a time, so that the editor's thread stays free. */
const chunkBytes = 1 << 22;

function* chunksOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Generator<Uint8Array> {
  for (let at = 0; at < byteLength; at += chunkBytes)
    yield new Uint8Array(buffer, byteOffset + at, Math.min(chunkBytes, byteLength - at));
}

function encoded(saved: Saved): ArrayBufferView[] {
  const arrays: ArrayBufferView[] = [];
  let offset = 0;
  const json = JSON.stringify(pack(saved), (_, value: unknown) => {
    if (!ArrayBuffer.isView(value)) return value;
    arrays.push(value);
    return { [storedArray]: value.constructor.name, from: offset, to: (offset += value.byteLength) };
  });
  return [Buffer.from(`${format} ${version}\n${json}\n`), ...arrays];
}

/** The file holds its old content or all of the new at any moment. */
export async function writeResult(path: string, saved: Saved): Promise<void> {
  const partial = `${path}.${randomUUID()}`;
  const file = await open(partial, 'wx');
  try {
    const hash = createHash('sha256');
    for (const part of encoded(saved)) {
      for (const chunk of chunksOf(part)) {
        hash.update(chunk);
        await file.writeFile(chunk);
      }
    }
    await file.writeFile(hash.digest());
    await file.close();
    await rename(partial, path);
  } catch (error) {
    await file.close();
    await rm(partial, { force: true });
    throw error;
  }
}

/** For others, who have no use for the folder that it was run in. */
export function saveResult(path: string, { origin, result }: Saved): Promise<void> {
  return writeResult(path, { origin: { ...origin, folder: undefined }, result });
}

export async function decodeResult<Content extends Saved>(file: Buffer): Promise<Content | 'damaged' | 'newer'> {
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
  try {
    const content = unpack<Content>(JSON.parse(file.toString('utf8', head.length, arrays), revived));
    return typeof content.origin.text === 'string' && isRecord(content.result) ? content : 'damaged';
  } catch {
    return 'damaged';
  }
}
