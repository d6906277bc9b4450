import { describe, expect, it } from 'vitest';
import { frozenClock } from '../support/clocks.ts';
import { startTestGateway } from '../support/gateway.ts';

async function start(sources = ['GECKOTERMINAL']) {
  const gateway = await startTestGateway({ sources, clock: frozenClock() });
  const pool = gateway.world.pools.findLast(({ major, chain }) => major && chain.slug === 'ethereum');
  return { ...gateway, pool };
}

it('leads from a market to what it prices', async () => {
  const { data, pool } = await start(['GECKOTERMINAL', 'OKX']);
  const linksOf = async (symbol) =>
    (await data(`{ market(symbol: "${symbol}") { pool { address } token { symbol } } }`)).market;
  for (const symbol of [`pool:0x1:${pool.address}:quote`, `swaps:eth:${pool.address}`]) {
    expect(await linksOf(symbol)).toEqual({ pool: { address: pool.address }, token: null });
  }
  expect(await linksOf(`token:1:${pool.base.address}`)).toEqual({ pool: null, token: { symbol: pool.base.symbol } });
  expect(await linksOf('okx:BTC/USDT')).toEqual({ pool: null, token: null });
  expect(await linksOf(`pool:1:0x${'1'.repeat(40)}`)).toEqual({ pool: null, token: null });
});

it("gives a search box its pools' names and logos with no request beyond the search", async () => {
  const [bare, full] = [await start(), await start()];
  await bare.data('{ markets(search: "weth/usdc") { nodes { symbol } } }');
  const { markets } = await full.data(
    '{ markets(search: "weth/usdc") { nodes { base pool { name tvlUsd baseToken { symbol logoUrl } } } } }',
  );
  expect(markets.nodes.length).toBeGreaterThan(1);
  for (const { base, pool } of markets.nodes) expect(base).toBe(pool.baseToken.symbol);
  expect(markets.nodes[0].pool).toMatchObject({
    name: expect.stringContaining('WETH'),
    baseToken: { logoUrl: expect.any(String) },
  });
  expect(full.vendor('GECKOTERMINAL').requests).toHaveLength(bare.vendor('GECKOTERMINAL').requests.length);
});

describe("a token's past price", () => {
  const PRICE = `query ($address: String!, $time: DateTime!) {
    token(chain: 1, address: $address) { priceAt(time: $time) { priceUsd effectiveAt basis } } }`;

  it('is the open of the minute that holds the time, so that nothing later shows through', async () => {
    const { data, world, pool } = await start();
    const { token } = await data(PRICE, { address: pool.base.address, time: '2026-02-01T10:20:30Z' });
    expect(token.priceAt).toMatchObject({ effectiveAt: '2026-02-01T10:20:00.000Z', basis: 'CANDLE' });
    const truth = world.price({ base: pool.base.asset, quote: 'USD' }, Date.parse('2026-02-01T10:20:00Z'));
    expect(token.priceAt.priceUsd / truth).toBeCloseTo(1, 2);
  });

  it('is null before there is history', async () => {
    const { data, pool } = await start();
    expect(await data(PRICE, { address: pool.base.address, time: '2015-01-01' })).toEqual({ token: { priceAt: null } });
  });

  it("is an error where the source's plan hides the history", async () => {
    const { error, pool } = await start();
    expect(await error(PRICE, { address: pool.base.address, time: '2025-03-01' })).toMatchObject({
      code: 'UPSTREAM_DENIED',
    });
  });

  it('is refused for a number that spells a date, in a variable and in the query', async () => {
    const { error, pool } = await start();
    const inline = `{ token(chain: 1, address: "${pool.base.address}") { priceAt(time: 20260201) { priceUsd } } }`;
    for (const refusal of [await error(PRICE, { address: pool.base.address, time: 20260201 }), await error(inline)]) {
      expect(refusal).toMatchObject({ code: 'BAD_USER_INPUT', message: expect.stringContaining('"2026-02-01"') });
    }
  });
});

it("refuses an exchange's spelling of an interval with the name to use", async () => {
  const { error } = await start(['OKX']);
  const candles = (interval) => `candles(market: "okx:BTC/USDT", interval: ${interval}) { nodes { close } }`;
  expect((await error(`{ ${candles('"4h"')} }`)).message).toContain('Write HOUR_4');
  expect((await error(`{ ${candles('M15')} }`)).message).toContain('Write MINUTE_15');
  expect((await error(`query ($i: Interval!) { ${candles('$i')} }`, { i: '1M' })).message).toContain('Write MONTH_1');
  expect((await error(`{ ${candles('"7m"')} }`)).message).toContain('MINUTE_5, MINUTE_15');
});
