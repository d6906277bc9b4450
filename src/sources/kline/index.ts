import { MINUTE_MS } from '../../domain/time.ts';
import { hasNetwork, NETWORK_CHAINS } from '../shared/coingecko/values.ts';
import type { Adapter, SourceDefinition, SourceEnvironment } from '../source.ts';
import { poolCandles } from './candles.ts';
import { coverageReader } from './coverage.ts';
import { SOURCE } from './envelope.ts';
import { classify } from './errors.ts';
import { createMarket } from './market.ts';
import { CHAIN_IDS_SETTING, seriesNamer } from './naming.ts';
import { ohlcvReader, prefixCheck } from './ohlcv.ts';
import { createProbes } from './probes.ts';
import { announcingChanges, createRegistrations } from './registrations.ts';
import { createCandleSocket } from './socket.ts';
import { createTracking } from './tracking.ts';

/** The vendor states no limit. */
const REQUESTS_PER_MINUTE = 300;

function create(environment: SourceEnvironment): Adapter {
  const { apiKey = '', clock, settings, socketUrl } = environment;
  const headers = { 'x-api-key': apiKey };
  const http = environment.http({
    headers,
    budgets: [{ name: 'requests', limit: REQUESTS_PER_MINUTE, window: MINUTE_MS }],
    classify,
  });
  const nameSeries = seriesNamer(settings);
  const socket = socketUrl === null ? undefined : createCandleSocket(environment, socketUrl, headers);
  const checkPrefix = prefixCheck(http);
  const market = createMarket(http, checkPrefix);
  const tracking = createTracking(http, nameSeries, checkPrefix);
  const registrations = createRegistrations(tracking.pools, clock);
  const vendorClock = environment.vendorClocks.of(SOURCE);
  const readOhlcv = ohlcvReader(http);
  const readCoverage = coverageReader(readOhlcv, registrations, vendorClock);

  return {
    chains: async () => NETWORK_CHAINS,
    poolCandles: poolCandles({ nameSeries, readOhlcv, readCoverage, registrations, socket }),
    poolLookups: [market.poolLookup],
    tokenLookups: market.tokenLookups,
    topHolders: market.topHolders,
    coin: market.coin,
    tracking: announcingChanges(tracking, registrations),
    probes: createProbes({ market, tracking, readOhlcv, checkPrefix, socket, vendorClock }),
    close: () => socket?.close(),
  };
}

export const kline: SourceDefinition = {
  name: SOURCE,
  label: 'K-Line',
  key: 'required',
  baseUrl: 'https://api.gelabs.org/kline/api/v1',
  socketUrl: '/kline/ws',
  settings: [CHAIN_IDS_SETTING],
  covers: (chain) => hasNetwork({ chain }),
  create,
};
