// The cost model's units: nanoseconds on one thread, fitted to measurements (docs/performance.md).

import type { Simd } from '../run/addon.js';

export interface Cost {
  /** On one thread. */
  readonly seconds: number;
  readonly bytes: number;
}

/** What a plan is made for. */
export interface Machine {
  readonly simd: Simd;
  readonly threads: number;
  readonly maxBytes: number;
}

/** N, and the two knobs of the split, as the cost model sees them. */
export interface Sizes {
  readonly n: number;
  readonly y: number;
  readonly z: number;
}

export interface UnitCosts {
  /** Field elements in a vector. */
  readonly lanes: number;
  /** For one row, one point and one layer. */
  readonly layer: number;
  /** One product of the polynomial at one point. */
  readonly product: number;
  /** Adding one entry to a vector of slots. */
  readonly scatter: number;
  /** Clearing and scanning one slot of the window. */
  readonly slot: number;
  /** Listing one hit of the window. */
  readonly staging: number;
  /** Finding one prime's first hit. */
  readonly firstHit: number;
  /** The patterns and counts for one byte of the direct stage's sieve. */
  readonly sieveByte: number;
  /** Primes below this are laid as patterns. */
  readonly patternLimit: number;
  /** One prime's turn in one segment of that sieve. */
  readonly level: number;
  /** A leaf among many. */
  readonly denseLeaf: number;
}

export const UNIT_COSTS: Readonly<Record<Simd, UnitCosts>> = {
  avx512: {
    lanes: 8,
    layer: 0.07,
    product: 0.12,
    scatter: 0.75,
    slot: 0.07,
    staging: 0.25,
    firstHit: 1,
    sieveByte: 1.9,
    patternLimit: 480,
    level: 100,
    denseLeaf: 0.55,
  },
  avx2: {
    lanes: 4,
    layer: 0.16,
    product: 0.28,
    scatter: 0.8,
    slot: 0.1,
    staging: 0.55,
    firstHit: 1.6,
    sieveByte: 2.2,
    patternLimit: 200,
    level: 130,
    denseLeaf: 1.1,
  },
  portable: {
    lanes: 2,
    layer: 0.65,
    product: 1.2,
    scatter: 1.3,
    slot: 0.5,
    staging: 3,
    firstHit: 8,
    sieveByte: 6,
    patternLimit: 64,
    level: 400,
    denseLeaf: 7,
  },
};

/** Starting a job, and collecting its results. */
export const JOB_SECONDS = 2e-4;

/** What any run adds to the process: code, the heap's growth, and each thread's stack. */
export const baseBytes = (threads: number): number => 8.5e6 + threads * 3e5;

/** A little above π(x), for x ≥ 1. */
export const primesUpTo = (x: number): number => x / Math.max(1.5, Math.log(x) - 1.1);

/** The share of the numbers near x that have no prime factor up to y. */
export const roughShare = (x: number, y: number): number =>
  Math.max(y < 2 ? 1 : 0.54 / Math.log(y + 1), 1 / Math.log(x));

/** Σ 1/p over the primes in (from, to]. */
export const reciprocalSum = (from: number, to: number): number =>
  to > from ? Math.log(Math.log(to) / Math.log(Math.max(from, 1.6))) : 0;

/** The list of the primes up to z and the table of π; with cells, those too. */
export function primeTableCost(z: number, withCells: boolean): Cost {
  const primes = primesUpTo(z);
  return { seconds: (0.3 * z + (withCells ? 12 : 3) * primes) * 1e-9, bytes: z / 15 + (withCells ? 12 : 4) * primes };
}

/**
 * Enough tasks to keep all threads busy to the end, and none shorter than its overhead justifies. They last a tenth of
 * a second, and in work of over 100 s up to ten seconds, so that one coordinator can keep up with a thousand cores.
 */
export function taskCount(seconds: number, threads: number): number {
  const longest = Math.min(10, Math.max(0.1, Math.sqrt(seconds) / 100));
  const wanted = Math.max(threads === 1 ? 1 : 24 * threads, seconds / longest);
  return Math.max(1, Math.ceil(Math.min(wanted, seconds / 3e-4)));
}
