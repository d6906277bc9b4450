import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { frozenClock } from '../support/clocks.ts';
import { startTestGateway } from '../support/gateway.ts';

const scrape = async (url) => (await (await fetch(`${url}/metrics`)).text()).split('\n');

it('every counter that a documented alert uses is there from the start, at 0', async () => {
  const samples = await scrape((await startTestGateway({ sources: ['BINANCE'] })).url);
  const alerts = [...readFileSync('docs/monitoring.md', 'utf8').matchAll(/(?:rate|increase)\((\w+)(?:\{(.*?)\})?\[/g)];
  expect(alerts.length).toBeGreaterThan(0);
  for (const [, metric, label = ''] of alerts) {
    const values = samples.filter((line) => line.startsWith(`${metric}{`) && line.includes(label));
    expect([metric, new Set(values.map((line) => line.split(' ').at(-1)))]).toEqual([metric, new Set(['0'])]);
  }
});

it("a vendor's clock shows in the metrics and in `sources`, once it has answered", async () => {
  const { url, data } = await startTestGateway({ sources: ['BINANCE'], clock: frozenClock(), clockOffsetMs: -90_000 });
  const clock = async () =>
    (await data('{ sources { source clock { offsetSeconds } } }')).sources.find(({ source }) => source === 'BINANCE')
      .clock;
  expect(await clock()).toBeNull();
  await data('{ candles(market: "binance:BTC/USDT", interval: DAY_1, last: 1) { nodes { close } } }');
  expect(await clock()).toEqual({ offsetSeconds: -90 });
  expect(await scrape(url)).toContain('wickgate_source_clock_offset_seconds{source="BINANCE"} -90');
});
