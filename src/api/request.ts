/** Takes one call of the API to a thread and back. */
import { dirname, resolve } from 'node:path';
import { hasErrors } from '../../solver/problem/finding.js';
import type { Spec } from '../../solver/problem/spec.js';
import { unsettable } from '../../solver/problem/sweeps.js';
import { parse } from '../language/parse.js';
import { cacheOptions } from '../runtime/cache/cache.js';
import { type AnyResult, reportJson } from '../runtime/json.js';
import { readText } from '../runtime/read-text.js';
import { SolverThread } from '../runtime/solver-thread.js';
import type { Report, RunOptions, Source } from './index.js';

const optionNames = {
  check: ['set', 'folder', 'signal'],
  run: ['set', 'folder', 'signal', 'threads', 'cache', 'force', 'onProgress'],
};

/** Stays warm for the next call, and does not keep the process alive. */
let idle: SolverThread | undefined;

function read(source: Source): { file: string; text: string } {
  if (typeof source !== 'string') {
    if (typeof source?.file !== 'string') throw new TypeError('Give the text of a spec, or { file: path }.');
    return { file: source.file, text: readText(source.file) };
  }
  if (/^[^\n]*\.msc$/.test(source))
    throw new TypeError('A string is the text of a spec. Give a path as { file: path }.');
  return { file: '', text: source };
}

function requireOptions(kind: keyof typeof optionNames, options: RunOptions): void {
  const stray = Object.keys(options).find((name) => !optionNames[kind].includes(name));
  if (stray) throw new TypeError(`${kind} has no option '${stray}'. It has ${optionNames[kind].join(', ')}.`);
  const { threads = 1, set = {} } = options;
  if (!Number.isInteger(threads) || threads < 1) throw new RangeError('threads must be a whole number, at least 1.');
  const odd = Object.keys(set).find((name) => !Number.isFinite(set[name]));
  if (odd) throw new TypeError(`The value of '${odd}' must be a finite number.`);
}

async function resultOf(kind: keyof typeof optionNames, spec: Spec, options: RunOptions): Promise<AnyResult> {
  const { set, folder, signal, threads, force, onProgress } = options;
  const complaint = Object.keys(set ?? {}).flatMap((name) => unsettable([spec], name) ?? []);
  if (complaint.length > 0) throw new RangeError(complaint[0]);
  const thread = idle ?? new SolverThread();
  idle = undefined;
  const cancel = (): void => thread.cancel();
  signal?.addEventListener('abort', cancel);
  try {
    if (kind === 'check') return await thread.request(kind, { spec, options: { set, folder } });
    const cache = options.cache === false ? undefined : cacheOptions();
    return await thread.request(kind, { spec, options: { set, folder, threads, force, cache } }, { onProgress });
  } catch (error) {
    throw signal?.aborted ? signal.reason : error;
  } finally {
    signal?.removeEventListener('abort', cancel);
    if (idle) thread.stop();
    idle ??= thread;
  }
}

export async function reportOn(kind: keyof typeof optionNames, source: Source, options: RunOptions): Promise<Report> {
  requireOptions(kind, options);
  options.signal?.throwIfAborted();
  const { file, text } = read(source);
  const { spec, findings } = parse(text);
  const folder = resolve(options.folder ?? dirname(file));
  const result: AnyResult = hasErrors(findings) ? { findings } : await resultOf(kind, spec, { ...options, folder });
  const ok = !hasErrors(result.findings);
  return { ok, status: result.status ?? (ok ? 'checked' : 'refused'), ...reportJson(file, text, result) };
}
