/** Specs whose answers are known in closed form. */

/** -u'' = 2 with zero ends is solved by x(1 - x), which linear elements hit exactly at the nodes. */
export const rod = `domain box(0..1)
mesh grid(16)
unknown u
equation -laplace(u) = 2
boundary all: u = 0
output middle = u(0.5)
`;

/**
 * The standing wave cos(√5 π t) sin(2πx) sin(πy), up to the time at which it is upside down.
 * Lumped on this mesh it is the five-point scheme, which is stable for steps up to about h/√2 = 0.011.
 */
export const drum = (step: string) => `domain box(0..1, 0..1)
mesh simplex(64)
unknown u
equation dtt(u) - laplace(u) = 0
boundary all: u = 0
initial u = sin(2*pi*x)*sin(pi*y)
output crest = u(0.25, 0.5)
method fem(mass = lumped)
time leapfrog(end = 1/sqrt(5), step = ${step})
`;

/** Millions of steps: only a cancel ends it within a test's patience. */
export const endless = drum('0.005').replace('end = 1/sqrt(5)', 'end = 2e5');

/** The output on line 4 has no value at the end, which only the run finds out, since it depends on u. */
export const doomed = `domain box(0..1)
mesh grid(16)
unknown u
output root = sqrt(1 - t + u(0.5))
equation dtt(u) - laplace(u) = 1
boundary all: u = 0
time leapfrog(end = 2)
`;
