import { expect, it } from 'vitest';
import { SOURCE_NAMES } from '../../src/domain/source-name.ts';
import { startMarket } from '../client/market.ts';
import { describeWithBrowser } from '../support/requirements.ts';
import { take } from '../support/sandbox.ts';
import { asNumber, recordCanvasText, text, useBrowser } from './browser.ts';

const PIXEL = '<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1"/>';

describeWithBrowser('the chart page of a pool', () => {
  const open = useBrowser();

  it("shows a token's markup as text, new swaps, and no swap that the chain dropped", async () => {
    // Swaps come from the node, which does not lag behind the chain as the vendors do.
    const { origin, sandbox, gateway, clock } = await startMarket({ sources: ['KLINE', 'HYDRIC', 'RPC'] });
    const { world } = sandbox;
    const pool = world.pools.find(({ base, kind }) => base.asset === 'MARKUP' && kind === 'V4');
    const page = await open(`${origin}/chart?market=pool:ethereum:${pool.address}&interval=HOUR_1`);
    await text(page, '#facts').toContain('<img src=x onerror=alert(1)>');
    await text(page, 'h1').toContain('<b>XSS</b>');
    await expect.poll(() => page.locator('#swaps tbody tr').count()).toBe(30);
    expect(await page.locator('main img, main b').count()).toBe(0);

    await expect.poll(() => gateway().services.onchain.stats().subscribers).toBe(1);
    const shown = () => page.locator('#swaps a').evaluateAll((links) => links.map(({ href }) => href));
    const truth = () =>
      take(world.poolSwaps(pool), 30).map((swap) => `https://etherscan.io/tx/${swap.transactionHash}`);
    const settle = async () => {
      const nextBlock = () => {
        clock.jump(12_000);
        return shown();
      };
      await expect.poll(async () => String(await nextBlock()) === String(truth()), { interval: 500 }).toBe(true);
    };
    clock.jump(12_000);
    const firstBlock = world.blockAt(pool.chain, clock.now());
    world.addSwaps(pool, 8);
    await settle();
    const before = await shown();
    world.reorganise(pool.chain, world.blockAt(pool.chain, clock.now()) - firstBlock + 1);
    expect(truth()).not.toEqual(before);
    await settle();
  });

  it('has its title, its price and its sides the same way up as the chart, and loads only real logos', async () => {
    const { origin, sandbox } = await startMarket({ sources: SOURCE_NAMES });
    const pool = sandbox.world.pools.find(
      ({ base, token0, token1, chain }) =>
        chain.slug === 'ethereum' && base === token1 && base.symbol === 'WETH' && token0.symbol === 'USDC',
    );
    const page = await open(`${origin}/chart?market=pool:ethereum:${pool.address}`, {
      mocked: /^https:\/\/logos\.example\//,
    });
    const logoRequests = [];
    await page.route('https://logos.example/**', (route) => {
      logoRequests.push(route.request().headers());
      return route.fulfill({ contentType: 'image/svg+xml', body: PIXEL });
    });
    const figure = async (selector) => asNumber(await page.locator(selector).first().innerText());
    const expectBuysOf = async (symbol) => {
      await page.locator('#swaps a').first().waitFor();
      const rows = await page
        .locator('#swaps tbody tr')
        .evaluateAll((all) =>
          all.map(({ className, cells }) => `${className} ${cells[1].innerText} ${cells[4].innerText.split(' ')[1]}`),
        );
      expect(new Set(rows)).toEqual(new Set([`up Buy ${symbol}`, `down Sell ${symbol === 'WETH' ? 'USDC' : 'WETH'}`]));
    };

    await text(page, 'h1').toBe('WETH / USDC');
    const charted = await figure('#price span');
    expect((await figure('.facts dd')) / charted).toBeCloseTo(1, 1);
    await expectBuysOf('WETH');
    expect((await figure('#swaps td:nth-child(3)')) / charted).toBeCloseTo(1, 1);

    await page.getByRole('button', { name: 'Price the other token' }).click();
    await text(page, 'h1').toBe('USDC / WETH');
    await text(page, '#facts').toContain('WETH per USDC');
    expect((await figure('.facts dd')) * charted).toBeCloseTo(1, 1);
    await expectBuysOf('USDC');
    expect(logoRequests).toEqual([]);

    await page.route('**/graphql', (route) =>
      route.request().postData()?.includes('GatewaySources')
        ? route.fulfill({ json: { data: { sources: [{ simulated: false }] } } })
        : route.continue(),
    );
    await page.reload();
    await page.locator('#market-logo img').waitFor();
    expect(logoRequests.filter(({ referer }) => referer)).toEqual([]);
  });

  it("fits a phone, shows a price of 1e-12, and draws an account's positions over their pools' depth", async () => {
    const { origin, sandbox, gateway } = await startMarket({ sources: SOURCE_NAMES });
    const { world } = sandbox;
    const [account] = world.accounts;
    const pool = world.pools.find(({ base }) => base.asset === 'MOTE');
    const page = await open('about:blank', { viewport: { width: 375, height: 700 } });
    await page.addInitScript(recordCanvasText);
    await page.goto(`${origin}/chart?market=pool:ethereum:${pool.address}&account=${account}`);
    await text(page, '#price span').toMatch(/^0\.0₁[₁₂]\d{6}$/);
    const labels = () => page.evaluate(() => [...window.canvasText].join(' '));
    await expect.poll(labels).toMatch(/0\.0₁[₁₂]\d+/);
    await page.locator('.depth').first().waitFor({ state: 'attached' });
    expect(`${await labels()} ${await page.innerText('body')}`).not.toMatch(/\de[-+]\d|NaN|Infinity|undefined/);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(375);

    const query = `{ account(chain: 1, address: "${account}") { positions(open: true) { nodes { valueUsd inRange } } } }`;
    const { nodes } = (await gateway().data(query)).account.positions;
    const drawnInside = await page.locator('.range').evaluateAll((charts) =>
      charts.map((chart) => {
        const [band, now] = ['.band', '.now'].map((part) => chart.querySelector(part).getBBox());
        return band.x <= now.x && now.x <= band.x + band.width;
      }),
    );
    expect(new Set(drawnInside).size).toBe(2);
    expect(drawnInside).toEqual(nodes.map(({ inRange }) => inRange));
    const values = await page.locator('.position .holdings div:first-child strong').allInnerTexts();
    expect(values.map(asNumber)).toEqual(nodes.map(({ valueUsd }) => expect.closeTo(Number(valueUsd), 1)));
  });
});
