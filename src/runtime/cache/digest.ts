import { createHash, type Hash } from 'node:crypto';

/** Tables and meshes come up again and again. */
const ofLarge = new WeakMap<object, string>();
const large = 1 << 16;

function feed(hash: Hash, value: unknown): void {
  if (ArrayBuffer.isView(value)) {
    const bytes = new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
    hash.update(`${value.constructor.name} ${bytes.length} `);
    if (bytes.length < large) return void hash.update(bytes);
    if (!ofLarge.has(value)) ofLarge.set(value, createHash('sha256').update(bytes).digest('hex'));
    return void hash.update(ofLarge.get(value) as string);
  }
  if (typeof value !== 'object' || value === null)
    return void hash.update(
      `${typeof value === 'string' ? JSON.stringify(value) : Object.is(value, -0) ? '-0' : String(value)},`,
    );
  const isList = Array.isArray(value) || value instanceof Map || value instanceof Set;
  const parts = isList
    ? value
    : Object.entries(value)
        .filter(([name, part]) => name !== 'key' && part !== undefined)
        .sort(([a], [b]) => (a < b ? -1 : 1));
  hash.update(isList ? '[' : '{');
  for (const part of parts) feed(hash, part);
  hash.update(']');
}

/** 160 bits of SHA-256, for plain data whose large arrays do not change afterwards. See `Store.digest`. */
export function digest(content: unknown): string {
  const hash = createHash('sha256');
  feed(hash, content);
  return hash.digest('hex').slice(0, 40);
}
