import type { DestinationStream } from 'pino';
import { createCandleHistory } from '../candles/history/index.ts';
import { createCandleStream } from '../candles/stream/index.ts';
import type { Runtime } from '../config/runtime.ts';
import type { Environment } from '../config/setting.ts';
import type { Clock } from '../domain/clock.ts';
import type { SourceName } from '../domain/source-name.ts';
import type { Services } from '../graphql/context.ts';
import { buildSchema, schema } from '../graphql/schema.ts';
import { createMarkets } from '../markets/index.ts';
import { createOnchain } from '../onchain/index.ts';
import { createServer, type Server } from '../server/index.ts';
import { createMetrics } from '../server/metrics.ts';
import { createSourceSet } from '../sources/source-set.ts';
import { createStore } from '../store/index.ts';
import { createRuntime } from './runtime.ts';

export interface Assembly {
  readonly environment: Environment;
  readonly sources: readonly SourceName[];
  readonly simulated: boolean;
  readonly clock: Clock;
  readonly logDestination?: DestinationStream;
  readonly plugins?: readonly object[];
}

export interface AssembledGateway extends Server {
  readonly services: Services;
}

/** Wires the layers together, from the store up to the server. */
export async function assembleGateway(assembly: Assembly): Promise<AssembledGateway> {
  const metrics = createMetrics();
  const runtime: Runtime = createRuntime({ ...assembly, meter: metrics.meter });
  const store = await createStore(runtime);
  const closers: (() => unknown)[] = [() => store.close()];

  /** From the top down, so that nothing is closed while a layer above still uses it. */
  async function close(): Promise<void> {
    for (let closer = closers.pop(); closer; closer = closers.pop()) await closer();
  }

  function closing<T extends { close(): unknown }>(part: T): T {
    closers.push(() => part.close());
    return part;
  }

  try {
    const sources = closing(createSourceSet(runtime, store, assembly.sources));
    const onchain = closing(createOnchain(runtime, store, sources));
    const history = createCandleHistory(runtime, store);
    const markets = closing(createMarkets({ runtime, store, sources, onchain, history }));
    const stream = closing(createCandleStream(runtime, store, history));
    const services: Services = { runtime, store, sources, onchain, markets, history, stream };
    const { plugins = [] } = assembly;
    // Plugins wrap resolvers in place, which must not reach another gateway in the process.
    const ownSchema = plugins.length > 0 ? buildSchema() : schema;
    const server = closing(await createServer({ services, schema: ownSchema, metrics, plugins }));
    return { ...server, services, close };
  } catch (error) {
    await close();
    throw error;
  }
}
