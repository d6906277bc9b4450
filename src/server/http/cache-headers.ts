import { hash } from 'node:crypto';
import type { Runtime } from '../../config/runtime.ts';
import { memoizeWeakly } from '../../domain/memoize.ts';
import { SECOND_MS } from '../../domain/time.ts';
import type { Caller } from '../auth/callers.ts';
import type { Answer } from '../execution/answer.ts';

const SETTLED_SECONDS = 86_400;
/** The sandbox and `--live` share an address, so a browser that kept made-up candles would show them as real. */
const SIMULATED_SECONDS = 60;

export const NO_STORE = 'no-store';

/** For the answer to a GET. */
export function cacheControl({ errorCode, freshness }: Answer, caller: Caller, { clock, simulated }: Runtime): string {
  if (errorCode !== undefined) return NO_STORE;
  if (!freshness) return caller.scopes.includes('admin') ? NO_STORE : 'private, no-cache';
  const leftSeconds = Math.floor((freshness.untilMs - clock.now()) / SECOND_MS);
  if (leftSeconds <= 0) return 'private, no-cache';
  const maxAge = Math.min(leftSeconds, simulated ? SIMULATED_SECONDS : SETTLED_SECONDS);
  return `${caller.keyed ? 'private' : 'public'}, max-age=${maxAge}`;
}

/** Weak, because it stands for the answer in every encoding. */
export const entityTagOf: (answer: Answer) => string = memoizeWeakly(
  ({ json }: Answer) => `W/"${hash('sha1', json, 'base64url')}"`,
);
