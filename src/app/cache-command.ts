import { dropCachedCandles } from '../candles/history/cache-drops.ts';
import { type Environment, StartupError } from '../config/setting.ts';
import { ownCall } from '../domain/call.ts';
import { systemClock } from '../domain/clock.ts';
import { GatewayError } from '../domain/errors.ts';
import { MINUTE_MS } from '../domain/time.ts';
import type { Services } from '../graphql/context.ts';
import { openDeployment } from './deployment.ts';
import { assembleGateway } from './gateway.ts';
import type { Mode } from './source-choice.ts';

/** `wickgate cache drop <market>`. It resolves the symbol as a gateway with the same settings would. Gives a line to print. */
export async function dropMarketCache(env: Environment, mode: Mode | undefined, symbol: string): Promise<string> {
  const deployment = await openDeployment(env, mode);
  try {
    const environment = { LOG_LEVEL: 'silent', ...deployment.environment };
    const gateway = await assembleGateway({ ...deployment, environment, clock: systemClock });
    return await drop(gateway.services, symbol).finally(gateway.close);
  } catch (error) {
    throw error instanceof GatewayError ? new StartupError(error.message) : error;
  } finally {
    await deployment.close();
  }
}

async function drop({ runtime, store, markets }: Services, symbol: string): Promise<string> {
  if (!store.cache) {
    throw new StartupError(
      "REDIS_URL is not set, so candles are cached only in the gateway's memory. Restart it to drop them.",
    );
  }
  const unreachable = (): StartupError =>
    new StartupError(`Cannot use the server at REDIS_URL (${store.lastFailure?.()}). Run this again once it is back.`);
  if (store.status() !== 'connected') throw unreachable();

  const market = await markets.resolve(symbol, ownCall(AbortSignal.timeout(2 * MINUTE_MS)));
  const deleted = await dropCachedCandles(store.cache, market, runtime.simulated);
  if (deleted === undefined) throw unreachable();
  const what = `${runtime.simulated ? "the sandbox's" : 'the'} cached candles of ${market.symbol}`;
  return `Dropped ${what} (Redis keys: ${deleted}). Running replicas forget theirs within five seconds.`;
}
