import assert from 'node:assert/strict';
import { once } from 'node:events';
import express from 'express';
import { chromium } from 'playwright-core';
import { chromiumPath } from '../test/support/requirements.ts';

/** Uses the built example app in Chromium. `EXAMPLE_SCREENSHOT` names a file for a picture of it. */
export async function checkExample(built: string): Promise<void> {
  assert.ok(chromiumPath, 'The example app needs Chromium, on PATH or in CHROMIUM_PATH.');
  const args = ['--disable-gpu', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'];
  const browser = await chromium.launch({ executablePath: chromiumPath, args });
  const server = express().use(express.static(built)).listen(0, '127.0.0.1');
  try {
    await once(server, 'listening');
    const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, colorScheme: 'dark' });
    page.setDefaultTimeout(60_000);
    const problems: string[] = [];
    let sockets = 0;
    page.on('pageerror', (error) => problems.push(String(error)));
    page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
    page.on('websocket', () => sockets++);
    await page.goto(`http://127.0.0.1:${server.address().port}`);

    const chart = page.getByRole('region', { name: 'Chart' });
    const price = 'data:not([value=""])';
    await chart.locator(price).waitFor();
    const ether = page.getByRole('button', { name: /ETH\/USDT.*binance/ });
    await ether.click();
    await chart.getByRole('heading', { name: 'binance:ETH/USDT' }).waitFor();
    const [charted, listed] = await Promise.all(
      [chart, ether].map((part) => part.locator(price).getAttribute('value')),
    );
    assert.ok(Math.abs(Number(charted) / Number(listed) - 1) < 0.02, `The chart has ${charted}, the list ${listed}.`);
    await chart.locator('canvas').first().waitFor();
    await page.locator('.ticker').locator(price).nth(5).waitFor();
    await page
      .getByRole('cell', { name: /^\$[1-9]/ })
      .first()
      .waitFor();
    await page.locator('.badge.live').nth(2).waitFor();

    if (process.env.EXAMPLE_SCREENSHOT) await page.screenshot({ path: process.env.EXAMPLE_SCREENSHOT, fullPage: true });
    assert.deepEqual(problems, []);
    assert.equal(sockets, 1);
  } finally {
    await browser.close();
    server.close();
  }
}
