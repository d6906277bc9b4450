import { createHash } from 'node:crypto';

type Key = string | number;

/** Randomness that depends only on the seed and the keys, so any part of the world can be computed on its own. */
export interface Chance {
  /** In [0, 1). */
  random(...keys: Key[]): number;
  /** A sequence of such numbers. */
  stream(...keys: Key[]): () => number;
  hex(length: number, ...keys: Key[]): string;
  pick<T>(choices: readonly [T, ...T[]], ...keys: Key[]): T;
}

export function createChance(seed: string): Chance {
  function stream(...keys: Key[]): () => number {
    const text = `${seed}/${keys.join('/')}`;
    let state = 0;
    for (let i = 0; i < text.length; i++) state = scramble(state + text.charCodeAt(i));
    return () => {
      state = (state + GOLDEN_STEP) | 0;
      return scramble(state) / 2 ** 32;
    };
  }
  const random = (...keys: Key[]): number => stream(...keys)();

  return {
    stream,
    random,
    hex: (length, ...keys) =>
      createHash('shake256', { outputLength: Math.ceil(length / 2) })
        .update(`${seed}/${keys.join('/')}`)
        .digest('hex')
        .slice(0, length),
    pick: (choices, ...keys) => choices[Math.floor(random(...keys) * choices.length)] ?? choices[0],
  };
}

const GOLDEN_STEP = 0x9e3779b9;

/** Spreads each input bit over all 32 output bits. */
function scramble(value: number): number {
  let bits = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return (bits ^ (bits >>> 16)) >>> 0;
}
