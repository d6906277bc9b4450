import type { Call } from '../../domain/call.ts';
import type { Clock } from '../../domain/clock.ts';
import { badInput, isUpstreamError } from '../../domain/errors.ts';
import { distinctWarnings, type Sourced } from '../../domain/provenance.ts';
import { DAY_MS, SECOND_MS } from '../../domain/time.ts';
import type { Fetcher } from '../../upstream/http.ts';
import type { MarketListSource, MarketRow } from '../shared/capabilities/markets.ts';
import { DISCOVERY_CREDITS, type Discovered, LIST_LIFETIME_MS, type Question, tokenId } from './discovery.ts';
import { FREE_CREDITS, type PlanReader } from './plan.ts';
import { type Instrument, nameOf, POLYMARKET, traitsOf, type Upstream } from './upstreams.ts';

/** The part of a month's credits that names which are not listed may cost in one day. */
const DAILY_SHARE_FOR_MISSES = 0.004;

interface Readers {
  readonly readUpstreams: Fetcher<void, Discovered<Upstream>>;
  readonly readQuestions: Fetcher<string, Discovered<Question>>;
  readonly readPlan: PlanReader;
}

function rowOf(upstream: Upstream, { symbol, tokenId }: Omit<Instrument, 'upstream'>): MarketRow {
  const { quote, prediction } = traitsOf(upstream.source);
  const name = nameOf({ upstream: upstream.source, symbol, tokenId });
  return {
    id: name,
    name,
    aliases: quote && !prediction ? [`${name}/${quote}`] : [],
    base: prediction ? null : symbol,
    quote,
    description: `${upstream.label ?? upstream.source}: ${prediction ? 'a bet on ' : ''}${symbol}`,
    priceStep: null,
    active: true,
    intervals: upstream.intervals,
  };
}

function outcomesOf(upstream: Upstream, symbol: string, question: Question): MarketRow[] {
  return Object.entries({ Up: question.clob_token_up, Down: question.clob_token_down }).map(([outcome, tokenId]) => ({
    ...rowOf(upstream, { symbol, tokenId }),
    description: `Polymarket: ${question.question} (${outcome})`,
    active: !question.resolved_at,
  }));
}

export function createMarketList(
  { readUpstreams, readQuestions, readPlan }: Readers,
  clock: Clock,
): Pick<MarketListSource, 'renewal' | 'load' | 'find'> {
  let held: Sourced<Discovered<Upstream>> | undefined;
  let misses = { day: 0, credits: 0 };

  /** Anyone can mistype a name, and every look costs credits. */
  async function mayLookFor(missing: string, call: Call): Promise<boolean> {
    if (!/^\w+:\w/.test(missing) || held?.value.isOutOfScope) return false;
    const day = Math.floor(clock.now() / DAY_MS);
    misses = { day, credits: (misses.day === day ? misses.credits : 0) + DISCOVERY_CREDITS };
    return misses.credits <= ((await readPlan(call)).value?.creditsLimit ?? FREE_CREDITS) * DAILY_SHARE_FOR_MISSES;
  }

  async function currentUpstreams(call: Call, missing?: string): Promise<Sourced<Discovered<Upstream>>> {
    const isFresh = held !== undefined && clock.now() < held.provenance.fetchedAtMs + LIST_LIFETIME_MS;
    if (!held || !isFresh || (missing !== undefined && (await mayLookFor(missing, call)))) {
      held = await readUpstreams(undefined, call);
    }
    call.freshUntil?.(held.provenance.fetchedAtMs + LIST_LIFETIME_MS);
    return held;
  }

  /** The other markets stay usable while the questions cannot be read. */
  async function outcomes(upstream: Upstream, symbol: string, call: Call): Promise<Partial<Sourced<MarketRow[]>>> {
    try {
      const { value, provenance } = await readQuestions(symbol, call);
      const rows = value.rows.flatMap((question) => outcomesOf(upstream, symbol, question));
      return { value: rows, provenance, warnings: value.warnings };
    } catch (error) {
      if (!isUpstreamError(error)) throw error;
      const message = `Polymarket's questions are not listed: ${error.message}`;
      return { warnings: [{ code: 'SOURCE_SKIPPED', message, source: 'KWERY' }] };
    }
  }

  return {
    renewal: { lifetimeMs: LIST_LIFETIME_MS, afterMissMs: 30 * SECOND_MS },

    async load(call, missing) {
      const { value: upstreams, provenance } = await currentUpstreams(call, missing);
      const polymarket = upstreams.rows.find(({ source }) => source === POLYMARKET);
      const parts = await Promise.all(polymarket?.symbols.map((symbol) => outcomes(polymarket, symbol, call)) ?? []);
      const plain = upstreams.rows
        .filter((upstream) => upstream !== polymarket)
        .flatMap((upstream) => upstream.symbols.map((symbol) => rowOf(upstream, { symbol })));
      // The list is due again when its oldest part is.
      const fetchedAtMs = Math.min(...[{ provenance }, ...parts].flatMap((part) => part.provenance?.fetchedAtMs ?? []));
      return {
        value: [...plain, ...parts.flatMap(({ value = [] }) => value)],
        provenance: { ...provenance, fetchedAtMs },
        warnings: distinctWarnings([upstreams, ...parts].flatMap(({ warnings = [] }) => warnings)),
      };
    },

    async find(text, call) {
      const [upstreamName = '', typedSymbol = '', id, ...extra] = text.split(':');
      if (upstreamName.toLowerCase() !== POLYMARKET) return null;
      const symbol = typedSymbol.toUpperCase();
      const upstreams = held ?? (await currentUpstreams(call));
      const upstream = upstreams.value.rows.find(({ source }) => source === POLYMARKET);
      if (!upstream?.symbols.includes(symbol)) return null;
      if (tokenId.safeParse(id).success && extra.length === 0) return rowOf(upstream, { symbol, tokenId: id });
      throw badInput(
        `A Polymarket series is one outcome: kwery:polymarket:${symbol}:<token id>. Search \`markets\` for open ones.`,
      );
    },
  };
}
