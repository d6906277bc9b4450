import { SECOND_MS } from '../../../domain/time.ts';
import type { HttpClient, Reply } from '../../../upstream/http.ts';
import type { Adapter, SourceDefinition, SourceEnvironment } from '../../source.ts';
import { orUnknown, unixMs } from '../wire.ts';
import { fieldOf, namingNoMarket } from './errors.ts';
import type { Exchange } from './exchange.ts';
import { createMarketList } from './market-list.ts';
import { createProbes } from './probes.ts';
import { createSeriesFactory } from './series.ts';
import { createMultiplexer } from './stream/multiplexer.ts';
import { createTickers } from './tickers.ts';

/** `Date` is rounded down to a second, and a server may renew it only once a second. */
const DATE_TOLERANCE_MS = 3 * SECOND_MS;

const serverTime = orUnknown(unixMs);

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
  const { socketUrl } = environment;
  const vendorClock = environment.vendorClocks.of(exchange.source);
  const http: HttpClient = environment.http({
    budgets: exchange.budgets,
    readUsage: exchange.createUsageReader?.((budget) => http.setBudget(budget)),
    readTime: (reply) => readTime(exchange, reply),
    // The routes that do name a market classify their replies first.
    classify: namingNoMarket(exchange.classify),
  });
  const stream =
    socketUrl === null
      ? null
      : createMultiplexer(environment, exchange.source, exchange.stream(socketUrl, http, environment));
  const seriesOf = createSeriesFactory(exchange, vendorClock, http, stream);
  const marketList = createMarketList(exchange, http, seriesOf);
  const tickers = createTickers(exchange, http, stream);

  return {
    marketList,
    tickers,
    probes: createProbes(exchange, environment, { marketList, tickers, series: seriesOf(exchange.busyInstrumentId) }),
    close: () => stream?.close(),
  };
}

/** The time in a body is finer than `Date`. But where the two disagree, the body was stored and is not the present. */
function readTime({ serverTimeField }: Exchange, reply: Reply): number | undefined {
  const timeMs = serverTimeField === undefined ? undefined : serverTime.parse(fieldOf(reply, serverTimeField));
  if (timeMs === undefined) return undefined;
  return Math.abs(timeMs - Date.parse(reply.headers.date ?? '')) > DATE_TOLERANCE_MS ? undefined : timeMs;
}
