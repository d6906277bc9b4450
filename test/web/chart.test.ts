import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { expect, it } from 'vitest';
import { createSettings } from '../../src/config/setting.ts';
import { GRIDS } from '../../src/domain/grid.ts';
import { runKeysCommand } from '../../src/server/auth/keys/command.ts';
import { MARKET, startMarket } from '../client/market.ts';
import { scratchFolder } from '../support/process.ts';
import { describeWithBrowser } from '../support/requirements.ts';
import { asNumber, recordCanvasText, text, useBrowser } from './browser.ts';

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

describeWithBrowser('the chart page', () => {
  const open = useBrowser();

  it('draws, ticks, switches market and interval by keyboard, and scrolls back', async () => {
    const { origin, clock, truth } = await startMarket();
    const page = await open(`${origin}/chart`, { colorScheme: 'dark' });
    const legend = expect.poll(() => page.evaluate(readLegend));
    await text(page, '#connection').toBe('Live');
    await text(page, 'footer').toMatch(/Simulated data\s+Source: Binance/);
    await expect.poll(() => page.evaluate(countCandlePixels)).toBeGreaterThan(1000);
    await expect.poll(() => page.locator('#tv-attr-logo').isVisible()).toBe(true);
    clock.jump(45_000);
    await legend.toEqual(asLegend(truth(1)[0]));

    await page.keyboard.type('/eth usdt');
    await page.getByRole('option', { name: 'ETH / USDT Binance' }).waitFor();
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

  it('says when the source is down, and when it is back', async () => {
    const { origin, sandbox, clock } = await startMarket({ env: { BINANCE_WS_URL: 'off' } });
    const page = await open(`${origin}/chart?market=${MARKET}`);
    await text(page, '#connection').toBe('Live');
    const later = (selector) =>
      expect.poll(
        () => {
          clock.jump(5000);
          return page.locator(selector).innerText();
        },
        { interval: 300, timeout: 40_000 },
      );
    const recover = sandbox.vendor('BINANCE').fail({ status: 503 });
    await later('#connection').toBe('Stale');
    await text(page, '#warnings').toContain('cannot be reached');
    await later('#watched [aria-current=true]').toContain('Stale');
    recover();
    await later('#connection').toBe('Live');
    await text(page, '#warnings').toBe('');
  });

  it('shows 24-hour figures, and a live watchlist that can be edited and is remembered', async () => {
    const { origin, gateway, clock } = await startMarket();
    const page = await open(`${origin}/chart?market=binance:ETH/BTC`);
    const ticker = async (market) =>
      (await gateway().data(`{ tickers(markets: ["${market}"]) { lastPrice high24h low24h priceChange24h } }`))
        .tickers[0];
    const numbers = async (selector) => (await page.locator(selector).allInnerTexts()).map(asNumber);
    const { priceChange24h, high24h, low24h } = await ticker('binance:ETH/BTC');
    await expect
      .poll(async () => (await numbers('#figures dd')).slice(0, 3))
      .toEqual([expect.closeTo(priceChange24h * 100, 1), Number(high24h), Number(low24h)]);

    const titles = expect.poll(() => page.locator('#watched strong').allInnerTexts());
    await titles.toEqual(['BTC / USDT', 'ETH / USDT', 'SOL / USDT', 'DOGE / USDT']);
    await page.getByRole('button', { name: 'On the watchlist' }).click();
    await page.getByRole('button', { name: 'Edit' }).click();
    await page.getByRole('button', { name: 'Remove SOL / USDT' }).click();
    await page.getByRole('button', { name: 'Move ETH / BTC up' }).click();
    await page.reload();
    await titles.toEqual(['BTC / USDT', 'ETH / USDT', 'ETH / BTC', 'DOGE / USDT']);

    const firstPrice = expect.poll(async () => (await numbers('#watched .figures span'))[0]);
    await firstPrice.toBe(Number((await ticker(MARKET)).lastPrice));
    clock.jump(20_000);
    await firstPrice.toBe(Number((await ticker(MARKET)).lastPrice));
    await page.getByRole('link', { name: 'DOGE / USDT' }).click();
    await text(page, 'h1').toBe('DOGE / USDT');
  });

  it('reads an interval as people spell it, and labels hours in local time and days by their own date', async () => {
    const { origin, clock, truth } = await startMarket();
    const page = await open('about:blank', { timezoneId: 'America/Los_Angeles', colorScheme: 'dark' });
    await page.clock.setFixedTime(clock.now());
    await page.addInitScript(recordCanvasText);
    const labels = expect.poll(async () => {
      const box = await page.locator('#chart').boundingBox();
      for (let x = 90; x < 130; x += 6) await page.mouse.move(box.x + box.width - x, box.y + 200);
      return page.evaluate(() => [...window.canvasText]);
    });

    // It is 12:00:30 UTC on 10 March, two days after the clocks there went forward.
    await page.goto(`${origin}/chart?market=${MARKET}&interval=4H`);
    await labels.toContain('10 Mar 2026 05:00');
    await text(page, '#countdown').toBe('03:59:30');
    await text(page, '#zone').toBe('Times in UTC-7');
    await page.goto(`${origin}/chart?market=${MARKET}&interval=1d`);
    await labels.toContain('10 Mar 2026');

    await page.goto(`${origin}/chart?market=${MARKET}&interval=7x`);
    await text(page, '#interval-problem').toContain('“7x” is not known, so the chart shows 1m');
    await page.getByLabel('Moving average').selectOption('9');
    await page.mouse.move(0, 0);
    const mean = truth(9).reduce((sum, { close }) => sum + Number(close), 0) / 9;
    await expect.poll(async () => asNumber(await page.locator('#legend .average').innerText())).toBeCloseTo(mean, 1);
    await page.getByRole('button', { name: 'Line' }).click();
    await expect.poll(() => page.evaluate(countCandlePixels)).toBe(0);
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
