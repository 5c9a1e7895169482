import { binary } from './generated/binary.js';

/** What assembly/index.ts exports. Addresses are in bytes; those past 2 GiB arrive there as unsigned integers. */
export interface Kernels {
  factorCholesky(fronts: number, count: number, diagonal: number, doubt: number): number;
  solveCholesky(fronts: number, count: number, pairs: number): void;
  forwardCholesky(fronts: number, count: number, pairs: number): void;
  backwardCholesky(fronts: number, count: number, pairs: number): void;
  gatherUpdates(front: number): void;
  multiplyRows(c: number, a: number, b: number, m: number, n: number, length: number): void;
}

// The compiler's library for Node leaves WebAssembly out.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (pages: { initial: number; maximum: number; shared: boolean }) => { buffer: ArrayBuffer };
  Instance: new (module: object, imports: object) => { exports: unknown };
};

export class OutOfMemory extends Error {
  override readonly name = 'OutOfMemory';

  constructor(readonly bytes: number) {
    super(`The solver needs ${(bytes / 2 ** 30).toPrecision(3)} GiB in one piece, which is more than it can get.`);
  }
}

const PAGE = 2 ** 16;
const LARGEST_ARENA = 2 ** 32 - PAGE;
const SHARED_ARENA = 2 ** 25;
/** Left free at both ends of an arena: address 0 means "none", and a kernel may read one tile past its data. */
const MARGIN = 1024;
const CACHE_LINE = 64;

const compiled = new Map<string, object>();

/** The kernels of a module, on a memory. */
export function bind(code: string, memory: object): unknown {
  const module =
    compiled.get(code) ?? new WebAssembly.Module(Uint8Array.from(atob(code), (letter) => letter.charCodeAt(0)));
  compiled.set(code, module);
  return new WebAssembly.Instance(module, { env: { memory } }).exports;
}

/** A WebAssembly memory with the kernels bound to it. It never grows, so views of it stay valid. */
class Arena {
  readonly buffer: ArrayBuffer;
  readonly memory: object;
  private readonly instances = new Map<string, unknown>();
  private used = MARGIN;

  constructor(bytes: number, acrossThreads = false) {
    const pages = Math.ceil((bytes + 2 * MARGIN) / PAGE);
    if (pages * PAGE > LARGEST_ARENA) throw new OutOfMemory(bytes);
    try {
      const memory = new WebAssembly.Memory({ initial: pages, maximum: pages, shared: acrossThreads });
      this.buffer = memory.buffer;
      this.memory = memory;
    } catch (error) {
      throw error instanceof RangeError ? new OutOfMemory(bytes) : error;
    }
  }

  bind(code: string): unknown {
    if (!this.instances.has(code)) this.instances.set(code, bind(code, this.memory));
    return this.instances.get(code);
  }

  get free(): number {
    return this.buffer.byteLength - MARGIN - this.used;
  }

  take(bytes: number): number {
    this.used += bytes;
    return this.used - bytes;
  }
}

let shared: Arena | undefined;

function arenaFor(bytes: number, acrossThreads: boolean): Arena {
  if (acrossThreads || bytes > SHARED_ARENA / 4) return new Arena(bytes, acrossThreads);
  if (!shared || shared.free < bytes) shared = new Arena(SHARED_ARENA);
  return shared;
}

/** Zeroed arrays that the kernels can reach: the address of each is its `byteOffset`. */
export interface Workspace<Real extends string, Integer extends string, Exports = Kernels> {
  readonly kernels: Exports;
  readonly memory: object;
  readonly reals: Readonly<Record<Real, Float64Array>>;
  readonly integers: Readonly<Record<Integer, Int32Array>>;
}

/**
 * Takes all the memory of one solver at once, given the length of each array, or throws `OutOfMemory`.
 * `code` is the module whose kernels are bound to it; with `acrossThreads`, one that was built for shared memory.
 *
 * Nothing is freed by hand or by finalizers, which never run during a long computation: the garbage collector returns
 * an arena with the last array in it. Each arena reserves gigabytes of address space whatever its size, so small
 * workspaces are cut one after another from a shared arena, and only large ones get their own.
 */
export function allocate<Real extends string, Integer extends string, Exports = Kernels>(
  reals: Record<Real, number>,
  integers: Record<Integer, number>,
  code: string = binary,
  acrossThreads = false,
): Workspace<Real, Integer, Exports> {
  const aligned = (bytes: number): number => Math.ceil(bytes / CACHE_LINE) * CACHE_LINE;
  const total = (lengths: Record<string, number>, width: number): number =>
    Object.values(lengths).reduce((sum, length) => sum + aligned(length * width), 0);
  const arena = arenaFor(total(reals, 8) + total(integers, 4), acrossThreads);
  const cut = <Name extends string, View>(
    lengths: Record<Name, number>,
    type: { BYTES_PER_ELEMENT: number; new (buffer: ArrayBuffer, address: number, length: number): View },
  ): Record<Name, View> => {
    const views = {} as Record<Name, View>;
    for (const name in lengths) {
      views[name] = new type(arena.buffer, arena.take(aligned(lengths[name] * type.BYTES_PER_ELEMENT)), lengths[name]);
    }
    return views;
  };
  return {
    kernels: arena.bind(code) as Exports,
    memory: arena.memory,
    reals: cut(reals, Float64Array),
    integers: cut(integers, Int32Array),
  };
}
