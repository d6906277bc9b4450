import { MINUTE_MS } from '../../domain/time.ts';
import { readRateHeaders } from '../shared/rate-headers.ts';
import type { SourceDefinition } from '../source.ts';
import { createApi, isIndexed, SOURCE } from './api.ts';
import { createBridges } from './bridges.ts';
import { createCandles } from './candles.ts';
import { createDirectory } from './directory.ts';
import { poolListing, poolLookup, poolRows } from './pools.ts';
import { createProbes } from './probes.ts';
import { tokenListReader } from './token-list.ts';
import { createTokenMarkets, tokenRows } from './token-markets.ts';
import { tokenListing, tokenLookups } from './tokens.ts';

export const tokenAggregation: SourceDefinition = {
  name: SOURCE,
  label: 'Token Aggregation',
  key: 'none',
  baseUrl: 'https://explorer.d-bis.org/token-aggregation',
  covers: isIndexed,

  create({ http, vendorClocks }) {
    const clock = vendorClocks.of(SOURCE);
    // The vendor documents neither its limit nor any error, so the HTTP status decides.
    const client = http({
      budgets: [{ name: 'requests', limit: 100, window: MINUTE_MS }],
      readUsage(reply) {
        const stated = readRateHeaders(reply, clock);
        // The length of the vendor's window is not known, so its limit cannot replace ours.
        return stated ? [{ ...stated, budget: 'requests', limit: undefined }] : [];
      },
    });
    const api = createApi(client);
    const networkDirectory = createDirectory(client, api);
    const tokenList = tokenListReader(api, networkDirectory);
    const rows = { tokens: tokenRows(api), pools: poolRows(api) };

    const capabilities = {
      chains: api.chains,
      tokenLookups: tokenLookups(rows.tokens, tokenList, clock),
      poolLookups: [poolLookup(rows.pools)],
      tokens: tokenListing(api, rows.tokens, tokenList, clock),
      pools: poolListing(api, rows.pools),
      ...createCandles(api, rows.pools, clock),
      networkDirectory,
      tokenMarkets: createTokenMarkets(api, rows, tokenList, clock),
      bridges: createBridges(api),
    };
    return { ...capabilities, probes: createProbes(capabilities, clock) };
  },
};
