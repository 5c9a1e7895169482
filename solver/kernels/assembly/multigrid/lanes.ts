// Four numbers in single precision at a time.

export function plus(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}

export function minus(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}

export function times(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}

export function accumulate(target: usize, a: v128): void {
  v128.store(target, f32x4.add(v128.load(target), a));
}
