import { execFile } from 'node:child_process';
import { copyFileSync, readdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import WebSocket from 'ws';
import { CANDLES, createApollo, UPDATES } from '../../docs/recipes/apollo.ts';
import { showCandles } from '../../docs/recipes/lightweight-charts.ts';
import { createUrql } from '../../docs/recipes/urql.ts';
import { scratchFolder } from '../support/process.ts';
import { MARKET, startMarket } from './market.ts';

beforeEach(() => void vi.stubGlobal('WebSocket', WebSocket));

describe("the docs' recipes", () => {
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
