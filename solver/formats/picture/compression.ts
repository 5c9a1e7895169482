import { Unzlib } from 'fflate';
import { viewOf } from '../binary/samples.js';

export interface Compression {
  /** No stream grows by more than this factor, so a header that claims more is refused unread. */
  readonly ratio: number;
  /** At most `limit` bytes; undefined if the stream is damaged or holds more. */
  readonly expand: (bytes: Uint8Array, limit: number) => Uint8Array | undefined;
}

export const uncompressed: Compression = { ratio: 1, expand: (bytes, limit) => bytes.subarray(0, limit) };

export const deflate: Compression = {
  ratio: 1032,
  expand(bytes, limit) {
    const out = new Uint8Array(limit);
    let length = 0;
    const stream = new Unzlib((part) => {
      out.set(part, length);
      length += part.length;
    });
    // In small steps, so that a bomb overflows `out` and throws before it has grown large.
    const step = 16384;
    try {
      for (let at = 0; at < bytes.length; at += step)
        stream.push(bytes.subarray(at, at + step), at + step >= bytes.length);
    } catch {
      return undefined;
    }
    // fflate skips the checksum, which padding may follow.
    const [sum, view] = [adler32(out.subarray(0, length)), viewOf(bytes)];
    for (let at = bytes.length - 4; at >= 0; at--) if (view.getUint32(at) === sum) return out.subarray(0, length);
    return undefined;
  },
};

function adler32(bytes: Uint8Array): number {
  let [low, high] = [1, 0];
  for (let k = 0; k < bytes.length; low %= 65521, high %= 65521)
    for (const end = Math.min(k + 2048, bytes.length); k < end; k++) high += low += bytes[k];
  return high * 65536 + low;
}

export const packBits: Compression = {
  ratio: 64,
  expand(bytes, limit) {
    const out = new Uint8Array(limit);
    let length = 0;
    for (let at = 0; at < bytes.length && length < limit;) {
      const code = bytes[at++];
      if (code === 128) continue;
      const [count, read] = code < 128 ? [code + 1, code + 1] : [257 - code, 1];
      if (at + read > bytes.length || length + count > limit) return undefined;
      if (code < 128) out.set(bytes.subarray(at, at + count), length);
      else out.fill(bytes[at], length, length + count);
      at += read;
      length += count;
    }
    return out.subarray(0, length);
  },
};

/** TIFF's LZW: highest bit first, with codes that widen one entry early. Each entry is a stretch of the output. */
export const lzw: Compression = {
  ratio: 2731,
  expand(bytes, limit) {
    const [clear, stop, firstFree] = [256, 257, 258];
    const out = new Uint8Array(limit);
    const [starts, lengths] = [new Uint32Array(4096), new Uint16Array(4096)];
    let [length, at, buffer, held, free, previous] = [0, 0, 0, 0, firstFree, 0];
    while (length < limit) {
      const width = free < 511 ? 9 : free < 1023 ? 10 : free < 2047 ? 11 : 12;
      for (; held < width && at < bytes.length; held += 8) buffer = (buffer << 8) | bytes[at++];
      if (held < width) break;
      held -= width;
      const code = (buffer >>> held) & ((1 << width) - 1);
      if (code === stop) break;
      if (code === clear) {
        free = firstFree;
        previous = 0;
        continue;
      }
      if (previous && free < 4096) {
        starts[free] = length - previous;
        lengths[free++] = previous + 1;
      }
      previous = code < clear ? 1 : lengths[code];
      if (code >= free || length + previous > limit) return undefined;
      if (code < clear) out[length++] = code;
      else for (let k = 0; k < previous; k++) out[length++] = out[starts[code] + k];
    }
    return out.subarray(0, length);
  },
};
