import { once } from 'node:events';
import { createServer } from 'node:http';
import { resolve } from 'node:path';
import { build } from 'esbuild';
import { createElement } from 'react';
import { renderToString } from 'react-dom/server';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { createClient } from 'wickgate/client';
import { useCandles, usePositions, useSwaps, useTickers, WickgateProvider } from 'wickgate/react';
import { SMALL_ACCOUNT, V4_POOL } from '../onchain/scene.ts';
import { describeWithBrowser } from '../support/requirements.ts';
import { useBrowser } from '../web/browser.ts';
import { MARKET, startMarket } from './market.ts';

describe('on a server, the hooks', () => {
  function Page() {
    const all = [
      useCandles({ market: MARKET, interval: 'DAY_1' }),
      useTickers([MARKET]),
      useSwaps({ chain: 1, pool: V4_POOL }),
      usePositions({ chain: 1, address: SMALL_ACCOUNT }),
      usePositions(null),
      useTickers([]),
    ];
    return all.map(({ loading }) => loading).join();
  }

  it('render as loading and ask for nothing', () => {
    const client = { ...createClient({ url: 'http://unused.invalid' }), query: vi.fn(), subscribe: vi.fn() };
    expect(renderToString(createElement(WickgateProvider, { client }, createElement(Page)))).toBe(
      'true,true,true,true,false,false',
    );
    expect([...client.query.mock.calls, ...client.subscribe.mock.calls]).toEqual([]);
  });

  it('say that they need a provider', () => {
    expect(() => renderToString(createElement(Page))).toThrow('<WickgateProvider');
  });
});

/** Serves a page that runs this program, with the docs' address of the gateway changed to the test's. */
async function serve(contents, url) {
  const { outputFiles } = await build({
    stdin: { contents, loader: 'tsx', resolveDir: '.' },
    alias: {
      'wickgate/client': resolve('src/client/index.ts'),
      'wickgate/react': resolve('src/client/react/index.ts'),
    },
    jsx: 'automatic',
    bundle: true,
    write: false,
  });
  const script = outputFiles[0].text.replaceAll('http://127.0.0.1:4000/graphql', url);
  const server = createServer((request, response) => {
    response.setHeader('content-type', `text/${request.url === '/app.js' ? 'javascript' : 'html'}; charset=utf-8`);
    response.end(request.url === '/app.js' ? script : '<div id="root"></div><script src="/app.js"></script>');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return `http://127.0.0.1:${server.address().port}`;
}

const PROBE = `
  import { StrictMode } from 'react';
  import { createRoot } from 'react-dom/client';
  import { createClient } from 'wickgate/client';
  import * as hooks from 'wickgate/react';

  const real = createClient({ url: 'http://127.0.0.1:4000/graphql' });
  Object.assign(window, { renders: [], running: 0 });
  const client = { ...real, subscribe(...parameters) {
    const stop = real.subscribe(...parameters);
    running++;
    return () => { running--; stop(); };
  } };
  function Probe({ market }) {
    const { candles, loading } = hooks.useCandles({ market, interval: 'MINUTE_1', pageSize: 5 });
    const { tickers } = hooks.useTickers([market]);
    const { swaps } = hooks.useSwaps({ chain: 1, pool: '${V4_POOL}', limit: 7 });
    const { positions } = hooks.usePositions({ chain: 1, address: '${SMALL_ACCOUNT}' });
    renders.push({ market, loading, close: candles.at(-1)?.close, price: tickers[0]?.lastPrice, swaps: swaps.length, positions: positions.length });
  }
  const root = createRoot(document.getElementById('root'));
  window.show = (market) => root.render(
    <StrictMode><hooks.WickgateProvider client={client}>{market && <Probe market={market} />}</hooks.WickgateProvider></StrictMode>,
  );
`;

describeWithBrowser('in a browser', () => {
  const open = useBrowser();

  it('the hooks share a socket in StrictMode, never show one market under another, and leave nothing running', async () => {
    const { url, truth, clock } = await startMarket({ sources: ['BINANCE', 'LP_INTELLIGENCE'] });
    const page = await open(await serve(PROBE, url));
    let sockets = 0;
    page.on('websocket', () => sockets++);
    const latest = () => page.evaluate('renders.at(-1)');
    const prices = (base) => {
      const [{ close }] = truth(1, undefined, base);
      return { close, price: close };
    };

    await page.evaluate(`show('${MARKET}')`);
    await expect.poll(latest).toMatchObject({ ...prices('BTC'), loading: false, swaps: 7, positions: 8 });
    clock.jump(20_000);
    await expect.poll(latest).toMatchObject(prices('BTC'));

    await page.evaluate("show('binance:ETH/USDT')");
    await expect.poll(latest).toMatchObject(prices('ETH'));
    const renders = (await page.evaluate('renders')).filter(({ market }) => market !== MARKET);
    expect(renders[0]).toMatchObject({ loading: true, close: undefined, price: undefined, swaps: 7 });
    expect(new Set(renders.flatMap(({ close, price }) => [close, price]))).toEqual(
      new Set([undefined, prices('ETH').close]),
    );
    await expect.poll(() => page.evaluate('running')).toBe(3);
    expect(sockets).toBe(1);

    await page.evaluate('show(null)');
    await expect.poll(() => page.evaluate('running')).toBe(0);
  });

  it("the quickstart's chart and watchlist show the market", async () => {
    const { url, truth } = await startMarket();
    const program = `
      import { createRoot } from 'react-dom/client';
      import './docs/recipes/quickstart.ts';
      import App from './docs/recipes/react.tsx';
      createRoot(document.getElementById('root')).render(<App />);`;
    const page = await open(await serve(program, url));
    await expect.poll(() => page.locator('li').allTextContents()).toContain(`${MARKET} ${truth(1)[0].close}`);
    const hasRisingCandle = () => {
      const canvas = document.querySelector('canvas');
      const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
      return data.some((red, i) => red === 0x26 && data[i + 1] === 0xa6 && data[i + 2] === 0x9a);
    };
    await expect.poll(() => page.evaluate(hasRisingCandle)).toBe(true);
  });
});
