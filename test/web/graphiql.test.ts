import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { connect } from 'node:net';
import { pipeline } from 'node:stream';
import type { Page } from 'playwright-core';
import { expect, it, onTestFinished } from 'vitest';
import { GRIDS } from '../../src/domain/grid.ts';
import { startMarket } from '../client/market.ts';
import { describeWithBrowser } from '../support/requirements.ts';
import { text, useBrowser } from './browser.ts';

/** A proxy that serves the gateway under `/prices`, and nothing outside it. */
async function behindPrefix(origin: string) {
  const target = { host: '127.0.0.1', port: Number(new URL(origin).port) };
  const pathOf = ({ url }) => /^\/prices(\/.*)/.exec(url)?.[1] ?? '/outside-the-prefix';
  const proxy = createServer((asked, reply) => {
    const forwarded = request(
      { ...target, path: pathOf(asked), method: asked.method, headers: asked.headers },
      (answer) => answer.pipe(reply.writeHead(answer.statusCode, answer.headers)),
    );
    pipeline(asked, forwarded, () => {});
  });
  proxy.on('upgrade', (asked, socket) => {
    const gateway = connect(target);
    const headers = Object.entries(asked.headers).map(([name, value]) => `${name}: ${value}\r\n`);
    gateway.write(`GET ${pathOf(asked)} HTTP/1.1\r\n${headers.join('')}\r\n`);
    pipeline(socket, gateway, socket, () => {});
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void proxy.close().closeAllConnections());
  return `http://127.0.0.1:${proxy.address().port}/prices`;
}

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

  it("opens the chart page's query on a phone, behind a path prefix", async () => {
    const { origin, truth } = await startMarket();
    const phone = { viewport: { width: 390, height: 800 }, isMobile: true };
    const page = await open(`${await behindPrefix(origin)}/chart?market=binance:SOL/USDT&interval=DAY_1`, phone);
    await text(page, '#connection').toBe('Live');
    await page.goto(await page.getByRole('link', { name: 'GraphiQL' }).evaluate(({ href }) => href));
    await run(page);
    await response(page).toContain(truth(500, GRIDS.DAY_1, 'SOL')[0].open);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
    expect((await page.locator('.graphiql-response').boundingBox()).width).toBeGreaterThan(340);
  });
});
