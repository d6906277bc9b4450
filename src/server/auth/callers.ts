import type { Runtime } from '../../config/runtime.ts';
import { ALLOW_ANONYMOUS, EXPOSED_DEFAULTS, RATE_LIMIT_PER_MINUTE } from '../../config/server-settings.ts';
import { GatewayError } from '../../domain/errors.ts';
import { memoizeWeakly } from '../../domain/memoize.ts';
import { MINUTE_MS } from '../../domain/time.ts';
import { SCOPES, type Scope } from '../../graphql/context.ts';
import type { Allowance } from '../../store/store.ts';
import { type Address, inRanges } from './addresses.ts';
import type { Key, Keyring } from './keys/keyring.ts';
import { foreignPage, type Visitor } from './origin-check.ts';

export interface Caller {
  /** What limits are counted under: `key:<id>`, or `ip:<network>` without a key. Safe to log. */
  readonly id: string;
  readonly keyed: boolean;
  readonly scopes: readonly Scope[];
  /** The caller at one address. All visitors of a site share its key, and each gets a share of this process. */
  readonly holder: string;
  /** Operations a minute, and cost a month. Absent where there is no limit. */
  readonly rate: Allowance | undefined;
  readonly budget: Allowance | undefined;
}

interface Reach {
  readonly publicBind: boolean;
  readonly exposed: boolean;
}

/** Throws `UNAUTHENTICATED` or `FORBIDDEN`. */
export type Identify = (visitor: Visitor) => Caller;

export function createIdentify(runtime: Runtime, keyring: Keyring, { publicBind, exposed }: Reach): Identify {
  const allowAnonymous = runtime.settings.get(ALLOW_ANONYMOUS);
  const setRate = runtime.settings.get(RATE_LIMIT_PER_MINUTE);
  const usualRate = ({ loopback }: Pick<Address, 'loopback'>): number =>
    setRate ?? (exposed || !loopback ? EXPOSED_DEFAULTS.ratePerMinute : 0);
  const anonymousScopes: readonly Scope[] = runtime.simulated ? SCOPES : ['read', 'subscribe'];

  function anonymous({ address, origin, originNeedsKey }: Visitor): Caller {
    if (!allowAnonymous && (keyring.inUse() || publicBind || !address.loopback)) {
      throw unauthenticated('Send an API key as X-API-Key, as a bearer token or as connectionParams.apiKey.');
    }
    if (originNeedsKey) throw foreignPage(origin);
    const id = `ip:${address.network}`;
    return {
      id,
      holder: id,
      keyed: false,
      scopes: anonymousScopes,
      rate: rateOf(id, usualRate(address)),
      budget: undefined,
    };
  }

  /** All but the `holder`, so that each request does not make and hash the same strings again. */
  const termsOf = memoizeWeakly(({ record }: Key) => {
    const id = `key:${record.id}`;
    const { scopes, monthlyBudget: limit } = record;
    const rateFor = (loopback: boolean): Allowance | undefined =>
      rateOf(id, record.ratePerMinute ?? usualRate({ loopback }));
    return {
      id,
      scopes: scopes.includes('admin') ? SCOPES : scopes,
      rates: { near: rateFor(true), far: rateFor(false) },
      budget: limit === undefined ? undefined : ({ key: `caller-budget:${id}`, limit, window: 'month' } as const),
    };
  });

  function keyHolder({ address, origin, originNeedsKey }: Visitor, apiKey: string): Caller {
    const key = keyring.find(apiKey);
    if (!key) throw unauthenticated('The API key is not known here. Check that it was copied whole.');
    const { revokedAt, origins } = key.record;
    if (revokedAt) throw unauthenticated('The API key was revoked. Ask the operator for a new one.');
    if (key.expiresAtMs <= runtime.clock.now()) {
      throw unauthenticated('The API key has expired. Ask the operator for a new one.');
    }
    if (key.ipRanges && !inRanges(address, key.ipRanges)) {
      throw new GatewayError('FORBIDDEN', `The API key may not be used from ${address.ip}.`);
    }
    if (origins && !origins.includes(origin ?? '')) {
      throw new GatewayError('FORBIDDEN', 'The API key works only from pages of the origins that it was made for.');
    }
    if (!origins && originNeedsKey) throw foreignPage(origin);
    const { id, scopes, rates, budget } = termsOf(key);
    const rate = address.loopback ? rates.near : rates.far;
    return { id, holder: `${key.record.id} ${address.network}`, keyed: true, scopes, rate, budget };
  }

  return (visitor) => (visitor.apiKey === undefined ? anonymous(visitor) : keyHolder(visitor, visitor.apiKey));
}

function rateOf(id: string, limit: number): Allowance | undefined {
  return limit === 0 ? undefined : { key: `caller-rate:${id}`, limit, window: MINUTE_MS };
}

export function unauthenticated(message: string): GatewayError {
  return new GatewayError('UNAUTHENTICATED', message);
}
