import { describe, expect, it } from 'vitest';
import { DAY_MS } from '../../../../src/domain/time.ts';
import { frozenClock } from '../../../support/clocks.ts';
import { openSource } from '../../../support/sandbox.ts';
import { listMarkets, seriesOf, watch, watchTicker } from './watching.ts';

const offsetMs = ({ runtime, definition }) => runtime.vendorClocks.of(definition.name).offsetMs();

describe("an exchange's clock", () => {
  it.each(['BINANCE', 'BYBIT'])('is read to the millisecond from a reply of %s', async (name) => {
    const source = await openSource(name, { clock: frozenClock(), clockOffsetMs: -90_123 });
    await listMarkets(source);
    expect(offsetMs(source)).toBe(-90_123);
  });

  it('is not read from a stored body that `Date` contradicts', async () => {
    const source = await openSource('BYBIT', { clock: frozenClock() });
    source.vendor.override((_, proceed) => ({ body: { ...proceed().body, time: Date.parse('2025-01-01') } }));
    await listMarkets(source);
    expect(offsetMs(source)).toBe(0);
  });

  it.each(['BINANCE', 'BYBIT', 'KUCOIN', 'OKX'])(
    'is followed by the pushes of %s when it jumps ahead',
    async (name) => {
      const source = await openSource(name, { clock: frozenClock() });
      const { states } = name === 'OKX' ? watchTicker(source, 'BTC-USDT') : watch(await seriesOf(source));
      await expect.poll(() => states).toEqual(['up']);
      source.sandbox.setClockOffset(20_000);
      await expect.poll(() => offsetMs(source)).toBe(20_000);
    },
  );

  it('is not moved by a push from next year', async () => {
    const clock = frozenClock();
    const source = await openSource('BINANCE', { clock, tickMs: DAY_MS });
    const { states, tickers } = watchTicker(source, 'BTCUSDT');
    await expect.poll(() => states).toEqual(['up']);
    source.vendor.connections[0].send({ e: '24hrTicker', E: clock.now() + 365 * DAY_MS, s: 'BTCUSDT', c: '1' });
    await expect.poll(() => tickers).toHaveLength(1);
    expect(offsetMs(source)).toBe(0);
  });
});
