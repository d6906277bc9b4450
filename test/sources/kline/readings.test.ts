import { describe, expect, it } from 'vitest';
import { GRIDS } from '../../../src/domain/grid.ts';
import { frozenClock } from '../../support/clocks.ts';
import { startTestGateway } from '../../support/gateway.ts';
import { testCall } from '../../support/runtime.ts';
import { openSource, startTestSandbox } from '../../support/sandbox.ts';
import { at, USDC, WETH_USDC } from '../geckoterminal/replay.ts';

const CANDLES = `query ($market: String!) {
  candles(market: $market, interval: HOUR_1, from: "2026-03-09", to: "2026-03-10") {
    nodes { openTime open high low close volume quoteVolume } provenance { source } warnings { code source }
  }
}`;
const MARKET = { market: `pool:eth:${WETH_USDC}` };
const UNKNOWN = `0x${'1'.repeat(40)}`;

const start = (sources, readings = {}) =>
  startTestGateway({ sources, readings, clock: frozenClock(), env: { UPSTREAM_RETRIES: '0' } });

describe('K-Line candles', () => {
  it('loses no row of a full window under any mix of order, bounds and limit', async () => {
    const readings = {};
    const { adapter } = await openSource('KLINE', { readings, clock: frozenClock() });
    const series = adapter.poolCandles(at('eth', WETH_USDC), 'base');
    const periods = series.pageSize('MINUTE_1');
    const range = { fromMs: Date.UTC(2026, 2, 1), toMs: Date.UTC(2026, 2, 1) + periods * GRIDS.MINUTE_1.lengthMs };
    for (let mix = 0; mix < 8; mix++) {
      Object.assign(readings, {
        order: mix & 1 ? 'descending' : '',
        bounds: mix & 2 ? 'open' : '',
        limitKeeps: mix & 4 ? 'newest' : '',
      });
      const { bars } = (await series.fetch('MINUTE_1', range, testCall())).value;
      expect(bars.filter(({ openTimeMs }) => openTimeMs >= range.fromMs && openTimeMs < range.toMs)).toHaveLength(
        periods,
      );
    }
  });

  it('serves a tracked pool alone, and GeckoTerminal gives the same candles when it is down', async () => {
    const up = await start(['KLINE', 'GECKOTERMINAL']);
    const own = (await up.data(CANDLES, MARKET)).candles;
    expect(own).toMatchObject({ provenance: [{ source: 'KLINE' }], warnings: [] });
    expect(own.nodes).toHaveLength(24);
    expect(up.vendor('GECKOTERMINAL').requests).toEqual([]);

    const down = await start(['KLINE', 'GECKOTERMINAL']);
    down.vendor('KLINE').fail('server-error');
    expect((await down.data(CANDLES, MARKET)).candles).toEqual({
      nodes: own.nodes,
      provenance: [{ source: 'GECKOTERMINAL' }],
      warnings: [{ code: 'SOURCE_SKIPPED', source: 'KLINE' }],
    });
  });

  it.each(['empty', 'error'])('hands an untracked side to GeckoTerminal when the answer is %s', async (untracked) => {
    const { data, world } = await start(['KLINE', 'GECKOTERMINAL'], { untracked });
    const { quote } = world.pools.find(({ address }) => address === WETH_USDC);
    const truth = world.candles(world.usdSeries(quote), GRIDS.HOUR_1, {
      fromMs: Date.UTC(2026, 2, 9),
      toMs: Date.UTC(2026, 2, 10),
    });
    const { candles } = await data(CANDLES, { market: `${MARKET.market}:quote` });
    expect(candles.nodes.map(({ close }) => close)).toEqual(truth.map(({ close }) => close));
    expect(candles.provenance).toContainEqual({ source: 'GECKOTERMINAL' });
    expect(candles.warnings).toEqual([]);
  });

  it.each(['empty', 'error'])(
    'streams an untracked side from GeckoTerminal when the answer is %s',
    async (untracked) => {
      const clock = frozenClock('2026-03-10T12:34:30Z');
      const { subscribe } = await startTestGateway({
        sources: ['KLINE', 'GECKOTERMINAL'],
        readings: { untracked },
        clock,
      });
      const { messages, errors } = subscribe(
        `subscription { candleUpdates(market: "${MARKET.market}:quote", interval: MINUTE_15) { kind candle { openTime } } }`,
      );
      await expect
        .poll(() => errors[0] ?? messages[0])
        .toEqual({ candleUpdates: { kind: 'SNAPSHOT', candle: { openTime: '2026-03-10T12:30:00.000Z' } } });
    },
  );
});

describe('K-Line market routes', () => {
  it.each(['document', 'resource'])('gives a pool, holders and a coin when the payload is a %s', async (payload) => {
    const { data } = await start(['KLINE', 'GECKOTERMINAL'], { payload });
    const answer = await data(`{
      token(chain: 1, address: "${USDC}") {
        topHolders(first: 2) { nodes { label share buys realizedPnlUsd } }
        coin { symbol websites maxSupply contracts { chain { slug } decimals } }
      }
    }`);
    const alone = await start(['KLINE'], { payload });
    const { pool } = await alone.data(`{ pool(chain: 1, address: "${WETH_USDC}") { feeRate token0 { address } } }`);
    expect(pool).toEqual({ feeRate: '0.0005', token0: { address: USDC } });
    expect(answer.token.topHolders.nodes).toEqual([
      { label: 'Treasury', share: '0.12', buys: null, realizedPnlUsd: null },
      { label: null, share: '0.06', buys: 6, realizedPnlUsd: '-250.5' },
    ]);
    expect(answer.token.coin).toMatchObject({ symbol: 'usdc', websites: ['https://usdc.example'], maxSupply: null });
    expect(answer.token.coin.contracts).toContainEqual({ chain: { slug: 'solana' }, decimals: 6 });
  });

  it('refuses more holders than any source has', async () => {
    const { error } = await start(['KLINE', 'GECKOTERMINAL']);
    expect(
      await error(`{ token(chain: 1, address: "${USDC}") { topHolders(first: 51) { updatedAt } } }`),
    ).toMatchObject({ code: 'BAD_USER_INPUT' });
  });

  it('has null for an unknown pool, or an error where the vendor does not tell that from a failure', async () => {
    const query = `{ pool(chain: 1, address: "${UNKNOWN}") { tvlUsd } }`;
    expect(await (await start(['KLINE'])).data(query)).toEqual({ pool: null });
    const { error, data } = await start(['KLINE'], { unlisted: 'internal-error' });
    for (let i = 0; i < 12; i++) expect(await error(query)).toMatchObject({ code: 'UPSTREAM_UNAVAILABLE' });
    expect((await data(CANDLES, MARKET)).candles.nodes).toHaveLength(24);
  });

  it.each([
    [CANDLES, MARKET],
    [`{ pool(chain: 1, address: "${WETH_USDC}") { tvlUsd } }`, {}],
    ['{ trackedPool(trackingId: 1) { active } }', {}],
  ])('does not let a wrong prefix pass for an unknown pool (%#)', async (query, variables) => {
    const sandbox = await startTestSandbox({ sources: ['KLINE'] });
    const { error } = await startTestGateway({
      sandbox,
      env: { KLINE_BASE_URL: `${sandbox.vendor('KLINE').origin}/api/v1` },
    });
    expect(await error(query, variables)).toMatchObject({
      code: 'UPSTREAM_BAD_RESPONSE',
      message: expect.stringContaining('KLINE_BASE_URL'),
    });
  });

  it('passes its probes without changing anything, and fails them with a wrong key', async () => {
    const { adapter, vendor } = await openSource('KLINE');
    for (const probe of adapter.probes) await probe.run(testCall());
    expect(new Set(vendor.requests.map(({ method }) => method))).toEqual(new Set(['GET']));
    const refused = await openSource('KLINE', { env: { KLINE_API_KEY: 'wrong-key' } });
    for (const probe of refused.adapter.probes) await expect(probe.run(testCall())).rejects.toThrow();
  });
});
