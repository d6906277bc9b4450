import type { Call } from '../../domain/call.ts';
import { isUpstreamError } from '../../domain/errors.ts';
import { MINUTE_MS, SECOND_MS } from '../../domain/time.ts';
import type { MarketListSource, MarketRow } from '../shared/capabilities/markets.ts';
import type { SourceEnvironment } from '../source.ts';
import type { RateReader } from './rates.ts';
import { KNOWN_PAIRS, type Pair, parsePair, type Tier } from './settings.ts';

function rowOf({ id, base, quote }: Pair): MarketRow {
  return { id, name: `${base}/${quote}`, aliases: [id], base, quote, priceStep: null, active: true };
}

/**
 * The shape of the vendor's own list is not public, so the pairs come from the settings. Unless the operator has chosen
 * them, any other pair is offered too once the vendor shows a live rate for it.
 */
export function createMarketList(
  { clock, simulated }: SourceEnvironment,
  tier: Tier,
  pairs: readonly Pair[],
  readRate: RateReader,
): Pick<MarketListSource, 'renewal' | 'load' | 'find'> {
  const isOpen = pairs.map(({ id }) => id).join() === KNOWN_PAIRS;
  /** Anyone can mistype a name, and every look counts against the month's requests. */
  const restMs = tier.free ? 30 * MINUTE_MS : 30 * SECOND_MS;
  const found = new Map<string, MarketRow>();
  let look: { id: string; untilMs: number } | undefined;

  async function lookFor(pair: Pair, call: Call): Promise<MarketRow | null> {
    try {
      if ((await readRate(pair.id, call)).value !== null) found.set(pair.id, rowOf(pair));
    } catch (error) {
      // A row that cannot be read is no sign that the pair is unknown.
      if (!isUpstreamError(error) || error.code === 'UPSTREAM_BAD_RESPONSE') throw error;
    }
    return found.get(pair.id) ?? null;
  }

  return {
    renewal: null,
    load: async () => ({
      value: pairs.map(rowOf),
      provenance: { source: 'MOXIE', fetchedAtMs: clock.now(), stale: false, simulated },
    }),
    async find(name, call) {
      const pair = parsePair(name.replace(/[-_]/, '/'));
      if (!pair || !isOpen) return null;
      const known = found.get(pair.id);
      if (known) return known;
      if (!look || clock.now() >= look.untilMs) look = { id: pair.id, untilMs: clock.now() + restMs };
      call.freshUntil?.(look.untilMs);
      return look.id === pair.id ? lookFor(pair, call) : null;
    },
  };
}
