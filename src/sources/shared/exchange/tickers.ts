import { SECOND_MS } from '../../../domain/time.ts';
import type { HttpClient } from '../../../upstream/http.ts';
import type { TickerSource } from '../capabilities/tickers.ts';
import { badResponse, decode, decodeRows } from '../wire.ts';
import type { Exchange } from './exchange.ts';
import type { Multiplexer } from './stream/multiplexer.ts';

/** KuCoin renews its reply at this pace. */
const REFRESH_MS = 2 * SECOND_MS;

export function createTickers(exchange: Exchange, http: HttpClient, stream: Multiplexer | null): TickerSource {
  const { source, tickers: route } = exchange;
  const { batchSize = Number.POSITIVE_INFINITY, pushesLackBidAsk } = route;
  const namesMarkets = Number.isFinite(batchSize);

  const fetchTickers = http.endpoint({
    request: (ids: readonly string[] | null) => route.request(ids ?? []),
    decode({ body }) {
      const { rows: items, timeMs } = decode(source, route.reply, body);
      if (items.length === 0) throw badResponse(source, 'its list of tickers is empty');
      const { rows, warnings } = decodeRows(source, route.row, items);
      const byId = new Map(rows.map(({ id, ticker }) => [id, { ...ticker, timeMs: ticker.timeMs ?? timeMs }]));
      return { byId, warnings };
    },
    classify: (reply) => (namesMarkets ? (route.classify?.(reply) ?? exchange.classify(reply)) : undefined),
  });
  const topics = stream?.protocol.tickers;

  return {
    batchSize,
    refreshMs: REFRESH_MS,
    pushesLackBidAsk,
    async fetch(ids, call) {
      const { value, provenance } = await fetchTickers(namesMarkets ? [...new Set(ids)].sort() : null, call);
      // An unreadable row of a market that nobody asked for costs this answer nothing.
      const warnings = ids.every((id) => value.byId.has(id)) ? [] : value.warnings;
      return { value: value.byId, provenance, warnings };
    },
    ...(topics && {
      watch: (id, listener) =>
        stream.watch(topics, id, {
          onPush: (ticker) => listener.onTicker(ticker),
          onUp: () => listener.onUp(),
          onDown: listener.onDown.bind(listener),
        }).stop,
    }),
  };
}
