import { z } from 'zod';
import type { Call } from '../../domain/call.ts';
import type { Clock } from '../../domain/clock.ts';
import { badInput, isUpstreamError } from '../../domain/errors.ts';
import type { Interval } from '../../domain/grid.ts';
import type { Sourced, Warning } from '../../domain/provenance.ts';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../domain/time.ts';
import type { HttpClient } from '../../upstream/http.ts';
import type { ListedMarket, MarketList } from '../shared/capabilities/candles.ts';
import { decode, decodeRows, label, orUnknown } from '../shared/wire.ts';
import type { SeriesFactory } from './candles.ts';
import { costOf } from './plan.ts';
import { INTERVAL_NAMES, type Instrument, nameOf, traitsOf } from './upstreams.ts';

const source = 'KWERY';
/** The one upstream whose series are named by an outcome token. */
const POLYMARKET = 'polymarket';
const DISCOVERY_CREDITS = 25;
const MAX_PREDICTION_MARKETS = 500;

const name = z.string().regex(/^\w{1,40}$/);
const tokenId = z.string().regex(/^\d{1,80}$/);

const Upstream = z.object({
  source: name,
  label: orUnknown(label),
  symbols: z.array(name),
  intervals: z.array(z.string()).transform(knownIntervals),
  endpoints: z.array(z.string()),
});
type Upstream = z.output<typeof Upstream>;

const Question = z.object({
  question: label,
  clob_token_up: tokenId,
  clob_token_down: tokenId,
  resolved_at: z.string().nullish(),
});
const Questions = z.object({
  markets: z.array(z.unknown()),
  meta: orUnknown(z.object({ next_cursor: z.string().nullish() })),
});

interface Listing {
  readonly markets: readonly ListedMarket[];
  readonly warnings: readonly Warning[];
}

function knownIntervals(names: string[]): Interval[] {
  return [...INTERVAL_NAMES].filter(([, text]) => names.includes(text)).map(([interval]) => interval);
}

export function createMarketList(client: HttpClient, clock: Clock, createSeries: SeriesFactory): Required<MarketList> {
  function market(instrument: Instrument, upstream: Upstream, details: Partial<ListedMarket>): ListedMarket {
    const { quote, prediction } = traitsOf(upstream.source);
    return {
      name: nameOf(instrument),
      aliases: quote && !prediction ? [`${nameOf(instrument)}/${quote}`] : [],
      base: prediction ? null : instrument.symbol,
      quote,
      description: `${upstream.label ?? upstream.source}: ${prediction ? 'a bet on ' : ''}${instrument.symbol}`,
      priceStep: null,
      active: true,
      series: () => createSeries(instrument, upstream.intervals),
      ...details,
    };
  }

  const readUpstreams = client.endpoint<void, Upstream[]>({
    request: () => ({ path: '/v1/sources', cost: costOf(DISCOVERY_CREDITS) }),
    lifetimeMs: DAY_MS,
    decode: ({ body }) =>
      decode(source, z.object({ sources: z.array(Upstream) }), body).sources.filter(
        ({ endpoints, intervals }) => endpoints.includes('candles') && intervals.length > 0,
      ),
  });

  const readQuestions = client.endpoint<{ upstream: Upstream; symbol: string }, Listing>({
    request: ({ symbol }) => ({
      path: '/v1/markets',
      query: { source: POLYMARKET, symbol, active: true, limit: MAX_PREDICTION_MARKETS },
      cost: costOf(DISCOVERY_CREDITS),
    }),
    // New questions open every five minutes, but asking that often would use up the free plan's credits.
    lifetimeMs: 2 * HOUR_MS,
    decode({ body }, { upstream, symbol }) {
      const answer = decode(source, Questions, body);
      const { rows, warnings } = decodeRows(source, Question, answer.markets);
      const markets = rows.flatMap((row) =>
        Object.entries({ Up: row.clob_token_up, Down: row.clob_token_down }).map(([outcome, id]) =>
          market({ upstream: POLYMARKET, symbol, tokenId: id }, upstream, {
            description: `Polymarket: ${row.question} (${outcome})`,
            active: !row.resolved_at,
          }),
        ),
      );
      const message = `Only the first ${rows.length} open Polymarket questions about ${symbol} are listed.`;
      return {
        markets,
        warnings: answer.meta?.next_cursor ? [...warnings, { code: 'TRUNCATED', message, source }] : warnings,
      };
    },
  });

  let outage: { listing: Listing; untilMs: number } | undefined;

  /** The other markets stay usable while the questions cannot be read, and do not each pay for another try. */
  async function questions(upstream: Upstream, symbol: string, call: Call): Promise<Listing> {
    if (outage && clock.now() < outage.untilMs) return outage.listing;
    try {
      return (await readQuestions({ upstream, symbol }, call)).value;
    } catch (error) {
      if (!isUpstreamError(error)) throw error;
      const message = `Polymarket's questions are not listed: ${error.message}`;
      const listing: Listing = { markets: [], warnings: [{ code: 'SOURCE_SKIPPED', message, source }] };
      outage = { listing, untilMs: clock.now() + MINUTE_MS };
      return listing;
    }
  }

  let latest: { parts: readonly object[]; markets: readonly ListedMarket[] } | undefined;

  async function list(call: Call): Promise<Sourced<readonly ListedMarket[]>> {
    const { value: upstreams, provenance } = await readUpstreams(undefined, call);
    const polymarket = upstreams.find((upstream) => upstream.source === POLYMARKET);
    const listings = await Promise.all(polymarket?.symbols.map((symbol) => questions(polymarket, symbol, call)) ?? []);

    const parts = [upstreams, ...listings];
    if (!latest || latest.parts.length !== parts.length || latest.parts.some((part, i) => part !== parts[i])) {
      const plain = upstreams
        .filter((upstream) => upstream !== polymarket)
        .flatMap((upstream) =>
          upstream.symbols.map((symbol) => market({ upstream: upstream.source, symbol }, upstream, {})),
        );
      latest = { parts, markets: [...plain, ...listings.flatMap(({ markets }) => markets)] };
    }
    return { value: latest.markets, provenance, warnings: listings.flatMap(({ warnings }) => warnings) };
  }

  async function find(text: string, call: Call): Promise<ListedMarket | null> {
    const [upstreamName = '', typedSymbol = '', id, ...extra] = text.split(':');
    if (upstreamName.toLowerCase() !== POLYMARKET) return null;
    const symbol = typedSymbol.toUpperCase();
    const upstream = (await readUpstreams(undefined, call)).value.find((entry) => entry.source === POLYMARKET);
    if (!upstream?.symbols.includes(symbol)) return null;
    if (!tokenId.safeParse(id).success || extra.length > 0) {
      throw badInput(
        `A Polymarket series is one outcome: kwery:polymarket:${symbol}:<token id>. Search \`markets\` for open ones.`,
      );
    }
    return market({ upstream: POLYMARKET, symbol, tokenId: id }, upstream, {});
  }

  return { list, find };
}
