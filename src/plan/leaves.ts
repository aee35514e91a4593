// The direct stage by leaves, for the weights 1 and n: what it costs, and its tasks.

import { root, squareRoot } from '../arith/integers.js';
import { addEach, type Work } from '../run/calculation.js';
import {
  type Cost,
  JOB_SECONDS,
  type Machine,
  primesUpTo,
  primeTableCost,
  reciprocalSum,
  roughShare,
  type Sizes,
  taskCount,
  UNIT_COSTS,
} from './costs.js';
import type { Cut } from './cut.js';

export interface LeafLoad {
  readonly n: bigint;
  readonly sizes: Sizes;
  /** h(n) = n^power, with power 0 or 1. */
  readonly power: number;
  /** Whether the stage serves the cubic tier. */
  readonly cubic: boolean;
}

/** As in native/direct/. */
const [BYTE_UNIT, SEGMENT_BYTES, STRETCH_BYTES, WHEEL_SPAN] = [1024, 2 ** 15, 2 ** 18, 30];

/** The least prime off the ordinary leaves' wheel. Below it there are no special leaves. */
export const LEAST_SPECIAL_PRIME = 17;

/** The search for a span's end takes some microseconds, and 10^24 has millions of tasks. */
const MOST_SPANS = 2000;

/** Quotients are estimated in doubles. */
const GREATEST_REACH = 2 ** 50 - 2 ** 20;

/** Nanoseconds: crossing off with and without a count, a leaf among few, an ordinary leaf, and a prime of P2. */
const [COUNTED_HIT, HIT, SPARSE_LEAF, ORDINARY_LEAF, P2_PRIME] = [0.9, 0.45, 7, 12, 12];

/** The time that the sieve takes up to x, in nanoseconds. */
function sieveEffort({ sizes: { n, y, z }, power, cubic }: LeafLoad, machine: Machine): (x: number) => number {
  const unit = UNIT_COSTS[machine.simd];
  const reach = n / z;
  const hasLeaves = y >= LEAST_SPECIAL_PRIME;
  const specials = hasLeaves ? primesUpTo(y) : 0;
  const patternLimit = power === 0 ? unit.patternLimit : 13;
  const denseLeaf = power === 0 ? unit.denseLeaf : 8;
  const perByte =
    unit.sieveByte * Math.min(1, 0.2 + y / unit.patternLimit) +
    8 * reciprocalSum(patternLimit, y) * COUNTED_HIT * (1 + power) +
    8 * reciprocalSum(Math.max(y, 7), Math.sqrt(reach)) * HIT +
    (specials * unit.level * (1 + 8 * power)) / SEGMENT_BYTES +
    (5 * primesUpTo(Math.sqrt(reach)) +
      (hasLeaves ? 30 * (primesUpTo(Math.sqrt(4 * z)) + reach ** 0.7 / y ** 1.2) : 0)) /
      STRETCH_BYTES;

  // The special leaves of p lie at N/(pm), for the rough m ≤ z. They are dense up to where one segment holds few.
  const steps = 6;
  const groups = Array.from({ length: hasLeaves ? steps : 0 }, (_, i) => {
    const [from, to] = [i, i + 1].map((step) => 13 * (y / 13) ** ((step / steps) ** 0.6));
    const prime = (from + to) / 2;
    return { prime, density: (primesUpTo(to) - primesUpTo(from)) * roughShare(z, prime) };
  });
  const roughDensity = hasLeaves && !cubic ? Math.max(0.5 / Math.log(reach), roughShare(reach, y) / 2) : 0;
  return (x) => {
    let total = (x / WHEEL_SPAN) * perByte;
    for (const { prime, density } of groups) {
      const least = Math.max(n / (prime * x), prime);
      const sparseBelow = Math.min(z, Math.sqrt((n / prime) * 0.003));
      total += density * (denseLeaf * Math.max(0, z - least) + SPARSE_LEAF * 0.2 * Math.max(0, sparseBelow - least));
    }
    total += roughDensity * Math.max(0, reach - n / x) * (denseLeaf + 0.6);
    return total + Math.max(0, primesUpTo(Math.sqrt(n)) - primesUpTo(Math.max(z, n / x))) * P2_PRIME;
  };
}

const ordinaryReach = ({ n, y, z }: Sizes): number => (y < LEAST_SPECIAL_PRIME ? n / z : z);

function ordinarySeconds(sizes: Sizes, power: number): number {
  const leaves = ordinaryReach(sizes) * roughShare(sizes.z, Math.min(sizes.y, 13)) * 0.9;
  return JOB_SECONDS + primeTableCost(sizes.z, false).seconds + leaves * ORDINARY_LEAF * (1 + 3 * power) * 1e-9;
}

const sieveSeconds = (sizes: Sizes, effort: (x: number) => number): number =>
  JOB_SECONDS + primeTableCost(sizes.z, false).seconds + (effort(sizes.n / sizes.z) + 2 * sizes.z) * 1e-9;

export function leavesCost(load: LeafLoad, machine: Machine): Cost | undefined {
  const { sizes, power } = load;
  const { n, y, z } = sizes;
  if (n / z > GREATEST_REACH) return undefined;
  const hasLeaves = y >= LEAST_SPECIAL_PRIME;
  const runs = hasLeaves ? primesUpTo(Math.sqrt(n / z)) + (n / z) ** 0.7 / y ** 1.2 : 0;
  const perThread = 2.5e6 + 300 * Math.sqrt(z) + 100 * runs + 600 * primesUpTo(y) + 80 * primesUpTo(Math.sqrt(n / z));
  const composites = hasLeaves ? 6 * 0.2 * z : 0;
  return {
    seconds: ordinarySeconds(sizes, power) + sieveSeconds(sizes, sieveEffort(load, machine)),
    bytes: primeTableCost(z, false).bytes + composites + 50 * runs + machine.threads * perThread,
  };
}

export function cutOrdinary({ sizes, power }: LeafLoad, { threads }: Machine): Cut {
  const seconds = ordinarySeconds(sizes, power);
  return { seconds, tasks: Math.min(Math.floor(ordinaryReach(sizes)), taskCount(seconds / 4, threads)) };
}

/** Returns the sums of native/direct/ordinary.hpp. */
export function ordinaryWork({ n, sizes: { y, z }, power, cubic }: LeafLoad, { tasks, seconds }: Cut): Work {
  const reach = y < LEAST_SPECIAL_PRIME ? n / BigInt(z) : BigInt(z);
  const start = (task: number): bigint => (reach * BigInt(task)) / BigInt(tasks);
  return {
    stage: 'direct',
    kernel: 'ordinary',
    tables: { n, y, z, power, ...(cubic && { cubeRoot: root(n, 3) }) },
    tasks,
    task: (index) => ({ from: start(index), to: start(index + 1) }),
    merge: addEach,
    seconds,
  };
}

/** Each range counted from zero, so the later one's leaves each lack what the earlier one left at their level. */
function mergeRanges(earlier: readonly bigint[], later: readonly bigint[]): bigint[] {
  const merged = addEach(earlier, later);
  for (let level = 2; level < merged.length; level += 2) merged[0] += earlier[level] * later[level + 1];
  return merged;
}

export interface SieveCut {
  /** Where each span starts, in units of the sieve's bytes, and where the last one ends. */
  readonly starts: readonly number[];
  /** The tasks of each span. */
  readonly pieces: number;
  readonly seconds: number;
}

/** Undefined if there is nothing to read from a sieve. */
export function cutSieve(load: LeafLoad, machine: Machine): SieveCut | undefined {
  const { n, sizes } = load;
  const { y, z } = sizes;
  if (y < LEAST_SPECIAL_PRIME && squareRoot(n) === BigInt(z)) return undefined;
  const effort = sieveEffort(load, machine);
  const seconds = sieveSeconds(sizes, effort);
  const unitSpan = BYTE_UNIT * WHEEL_SPAN;
  const units = Number(n / BigInt(z) / BigInt(unitSpan)) + 1;

  // Spans of equal effort: short among the dense leaves at the start, long in the rest. Each is cut evenly into tasks.
  const wanted = taskCount(seconds, machine.threads);
  const pieces = Math.ceil(wanted / MOST_SPANS);
  const share = (effort(units * unitSpan) * pieces) / wanted;
  const starts = [0];
  for (let start = 0; start < units; starts.push(start)) {
    const target = effort(Math.max(1, start * unitSpan)) + share;
    let step = 1;
    while (start + 2 * step < units && effort((start + 2 * step) * unitSpan) < target) step *= 2;
    const finer = effort((start + 1.5 * step) * unitSpan) < target ? Math.floor(1.5 * step) : step;
    start = start + 2 * step >= units && effort(units * unitSpan) < target ? units : Math.min(units, start + finer);
  }
  return { starts, pieces, seconds };
}

/** Returns the sums of native/direct/leaf-sieve.kernel.hpp. */
export function sieveWork({ n, sizes: { y, z }, power, cubic }: LeafLoad, { starts, pieces, seconds }: SieveCut): Work {
  const byteAt = (task: number): number => {
    const [span, piece] = [Math.floor(task / pieces), task % pieces];
    const within = piece === 0 ? 0 : Math.floor((starts[span + 1] - starts[span]) * (piece / pieces));
    return (starts[span] + within) * BYTE_UNIT;
  };
  return {
    stage: 'direct',
    kernel: 'leaves',
    tables: { n, y, z, root: squareRoot(n), power, ...(cubic && { cubic: 1 }) },
    tasks: (starts.length - 1) * pieces,
    task: (index) => ({ from: byteAt(index), to: byteAt(index + 1) }),
    merge: mergeRanges,
    seconds,
  };
}
