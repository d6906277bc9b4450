import { hash } from 'node:crypto';
import { memoizeWeakly } from '../../domain/memoize.ts';
import { SECOND_MS } from '../../domain/time.ts';
import type { Answer } from '../execution/answer.ts';
import type { Operation } from '../execution/operation.ts';
import type { Parts } from '../parts.ts';

const SETTLED_SECONDS = 86_400;
/** The sandbox and `--live` share an address, so a browser that kept made-up candles would show them as real. */
const SIMULATED_SECONDS = 60;

export const NO_STORE = 'no-store';

/** For the answer to a GET. */
export function cacheControl({ result, freshness, caller }: Operation, { services, plugins }: Parts): string {
  const { clock, simulated } = services.runtime;
  if (!result || result.errors) return NO_STORE;
  // An embedder's plugin may refuse the next request, or answer it differently.
  const leftSeconds = freshness && plugins.length === 0 ? Math.floor((freshness.untilMs - clock.now()) / SECOND_MS) : 0;
  if (leftSeconds <= 0) return caller?.scopes.includes('admin') ? NO_STORE : 'private, no-cache';
  const maxAge = Math.min(leftSeconds, simulated ? SIMULATED_SECONDS : SETTLED_SECONDS);
  return `${caller?.keyed ? 'private' : 'public'}, max-age=${maxAge}`;
}

/** Weak, because it stands for the answer in every encoding. */
export const entityTagOf: (answer: Answer) => string = memoizeWeakly(
  ({ json }: Answer) => `W/"${hash('sha1', json, 'base64url')}"`,
);
