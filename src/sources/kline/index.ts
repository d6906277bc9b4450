import { MINUTE_MS } from '../../domain/time.ts';
import { finds, KNOWN_POOL, KNOWN_TOKEN } from '../shared/coingecko/probe-subjects.ts';
import { hasNetwork, NETWORK_CHAINS } from '../shared/coingecko/values.ts';
import type { Adapter, Probe, SourceDefinition, SourceEnvironment } from '../source.ts';
import { poolCandles, prefixCheck } from './candles.ts';
import { classify, SOURCE } from './envelope.ts';
import { createMarket } from './market.ts';
import { CHAIN_IDS_SETTING, seriesNamer } from './naming.ts';
import { createCandleSocket, probeSocket } from './socket.ts';
import { createTracking } from './tracking.ts';

/** The vendor states no limit. */
const REQUESTS_PER_MINUTE = 300;

function create(environment: SourceEnvironment): Adapter {
  const { apiKey = '', settings, socketUrl } = environment;
  const headers = { 'x-api-key': apiKey };
  const http = environment.http({
    headers,
    budgets: [{ name: 'requests', limit: REQUESTS_PER_MINUTE, window: MINUTE_MS }],
    classify,
  });
  const nameSeries = seriesNamer(settings);
  const socket = socketUrl === null ? undefined : createCandleSocket(environment, socketUrl, headers);
  const checkPrefix = prefixCheck(http, nameSeries);
  const { poolLookup, tokenLookup, topHolders, coin } = createMarket(http, checkPrefix);
  const tracking = createTracking(http, nameSeries, checkPrefix);

  const knownFeed = nameSeries(KNOWN_POOL, 'base');
  const socketProbes: Probe[] =
    socket && knownFeed ? [{ name: 'candle socket', run: (call) => probeSocket(socket, knownFeed, call) }] : [];

  return {
    chains: async () => NETWORK_CHAINS,
    poolCandles: poolCandles(http, nameSeries, socket),
    poolLookups: [poolLookup],
    tokenLookups: [tokenLookup],
    topHolders,
    coin,
    tracking,
    probes: [
      { name: 'candles', run: checkPrefix },
      ...socketProbes,
      finds('pool', (call) => poolLookup.load([KNOWN_POOL], call)),
      finds('top holders', (call) => topHolders.load(KNOWN_TOKEN, call)),
      finds('coin', (call) => coin.load(KNOWN_TOKEN, call)),
      { name: 'tracked pools (optional)', run: (call) => tracking.pools.page(null, null, 1, call) },
    ],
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
