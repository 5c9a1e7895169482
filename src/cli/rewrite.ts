/** Replaces the text of a file, in the encoding that it has. */
import { randomUUID } from 'node:crypto';
import { accessSync, chmodSync, constants, readFileSync, realpathSync } from 'node:fs';
import { renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { decodeText } from '../../solver/formats/text.js';

type Encoder = (text: string) => Buffer;

function utf32(text: string): Buffer {
  const points = [...text];
  const bytes = Buffer.alloc(4 * points.length);
  points.forEach((point, k) => bytes.writeUInt32LE(point.codePointAt(0)!, 4 * k));
  return bytes;
}

function windows1252(text: string): Buffer {
  // No single byte above 127 is UTF-8, so these are read as the code page.
  const upper = Array.from({ length: 128 }, (_, k) => decodeText(Uint8Array.of(32, 128 + k))[1]);
  return Buffer.from(text.split('').map((sign) => (sign < '\x80' ? sign.charCodeAt(0) : 128 + upper.indexOf(sign))));
}

const unicode: readonly Encoder[] = [
  (text) => Buffer.from(text),
  (text) => Buffer.from(text, 'utf16le'),
  (text) => Buffer.from(text, 'utf16le').swap16(),
  utf32,
  (text) => utf32(text).swap32(),
];

const encoders: readonly Encoder[] = [
  ...unicode.flatMap((encode) => [encode, (text: string) => encode(`\uFEFF${text}`)]),
  windows1252,
  (text) => Buffer.concat([Buffer.from('\uFEFF'), windows1252(text)]),
];

/** The file holds all of `before` or all of `after` at any moment. A link stays a link. */
export function rewrite(path: string, before: string, after: string): void {
  const location = realpathSync(path);
  const bytes = readFileSync(location);
  const encoded = encoders.find((encode) => encode(before).equals(bytes))?.(after);
  if (!encoded || decodeText(encoded) !== after) throw new Error('its encoding cannot be kept; save it as UTF-8');
  accessSync(location, constants.W_OK);
  const draft = join(dirname(location), `.msc-${randomUUID()}`);
  try {
    writeFileSync(draft, encoded, { flag: 'wx', mode: 0o600, flush: true });
    chmodSync(draft, statSync(location).mode);
    renameSync(draft, location);
  } finally {
    rmSync(draft, { force: true });
  }
}
