/** A file as the pieces that follow each other in it, so that no string has to hold all of it. Text is UTF-8. */
export type Content = readonly (string | Uint8Array)[];

/** Little-endian, as is every machine that runs WebAssembly kernels on typed arrays. */
export function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

const digits = Uint8Array.from('ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/', (digit) =>
  digit.charCodeAt(0),
);

/** From bytes to bytes: `btoa` goes through strings, which are too short for a large field. */
export function base64(bytes: Uint8Array): Uint8Array {
  const { length } = bytes;
  const out = new Uint8Array(4 * Math.ceil(length / 3));
  for (let k = 0, at = 0; k < length; k += 3) {
    const group = (bytes[k] << 16) | (k + 1 < length ? bytes[k + 1] << 8 : 0) | (k + 2 < length ? bytes[k + 2] : 0);
    out[at++] = digits[group >> 18];
    out[at++] = digits[(group >> 12) & 63];
    out[at++] = digits[(group >> 6) & 63];
    out[at++] = digits[group & 63];
  }
  return out.fill('='.charCodeAt(0), out.length - ((3 - (length % 3)) % 3));
}
