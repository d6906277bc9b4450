import { describe, expect, it } from 'vitest';
import { frozenClock } from '../../../support/clocks.ts';
import { testCall } from '../../../support/runtime.ts';
import { openSource } from '../../../support/sandbox.ts';

/** The probes that do not pass, with their verdicts. */
async function exceptions({ adapter }) {
  const verdicts = await Promise.all(
    adapter.probes.map(async ({ name, run }) => [
      name,
      (await run(testCall()).catch(() => undefined))?.verdict ?? 'fail',
    ]),
  );
  return Object.fromEntries(verdicts.filter(([, verdict]) => verdict !== 'pass'));
}

describe.each(['BINANCE', 'BYBIT', 'KUCOIN', 'OKX'])('the probes of %s', (name) => {
  it('pass, also with our clock ten minutes ahead, and fail where a socket is refused', async () => {
    const source = await openSource(name, { clock: frozenClock(), clockOffsetMs: -600_000 });
    expect(await exceptions(source)).toEqual({});
    source.vendor.refuseSockets(true);
    expect(await exceptions(source)).toEqual({ socket: 'fail', 'ticker socket': 'fail' });
  });

  it('do not pass on replies without a row', async () => {
    const env = { [`${name}_WS_URL`]: 'off' };
    const source = await openSource(name, { clock: frozenClock(), env, readings: { emptyReplies: 'all' } });
    expect(await exceptions(source)).toEqual({
      candles: 'fail',
      'old candles': 'fail',
      ...(name !== 'KUCOIN' && { 'earlier candle': 'unproved' }),
    });
  });
});
