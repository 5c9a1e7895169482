/** The host of a report page, which carries its result and its spec within it. */
import { storedArray, unpack } from '../wire/messages.js';
import type { Host } from './host.js';
import { withSpecListed } from './spec-listing.js';

const arrayTypes = { Float64Array, Float32Array, Int32Array };

function revived(_: string, value: unknown): unknown {
  const { [storedArray]: id, type } = (value ?? {}) as Record<string, unknown>;
  if (typeof id !== 'string') return value;
  const text = atob(document.getElementById(id)?.textContent ?? '');
  const bytes = new Uint8Array(text.length);
  for (let k = 0; k < text.length; k++) bytes[k] = text.charCodeAt(k);
  return new arrayTypes[type as keyof typeof arrayTypes](bytes.buffer);
}

export function reportHost(json: string): Host {
  const messages = (JSON.parse(json, revived) as unknown[]).map((packed) => unpack(packed));
  return withSpecListed({ listen: (receive) => messages.forEach(receive) });
}
