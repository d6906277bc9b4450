import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';
import { openDeployment } from './app/deployment.ts';
import { assembleGateway } from './app/gateway.ts';
import { systemClock } from './domain/clock.ts';
import type { SourceName } from './domain/source-name.ts';

export { StartupError } from './config/setting.ts';
export type { SourceName };

export interface GatewayOptions {
  /** The settings, named as in the environment. Default: `process.env`. No `.env` file is read. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  /** Like `--sandbox` and `--live`. Without it, the settings decide. */
  readonly mode?: 'sandbox' | 'live';
  /**
   * Yoga and Envelop plugins. They see every operation on every transport, after the gateway's guards and before its
   * errors are masked. With any, the fast paths are off. Yoga's HTTP hooks, such as `onRequest`, run for no WebSocket.
   */
  readonly plugins?: readonly object[];
}

export interface Gateway {
  readonly sources: readonly SourceName[];
  /** Whether the sandbox plays the sources. */
  readonly simulated: boolean;
  /** Serves on `HOST` and `PORT`. `url` is the origin, such as `http://127.0.0.1:4000`. */
  listen(): Promise<{ url: string; port: number; needsKey: boolean }>;
  /** Serves one request of your own server, in place of `listen`. The gateway's routes may lie below any prefix. */
  handle(request: IncomingMessage, response: ServerResponse): Promise<void>;
  /** Serves a WebSocket, from your own server's `upgrade` event. */
  handleUpgrade(request: IncomingMessage, socket: Duplex, head: Buffer): void;
  /** Lets running operations finish, then stops every socket and timer. */
  close(): Promise<void>;
}

/** This and `listen` reject with a `StartupError` when a setting is wrong. */
export async function createGateway({ env = process.env, mode, plugins }: GatewayOptions = {}): Promise<Gateway> {
  const deployment = await openDeployment(env, mode);
  const gateway = await assembleGateway({ ...deployment, clock: systemClock, plugins }).catch(
    async (error: unknown) => {
      await deployment.close();
      throw error;
    },
  );
  let closed: Promise<void> | undefined;
  return {
    sources: deployment.sources,
    simulated: deployment.simulated,
    listen: gateway.listen,
    handle: gateway.handle,
    handleUpgrade: gateway.handleUpgrade,
    close() {
      closed ??= gateway.close().finally(deployment.close);
      return closed;
    },
  };
}
