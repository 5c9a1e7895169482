import { DataError } from '../data-error.js';

export type Samples =
  Uint8Array | Int8Array | Uint16Array | Int16Array | Uint32Array | Int32Array | Float32Array | Float64Array;

export interface SampleType {
  readonly bytes: number;
  readonly array: new (length: number) => Samples;
  readonly read: (view: DataView, at: number, little: boolean) => number;
}

function half(bits: number): number {
  const [exponent, fraction] = [(bits >> 10) & 31, bits & 1023];
  const sign = bits >> 15 ? -1 : 1;
  if (exponent === 31) return fraction ? NaN : sign * Infinity;
  return sign * (exponent ? 1024 + fraction : 2 * fraction) * 2 ** (exponent - 25);
}

function exactly(value: bigint, at: number): number {
  if (BigInt(Number(value)) === value) return Number(value);
  throw new DataError(`The integer ${value} at byte ${at} of the data is too large to be held exactly.`);
}

export const sampleTypes: ReadonlyMap<string, SampleType> = new Map<string, SampleType>([
  ['uint8', { bytes: 1, array: Uint8Array, read: (view, at) => view.getUint8(at) }],
  ['int8', { bytes: 1, array: Int8Array, read: (view, at) => view.getInt8(at) }],
  ['uint16', { bytes: 2, array: Uint16Array, read: (view, at, little) => view.getUint16(at, little) }],
  ['int16', { bytes: 2, array: Int16Array, read: (view, at, little) => view.getInt16(at, little) }],
  ['uint32', { bytes: 4, array: Uint32Array, read: (view, at, little) => view.getUint32(at, little) }],
  ['int32', { bytes: 4, array: Int32Array, read: (view, at, little) => view.getInt32(at, little) }],
  ['uint64', { bytes: 8, array: Float64Array, read: (view, at, little) => exactly(view.getBigUint64(at, little), at) }],
  ['int64', { bytes: 8, array: Float64Array, read: (view, at, little) => exactly(view.getBigInt64(at, little), at) }],
  ['float16', { bytes: 2, array: Float32Array, read: (view, at, little) => half(view.getUint16(at, little)) }],
  ['float32', { bytes: 4, array: Float32Array, read: (view, at, little) => view.getFloat32(at, little) }],
  ['float64', { bytes: 8, array: Float64Array, read: (view, at, little) => view.getFloat64(at, little) }],
]);

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function latin1(bytes: Uint8Array, start: number, length: number): string {
  return new TextDecoder('latin1').decode(bytes.subarray(start, start + length));
}

export function startsWith(bytes: Uint8Array, signature: string): boolean {
  return [...signature].every((sign, k) => bytes[k] === sign.charCodeAt(0));
}

export function readSamples(bytes: Uint8Array, type: SampleType, little: boolean): Samples {
  const values = new type.array(bytes.length / type.bytes);
  const view = viewOf(bytes);
  if (type.bytes === 1) values.set(bytes);
  else for (let k = 0; k < values.length; k++) values[k] = type.read(view, k * type.bytes, little);
  return values;
}

/** Sample `k` of a row that begins at byte `start` and has 1, 2 or 4 bits a sample, the highest first. */
export function packedSample(bytes: Uint8Array, start: number, k: number, bits: number): number {
  return (bytes[start + ((k * bits) >>> 3)] >> (8 - bits - ((k * bits) & 7))) & ((1 << bits) - 1);
}

export function checkFinite(values: Samples, place: (index: number) => string, advice = ''): void {
  if (!(values instanceof Float32Array || values instanceof Float64Array)) return;
  for (let k = 0; k < values.length; k++)
    if (!Number.isFinite(values[k]))
      throw new DataError(`The value at ${place(k)} is ${values[k]}, and every value must be finite.${advice}`);
}
