import type { Adapter, SourceDefinition, SourceEnvironment } from '../../source.ts';
import type { Exchange } from './exchange.ts';
import { createMarketList } from './market-list.ts';
import { createProbes } from './probes.ts';
import { createSeriesFactory } from './series.ts';
import { createMultiplexer } from './stream/multiplexer.ts';
import { createTickers } from './tickers.ts';
import { errorFor } from './trouble.ts';

export function defineExchange(exchange: Exchange): SourceDefinition {
  const { source: name, label, baseUrl, socketUrl } = exchange;
  return {
    name,
    label,
    key: 'none',
    baseUrl,
    socketUrl,
    create: (environment) => createAdapter(exchange, environment),
  };
}

function createAdapter(exchange: Exchange, environment: SourceEnvironment): Adapter {
  const { clock, socketUrl } = environment;
  const http = environment.http({
    budgets: exchange.budgets,
    readUsage: exchange.readUsage,
    classify(reply) {
      const trouble = exchange.readTrouble(reply, clock.now());
      if (!trouble) return undefined;
      // Only the candle route names a market, and it reads its replies first.
      return errorFor(exchange, trouble.kind === 'unknownMarket' ? { ...trouble, kind: 'rejected' } : trouble);
    },
  });
  const stream =
    socketUrl === null
      ? null
      : createMultiplexer(environment, exchange.source, exchange.stream(socketUrl, http, environment));
  const seriesOf = createSeriesFactory(exchange, clock, http, stream);
  const markets = createMarketList(exchange, http, seriesOf);
  const capabilities = { markets, tickers: createTickers(exchange, http, stream) };

  return {
    ...capabilities,
    probes: createProbes(exchange, clock, markets, seriesOf(exchange.busyInstrumentId)),
    close: () => stream?.close(),
  };
}
