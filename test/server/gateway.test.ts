import { readFileSync } from 'node:fs';
import { buildClientSchema, getIntrospectionQuery, getNamedType, isLeafType } from 'graphql';
import { createClient } from 'graphql-sse';
import { chromium } from 'playwright-core';
import { expect, it, onTestFinished } from 'vitest';
import { schema } from '../../src/graphql/schema.ts';
import { startTestGateway } from '../support/gateway.ts';
import { chromiumPath, describeWithBrowser } from '../support/requirements.ts';
import { call } from './clients.ts';
import { temporaryKeys } from './test-server.ts';

const series = 'market: "binance:BTC/USDT", interval: MINUTE_1';
const live = `subscription { candleUpdates(${series}) { kind } }`;
const start = (env = {}) => startTestGateway({ sources: ['BINANCE'], env });

it("the default limits let 5,000 candles with every field, and GraphiQL's introspection, through", async () => {
  const gateway = await start();
  const leaves = Object.values(schema.getType('Candle').getFields()).filter(({ type }) =>
    isLeafType(getNamedType(type)),
  );
  const fields = leaves.map(({ name }) => name).join(' ');
  const { candles } = await gateway.data(
    `{ candles(${series}, last: 5000) { edges { cursor node { ${fields} } } nodes { ${fields} } } }`,
  );
  expect(candles.nodes).toHaveLength(5000);

  const everything = {
    specifiedByUrl: true,
    directiveIsRepeatable: true,
    schemaDescription: true,
    inputValueDeprecation: true,
  };
  expect(buildClientSchema(await gateway.data(getIntrospectionQuery(everything))).getType('Candle')).toBeDefined();
});

it('an operation over the cost limit reaches no vendor', async () => {
  const gateway = await start();
  const error = await gateway.error(
    '{ markets(first: 500) { nodes { candles(interval: DAY_1) { nodes { open close } } } } }',
  );
  expect([error.code, gateway.vendor('BINANCE').requests.length]).toEqual(['LIMIT_EXCEEDED', 0]);
});

it('the graphql-sse client gets live candles, and the metrics show it', async () => {
  const gateway = await start();
  const client = createClient({ url: `${gateway.url}/graphql`, retryAttempts: 0 });
  const updates = client.iterate({ query: live });
  expect((await updates.next()).value).toEqual({ data: { candleUpdates: { kind: 'SNAPSHOT' } } });
  await gateway.query('query SecretName { nope }');

  const { text } = await call(`${gateway.url}/metrics`);
  for (const line of [
    'wickgate_operations_total{transport="sse",type="subscription",outcome="OK"} 1',
    'wickgate_operations_total{transport="http",type="refused",outcome="GRAPHQL_VALIDATION_FAILED"} 1',
    'wickgate_subscribers{stream="candles"} 1',
    'wickgate_connections{transport="sse"} 1',
    'wickgate_upstream_calls_total{source="BINANCE",outcome="OK"}',
    'wickgate_upstream_duration_seconds_count{source="BINANCE"}',
    'wickgate_budget_remaining{source="BINANCE"',
    'wickgate_source_health{source="BINANCE",health="UP"} 1',
  ]) {
    expect(text).toContain(line);
  }
  expect(text).not.toMatch(/SecretName|BTC/);
  await updates.return();
  await expect.poll(() => gateway.services.stream.stats().subscribers).toBe(0);
});

it('the root leads a browser to GraphiQL, which comes compressed and is not sent twice', async () => {
  const { url } = await start();
  const page = await fetch(url, { headers: { accept: 'text/html' } });
  expect([page.url, page.headers.get('content-encoding')]).toEqual([`${url}/graphql`, 'gzip']);
  expect(
    (await page.text()).includes(JSON.stringify(readFileSync('schema/operations/live-candles.graphql', 'utf8'))),
  ).toBe(true);
  const headers = { accept: 'text/html', 'if-none-match': page.headers.get('etag') };
  expect((await call(page.url, { headers })).status).toBe(304);
  expect((await call(`${url}/chart/?market=m`)).headers.location).toBe('../chart?market=m');
});

describeWithBrowser('GraphiQL in Chromium', () => {
  it('runs its first tab, and a linked subscription with a key from the headers editor, offline', async () => {
    const keys = temporaryKeys();
    const { url } = await start({ API_KEYS_FILE: keys.path });
    const browser = await chromium.launch({ executablePath: chromiumPath });
    onTestFinished(() => browser.close());
    // One profile, so that the link has to win over the tabs that the first visit saved.
    const profile = await browser.newContext();
    const foreign = [];
    async function visit(search) {
      const page = await profile.newPage();
      page.on(
        'request',
        (request) => /^(?:blob:|data:|http:\/\/127\.0\.0\.1)/.test(request.url()) || foreign.push(request.url()),
      );
      await page.goto(`${url}/graphql${search}`);
      await page.locator('.graphiql-query-editor .view-line').first().waitFor();
      return page;
    }
    async function run(page, expected) {
      await page.locator('.graphiql-execute-button').click();
      await page.locator('.result-window', { hasText: expected }).waitFor();
    }

    const home = await visit('');
    await run(home, 'openTime');
    await home.waitForFunction(() => localStorage.getItem('graphiql:tabState'));
    await home.close();

    const key = await keys.create();
    const query = 'subscription($m: String!) { candleUpdates(market: $m, interval: MINUTE_1) { candle { close } } }';
    const linked = await visit(`?${new URLSearchParams({ query, variables: '{"m":"binance:BTC/USDT"}' })}`);
    await run(linked, 'UNAUTHENTICATED');
    await linked.getByRole('button', { name: 'Headers' }).click();
    await linked.locator('.graphiql-editor-tool .monaco-editor:visible').click();
    await linked.evaluate(
      (text) => {
        const clipboardData = new DataTransfer();
        clipboardData.setData('text/plain', text);
        document.activeElement.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true }));
      },
      JSON.stringify({ 'X-API-Key': key }),
    );
    await run(linked, 'candleUpdates');
    expect(foreign).toEqual([]);
    expect(await linked.evaluate(() => JSON.stringify(localStorage))).not.toContain(key);
  }, 180_000);
});
