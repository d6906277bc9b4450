import { execFile } from 'node:child_process';
import { copyFileSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { gql } from '@apollo/client';
import { generate } from '@graphql-codegen/cli';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { CANDLES, createApollo, UPDATES } from '../../docs/recipes/apollo.ts';
import codegen from '../../docs/recipes/codegen.ts';
import { showCandles } from '../../docs/recipes/lightweight-charts.ts';
import { createRelay } from '../../docs/recipes/relay-network.ts';
import { createUrql } from '../../docs/recipes/urql.ts';
import { createGraphcache } from '../../docs/recipes/urql-cache.ts';
import { scratchFolder } from '../support/process.ts';
import { MARKET, startMarket } from './market.ts';

const TICKERS = `subscription { tickerUpdates(markets: ["${MARKET}", "binance:NOSUCH/USDT"]) { symbol lastPrice } }`;

/** Each subscribes, and reports data and the codes of errors. */
const LIBRARIES = {
  Apollo: (url, query, report) =>
    createApollo(url)
      .subscribe({ query: gql(query) })
      .subscribe(({ data, error }) => report(data, error?.errors)),
  urql: (url, query, report) =>
    createUrql(url)
      .subscription(query, {})
      .subscribe(({ data, error }) => report(data, error?.graphQLErrors)),
  Relay: (url, text, report) =>
    createRelay(url)
      .getNetwork()
      .execute({ text, name: 'Test', operationKind: 'subscription', metadata: {} }, {}, {})
      .subscribe({ next: ({ data, errors }) => report(data, errors) }),
};

describe.each(Object.keys(LIBRARIES))('a subscription of the %s recipe', (library) => {
  function subscribe(url, query) {
    const results = [];
    const subscription = LIBRARIES[library](url, query, (data, errors = []) =>
      results.push({ data, codes: errors.map(({ extensions }) => extensions.code) }),
    );
    onTestFinished(() => subscription.unsubscribe());
    return results;
  }

  it('keeps a partial answer, and outlives a restart of the gateway', async () => {
    const { url, restart, truth } = await startMarket();
    const results = subscribe(url, TICKERS);
    const expected = () => ({
      data: { tickerUpdates: [{ lastPrice: truth(1)[0].close }, { lastPrice: null }] },
      codes: ['UNKNOWN_MARKET'],
    });
    await expect.poll(() => results[0]).toMatchObject(expected());
    await restart(600_000, async () => void results.splice(0));
    await expect.poll(() => results[0]).toMatchObject(expected());
  });

  it('is told the code of a refusal', async () => {
    const { url } = await startMarket();
    const results = subscribe(
      url,
      'subscription { candleUpdates(market: "binance:NOSUCH/USDT", interval: DAY_1) { kind } }',
    );
    await expect.poll(() => results[0]?.codes).toEqual(['UNKNOWN_MARKET']);
  });
});

describe("the docs' recipes", () => {
  it('keep the good fields of a query in Apollo and Relay', async () => {
    const { url } = await startMarket();
    const text = `{ good: market(symbol: "${MARKET}") { id symbol } bad: market(symbol: "binance:NOSUCH/USDT") { id } }`;
    const apollo = await createApollo(url).query({ query: gql(text) });
    const relay = await createRelay(url)
      .getNetwork()
      .execute({ text, operationKind: 'query', metadata: {} }, {}, {})
      .toPromise();
    for (const { data } of [apollo, relay]) expect(data).toMatchObject({ good: { symbol: MARKET }, bad: null });
  });

  it('let live tickers update a query in both caches', async () => {
    const { url, clock, truth } = await startMarket();
    const [apollo, urql] = [createApollo(url), createUrql(url, undefined, createGraphcache())];
    const query = gql(`{ tickers(markets: ["${MARKET}"]) { symbol lastPrice } }`);
    await Promise.all([apollo.query({ query }), urql.query(query, {})]);
    const prices = () =>
      [apollo.readQuery({ query }), urql.readQuery(query, {}).data].map(({ tickers }) => tickers[0].lastPrice);
    const before = prices();
    clock.jump(600_000);
    const live = [apollo.subscribe({ query: gql(TICKERS) }), urql.subscription(TICKERS, {})].map((source) =>
      source.subscribe(() => {}),
    );
    onTestFinished(() => live.forEach((entry) => void entry.unsubscribe()));
    const [{ close }] = truth(1);
    expect(before).not.toContain(close);
    await expect.poll(prices).toEqual([close, close]);
  });

  it("join the pages of one series, and no other, in urql's Graphcache", async () => {
    const { url, truth } = await startMarket();
    const warn = vi.spyOn(console, 'warn');
    onTestFinished(() => warn.mockRestore());
    const urql = createUrql(url, undefined, createGraphcache());
    const query = `query ($market: String!, $before: String) { candles(market: $market, interval: MINUTE_1, last: 3, before: $before) {
      edges { node { id close } } pageInfo { hasPreviousPage startCursor } provenance { source } } }`;
    const read = async (variables) => (await urql.query(query, variables)).data.candles;
    const first = await read({ market: MARKET });
    expect((await read({ market: 'binance:ETH/USDT' })).edges).toHaveLength(3);
    const both = await read({ market: MARKET, before: first.pageInfo.startCursor });
    expect(both.edges.map(({ node }) => node.close)).toEqual(truth(6).map(({ close }) => close));
    expect(warn).not.toHaveBeenCalled();
  });

  it('give every scalar a type in graphql-codegen', async () => {
    const folder = scratchFolder();
    for (const path of ['src', 'node_modules/wickgate/schema']) mkdirSync(join(folder, path), { recursive: true });
    copyFileSync('schema/schema.graphql', join(folder, codegen.schema));
    writeFileSync(
      join(folder, 'src/swaps.graphql'),
      'query Swaps($chain: ChainRef!) { pool(chain: $chain, address: "") { swaps { nodes { valueUsd blockNumber timestamp } } } }',
    );
    const [{ content }] = await generate({ ...codegen, cwd: folder, silent: true }, false);
    expect(content).toContain('chain: string | number');
    expect(content).toContain('valueUsd: string | null, blockNumber: string | null, timestamp: string | null');
  });

  it('page backwards in Apollo Client, and let a subscription update the cached candle', async () => {
    const { url, clock, truth } = await startMarket();
    const apollo = createApollo(url);
    const variables = { market: MARKET };
    const watched = apollo.watchQuery({ query: CANDLES, variables });
    const watching = watched.subscribe(() => {});
    const cached = () => apollo.readQuery({ query: CANDLES, variables })?.candles;
    const closes = () => cached()?.edges.map(({ node }) => node.close);
    await expect.poll(closes).toHaveLength(100);

    await watched.fetchMore({ variables: { before: cached().pageInfo.startCursor } });
    const before = closes();
    expect(before).toEqual(truth(200).map(({ close }) => close));

    const live = apollo.subscribe({ query: UPDATES, variables }).subscribe(() => {});
    onTestFinished(() => [live, watching].forEach((entry) => void entry.unsubscribe()));
    clock.jump(20_000);
    await expect.poll(closes).toEqual(truth(200).map(({ close }) => close));
    expect(closes().at(-1)).not.toBe(before.at(-1));
  });

  it('query and subscribe in urql', async () => {
    const { url, clock, truth } = await startMarket();
    const urql = createUrql(url);
    const series = `market: "${MARKET}", interval: MINUTE_1`;
    const { data } = await urql.query(`{ candles(${series}, last: 3) { nodes { close } } }`, {});
    expect(data.candles.nodes).toMatchObject(truth(3).map(({ close }) => ({ close })));

    let latest: string;
    const subscription = urql.subscription(`subscription { candleUpdates(${series}) { candle { close } } }`, {});
    const { unsubscribe } = subscription.subscribe((result) => {
      latest = result.data?.candleUpdates.candle.close;
    });
    onTestFinished(unsubscribe);
    clock.jump(20_000);
    await expect.poll(() => latest).toBe(truth(1)[0].close);
  });

  it('compile a refetchable connection in Relay', async () => {
    const folder = scratchFolder();
    copyFileSync('docs/recipes/relay.ts', join(folder, 'relay.ts'));
    copyFileSync('schema/schema.graphql', join(folder, 'schema.graphql'));
    writeFileSync(
      join(folder, 'relay.config.json'),
      JSON.stringify({ src: '.', schema: 'schema.graphql', language: 'typescript' }),
    );
    const compiler = resolve(createRequire(import.meta.url).resolve('relay-compiler/package.json'), '../cli.js');
    await promisify(execFile)(process.execPath, [compiler, '--noWatchman'], { cwd: folder });
    expect(readdirSync(join(folder, '__generated__')).sort()).toEqual([
      'PoolSwapsQuery.graphql.ts',
      'relay_pool.graphql.ts',
    ]);
  });

  it('feed a lightweight-charts series with history, ticks and older candles', async () => {
    const { url, clock, truth } = await startMarket();
    // The real library needs a canvas, and runs in the chart page's tests.
    let [points, onScroll] = [[], null];
    const series = {
      setData(all) {
        points = all;
      },
      update(point) {
        points = [...points.filter(({ time }) => time < point.time), point];
      },
    };
    const timeScale = {
      subscribeVisibleLogicalRangeChange(listener) {
        onScroll = listener;
      },
    };
    onTestFinished(showCandles({ addSeries: () => series, timeScale: () => timeScale }, url));
    const expected = (count) => truth(count).map(({ openTime, close }) => [Date.parse(openTime) / 1000, Number(close)]);
    const drawn = () => points.map(({ time, close }) => [time, close]);

    await expect.poll(drawn).toEqual(expected(500));
    clock.jump(120_000);
    await expect.poll(drawn).toEqual(expected(502));
    onScroll({ from: 10 });
    await expect.poll(drawn).toEqual(expected(1002));
  });
});
