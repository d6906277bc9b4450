import type { Runtime } from '../config/runtime.ts';
import { unlessAborted } from '../domain/abort.ts';
import { type Call, ownCall } from '../domain/call.ts';
import { isUpstreamError } from '../domain/errors.ts';
import type { Sourced } from '../domain/provenance.ts';
import { SECOND_MS } from '../domain/time.ts';
import type { MarketListSource } from '../sources/shared/capabilities/markets.ts';
import type { Provider } from '../sources/source.ts';
import type { Store } from '../store/store.ts';
import { indexMarkets, type MarketIndex } from './market-index.ts';
import { type MarketRows, sharedList } from './shared-list.ts';

/** How soon a list is asked for again after a load that failed, wholly or in part. */
const RETRY_MS = 30 * SECOND_MS;
const REFUSAL_KEPT_MS = 5 * SECOND_MS;

/** Keeps one source's list of markets. Only the very first reader waits for the vendor. */
export interface ListCache {
  /** The list in hand. One that has expired is renewed in the background. */
  current(call: Call): Promise<Sourced<MarketIndex>>;
  /** Asks for a new list because this one lacks a name. Undefined if that was done too lately. Never rejects. */
  renewFor(missing: string, call: Call): Promise<void> | undefined;
}

export function createListCache(
  { clock, logger }: Runtime,
  store: Pick<Store, 'cache'>,
  provider: Provider<MarketListSource>,
  closed: AbortSignal,
): ListCache {
  const { source, capability } = provider;
  const { lifetimeMs, afterMissMs } = capability.renewal ?? { lifetimeMs: Infinity, afterMissMs: Infinity };
  const shared = capability.renewal && store.cache ? sharedList(store.cache, source) : undefined;
  let held: Sourced<MarketIndex> | undefined;
  let loading: Promise<Sourced<MarketIndex>> | undefined;
  let triedAtMs = Number.NEGATIVE_INFINITY;
  let hasFailed = false;
  let refusal: Error | undefined;

  function expiryOf({ provenance, warnings = [] }: Sourced<unknown>): number {
    const isPartial = warnings.some(({ code }) => code === 'SOURCE_SKIPPED');
    return provenance.fetchedAtMs + (isPartial ? Math.min(lifetimeMs, RETRY_MS) : lifetimeMs);
  }

  function hold(list: MarketRows): Sourced<MarketIndex> {
    held = { ...list, value: indexMarkets(provider, list.value) };
    hasFailed = false;
    return held;
  }

  async function fetchList(missing: string | undefined): Promise<Sourced<MarketIndex>> {
    const copy = await shared?.read();
    if (copy && copy.provenance.fetchedAtMs > (held?.provenance.fetchedAtMs ?? Number.NEGATIVE_INFINITY)) {
      const isFirst = held === undefined;
      const list = hold(copy);
      const goodUntilMs = missing === undefined ? expiryOf(copy) : copy.provenance.fetchedAtMs + afterMissMs;
      if (isFirst || goodUntilMs > clock.now()) return list;
    }
    triedAtMs = clock.now();
    const list = await capability.load(ownCall(closed), missing);
    void shared?.write(list);
    return hold(list);
  }

  function load(missing?: string): Promise<Sourced<MarketIndex>> {
    loading ??= fetchList(missing).finally(() => {
      loading = undefined;
    });
    return loading;
  }

  async function loadFirst(call: Call): Promise<Sourced<MarketIndex>> {
    call.signal.throwIfAborted();
    try {
      if (refusal && clock.now() < triedAtMs + REFUSAL_KEPT_MS) throw refusal;
      return await unlessAborted(load(), call.signal);
    } catch (error) {
      // The circuit breaker spares a vendor that is down, but not one whose list cannot be used.
      refusal = isUpstreamError(error) && !error.retryable ? error : undefined;
      call.freshUntil?.(0);
      throw error;
    }
  }

  async function renew(missing?: string): Promise<void> {
    const isNew = loading === undefined;
    try {
      await load(missing);
    } catch (error) {
      hasFailed = true;
      if (isNew && !closed.aborted) logger.warn({ err: error, source }, 'A list of markets could not be renewed');
    }
  }

  return {
    async current(call) {
      const list = held ?? (await loadFirst(call));
      const expiresAtMs = expiryOf(list);
      call.freshUntil?.(expiresAtMs, () => held !== list);
      if (clock.now() < expiresAtMs) return list;
      if (!loading && clock.now() >= triedAtMs + RETRY_MS) void renew();
      return hasFailed ? { ...list, provenance: { ...list.provenance, stale: true } } : list;
    },

    renewFor(missing, call) {
      const allowedAtMs = Math.max(triedAtMs, held?.provenance.fetchedAtMs ?? 0) + afterMissMs;
      call.freshUntil?.(allowedAtMs);
      return loading || clock.now() >= allowedAtMs ? renew(missing) : undefined;
    },
  };
}
