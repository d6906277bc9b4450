import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { expect, it } from 'vitest';
import { createSettings } from '../../src/config/setting.ts';
import { GRIDS } from '../../src/domain/grid.ts';
import { SOURCE_NAMES } from '../../src/domain/source-name.ts';
import { runKeysCommand } from '../../src/server/auth/keys/command.ts';
import { MARKET, startMarket } from '../client/market.ts';
import { scratchFolder } from '../support/process.ts';
import { describeWithBrowser } from '../support/requirements.ts';
import { useBrowser } from './browser.ts';

/** The legend's time and exact open, high, low and close. */
function readLegend() {
  const legend = document.getElementById('legend');
  return [legend.dataset.time, ...[...legend.querySelectorAll('data')].slice(0, 4).map(({ value }) => value)];
}
const asLegend = ({ openTime, open, high, low, close }) => [openTime, open, high, low, close];

/** Every candle on screen, read by moving the pointer across the chart. */
async function sweep(page: Page) {
  const box = await page.locator('#chart').boundingBox();
  const seen = new Map();
  for (let x = box.width - 300; x < box.width - 90; x += 5) {
    await page.mouse.move(box.x + x, box.y + box.height / 2);
    const candle = await page.evaluate(readLegend);
    seen.set(candle[0], candle);
  }
  await page.mouse.move(0, 0);
  return [...seen.values()];
}

/** How many pixels of the chart have the colour of a rising candle in the dark theme. */
function countCandlePixels() {
  const canvas = document.querySelector('#chart canvas');
  const pixels = new Uint32Array(canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data.buffer);
  return pixels.filter((pixel) => pixel === 0xffa5b526).length;
}

const text = (page: Page, selector: string) => expect.poll(() => page.locator(selector).innerText());

describeWithBrowser('the chart page', () => {
  const open = useBrowser();

  it('draws, ticks, switches market and interval by keyboard, and scrolls back', async () => {
    const { origin, clock, truth } = await startMarket();
    const page = await open(`${origin}/chart`, { colorScheme: 'dark' });
    const legend = expect.poll(() => page.evaluate(readLegend));
    await text(page, '#connection').toBe('Live');
    await text(page, 'footer').toMatch(/Simulated data\s+Source: binance/);
    await expect.poll(() => page.evaluate(countCandlePixels)).toBeGreaterThan(1000);
    await expect.poll(() => page.locator('#tv-attr-logo').isVisible()).toBe(true);
    clock.jump(45_000);
    await legend.toEqual(asLegend(truth(1)[0]));

    await page.keyboard.type('/eth usdt');
    await page.getByRole('option', { name: 'binance:ETH/USDT' }).waitFor();
    await page.keyboard.press('Enter');
    await text(page, 'h1').toBe('ETH / USDT');
    await page.getByRole('radio', { name: '30m' }).press('ArrowRight');
    await legend.toEqual(asLegend(truth(1, GRIDS.HOUR_1, 'ETH')[0]));
    expect(new URL(page.url()).search).toBe('?market=binance:ETH/USDT&interval=HOUR_1');

    const firstPageStart = truth(500, GRIDS.HOUR_1, 'ETH')[0].openTime;
    const scrollBack = async () => {
      await page.locator('#chart').press('ArrowLeft');
      await page.mouse.move(200 + Math.random() * 20, 400);
      return (await page.evaluate(readLegend))[0] < firstPageStart;
    };
    await expect.poll(scrollBack).toBe(true);

    await page.goBack();
    await page.goBack();
    await text(page, 'h1').toBe('BTC / USDT');
  });

  it('survives a restart of the gateway with a series equal to a fresh query', async () => {
    const { origin, restart, gateway, truth } = await startMarket();
    const page = await open(`${origin}/chart?market=${MARKET}`, {
      expected: /ERR_CONNECTION_(?:REFUSED|RESET)|ERR_EMPTY_RESPONSE/,
    });
    await text(page, '#connection').toBe('Live');
    await restart(9 * 60_000, () => text(page, '#connection').toBe('Reconnecting'));
    await text(page, '#connection').toBe('Live');
    await expect.poll(() => page.evaluate(readLegend)).toEqual(asLegend(truth(1)[0]));

    const query = `query ($n: Int) { candles(market: "${MARKET}", interval: MINUTE_1, last: $n) { nodes { openTime open high low close } } }`;
    const drawn = await sweep(page);
    expect(drawn.length).toBeGreaterThan(15);
    expect(drawn).toEqual((await gateway().data(query, { n: drawn.length })).candles.nodes.map(asLegend));
  });

  it("shows a pool's facts and live swaps, with a token's markup as text", async () => {
    const { origin, sandbox, gateway, clock } = await startMarket({ sources: SOURCE_NAMES });
    const pool = sandbox.world.pools.find(({ base, kind }) => base.asset === 'MARKUP' && kind === 'V4');
    const page = await open(`${origin}/chart?market=pool:ethereum:${pool.address}&interval=HOUR_1`);
    await text(page, '#pool-facts').toContain('<img src=x onerror=alert(1)>');
    await text(page, 'h1').toContain('<b>XSS</b>');
    await expect.poll(() => page.locator('#swaps tbody tr').count()).toBe(30);
    expect(await page.locator('main img, main b').count()).toBe(0);

    await expect.poll(() => gateway().services.onchain.stats().subscribers).toBe(1);
    const newest = () => page.locator('#swaps tbody tr').first().locator('td').first().getAttribute('title');
    const before = await newest();
    const trade = () => {
      clock.jump(12_000);
      sandbox.world.addSwaps(pool, 1);
      return newest();
    };
    await expect.poll(trade, { timeout: 45_000, interval: 1000 }).not.toBe(before);
  });

  it("fits a phone, shows a price of 1e-12, and draws an account's ranges against the price", async () => {
    const { origin, sandbox } = await startMarket({ sources: SOURCE_NAMES });
    const { world } = sandbox;
    const pool = world.pools.find(({ base }) => base.asset === 'MOTE');
    const page = await open(`${origin}/chart?market=pool:ethereum:${pool.address}&account=${world.accounts[0]}`, {
      viewport: { width: 375, height: 700 },
    });
    await text(page, '#price').toMatch(/^0\.0₁[₁₂]\d{6}$/);
    await expect.poll(() => page.locator('.position').count()).toBe(8);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(375);

    const drawnInside = await page.locator('.range').evaluateAll((bars) =>
      bars.map((bar) => {
        const [band, now] = [...bar.children].map(({ style }) => [
          Number.parseFloat(style.left),
          100 - Number.parseFloat(style.right),
        ]);
        return band[0] <= now[0] && now[0] < band[1];
      }),
    );
    const positions = world.positions.filter(({ owner }) => owner === world.accounts[0]);
    const tickOf = (position) => world.poolState(position.pool).tick;
    expect(drawnInside).toEqual(
      positions.map((entry) => entry.tickLower <= tickOf(entry) && tickOf(entry) < entry.tickUpper),
    );
  });

  it('explains an unknown market and an empty one, and switches theme', async () => {
    const { origin, sandbox } = await startMarket();
    const page = await open(`${origin}/chart?market=binance:BTC/USTD`, { colorScheme: 'light' });
    await text(page, '#notice').toContain('binance:BTC/USDT');
    sandbox.vendor('BINANCE').fail({ body: [] }, { path: 'klines' });
    await page.goto(`${origin}/chart?market=binance:HALT/USDT`);
    await text(page, '#notice').toContain('No candles yet');

    const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    expect(await background()).toBe('rgb(255, 255, 255)');
    await page.getByRole('button', { name: 'Dark theme' }).click();
    await page.reload();
    await expect.poll(background).toBe('rgb(14, 18, 24)');
  });

  it('asks for a key when the gateway needs one, and keeps it out of the URL', async () => {
    const env = { API_KEYS_FILE: join(scratchFolder(), 'keys.json') };
    const printed = [];
    await runKeysCommand(['create'], createSettings(env), (line) => printed.push(line));
    const [key] = /\bwg_\w{30,}\S*/.exec(printed.join('\n'));
    const page = await open(`${(await startMarket({ env })).origin}/chart`, { expected: /status of 401/ });
    await page.getByLabel('API key', { exact: true }).fill(key);
    await page.keyboard.press('Enter');
    await text(page, '#connection').toBe('Live');
    expect(page.url()).not.toContain(key);
  });
});

describeWithBrowser('GraphiQL', () => {
  const open = useBrowser();
  const run = (page: Page) => page.locator('.graphiql-execute-button').click();
  const response = (page: Page) => text(page, '.graphiql-response');

  it('runs the query of its first tab, and a subscription', async () => {
    const { origin, clock } = await startMarket();
    const page = await open(`${origin}/graphql`);
    await run(page);
    await response(page).toMatch(/"close":\s"\d+/);

    await page.getByRole('button', { name: 'LiveCandles', exact: true }).click();
    await text(page, '.graphiql-query-editor').toContain('candleUpdates');
    await run(page);
    await response(page).toContain('SNAPSHOT');
    clock.jump(5000);
    await response(page).toContain('LIVE');
  });

  it("opens the chart page's query", async () => {
    const { origin, truth } = await startMarket();
    const page = await open(`${origin}/chart?market=binance:SOL/USDT&interval=DAY_1`);
    await text(page, '#connection').toBe('Live');
    await page.goto(await page.getByRole('link', { name: 'GraphiQL' }).evaluate(({ href }) => href));
    await run(page);
    await response(page).toContain(truth(500, GRIDS.DAY_1, 'SOL')[0].open);
  });
});
