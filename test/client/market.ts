import { floorToGrid, GRIDS } from '../../src/domain/grid.ts';
import { frozenClock } from '../support/clocks.ts';
import { startTestGateway } from '../support/gateway.ts';
import { startTestSandbox } from '../support/sandbox.ts';

export const MARKET = 'binance:BTC/USDT';

/** A gateway that can be restarted on its port, in front of a market whose time moves only when a test jumps it. */
export async function startMarket({ sources = ['BINANCE'], env = {} } = {}) {
  const clock = frozenClock();
  const sandbox = await startTestSandbox({ sources, clock, readings: { limits: 'off' } });
  const start = (port: number) =>
    startTestGateway({ sandbox, clock, env: { BINANCE_REQUESTS_PER_MINUTE: '100000', ...env, PORT: String(port) } });
  let gateway = await start(0);

  return {
    clock,
    sandbox,
    origin: gateway.url,
    url: `${gateway.url}/graphql`,
    gateway: () => gateway,
    /** The gateway is away while this much time passes. */
    async restart(awayMs: number, whileAway = async () => {}) {
      await gateway.close();
      await whileAway();
      clock.jump(awayMs);
      gateway = await start(gateway.port);
    },
    /** The latest candles, from the world and not from the gateway. */
    truth(count: number, grid = GRIDS.MINUTE_1, base = 'BTC') {
      const range = { fromMs: floorToGrid(grid, clock.now(), 1 - count), toMs: clock.now() + 1 };
      return sandbox.world
        .candles({ base, quote: 'USDT', venue: 'binance' }, grid, range)
        .map(({ openTimeMs, trades: _, ...values }) => ({
          ...values,
          openTime: new Date(openTimeMs).toISOString(),
          closeTime: new Date(floorToGrid(grid, openTimeMs, 1)).toISOString(),
        }));
    },
  };
}
