import type { GraphQLSchema } from 'graphql';
import { FAST_PATHS } from '../config/fast-path-settings.ts';
import { ALLOWED_HOSTS, TRUSTED_PROXIES } from '../config/server-settings.ts';
import type { Services } from '../graphql/context.ts';
import { createIdentify } from './auth/callers.ts';
import { type Keyring, openKeyring } from './auth/keys/keyring.ts';
import { createOriginCheck, type OriginCheck } from './auth/origin-check.ts';
import { type ClientError, toClientError } from './execution/errors.ts';
import { createEngine, type Engine, type EngineOptions } from './execution/yoga.ts';
import { type Connections, createConnections } from './guards/connections.ts';
import { readLimits } from './guards/limits.ts';
import { createShares } from './guards/shares.ts';
import { createLifecycle, type Lifecycle } from './lifecycle.ts';
import type { Metrics } from './metrics.ts';

export interface ServerOptions {
  readonly services: Services;
  readonly schema: GraphQLSchema;
  readonly metrics: Metrics;
  readonly plugins?: readonly object[];
}

/** What the transports share. */
export interface Parts extends EngineOptions {
  /** Whether the settings say that other machines can reach the gateway, directly or through a proxy. */
  readonly exposed: boolean;
  readonly keyring: Keyring;
  readonly originCheck: OriginCheck;
  readonly engine: Engine;
  readonly connections: Connections;
  readonly lifecycle: Lifecycle;
  /** Counts and logs a refusal made before any operation, and gives it in the form that a client may see. */
  turnAway(error: unknown, requestId: string): ClientError;
}

export function assembleParts({ plugins = [], ...options }: ServerOptions, publicBind: boolean): Parts {
  const { runtime } = options.services;
  const { settings, clock, logger } = runtime;
  const exposed = publicBind || settings.isSet(TRUSTED_PROXIES) || settings.isSet(ALLOWED_HOSTS);
  const limits = readLimits(settings);
  const keyring = openKeyring(runtime);
  const identify = createIdentify(runtime, keyring, { publicBind, exposed });
  // Each fast path would hide a request, an operation or a value from a plugin.
  const fastPaths = plugins.length > 0 ? [] : settings.get(FAST_PATHS);
  const shared = { ...options, plugins, limits, fastPaths, identify, shares: createShares(limits) };
  return {
    ...shared,
    exposed,
    keyring,
    originCheck: createOriginCheck(runtime, keyring, { publicBind, sharesBearer: plugins.length > 0 }),
    engine: createEngine(shared),
    connections: createConnections(runtime, identify, exposed),
    lifecycle: createLifecycle(clock, limits),
    turnAway(error, requestId) {
      const shown = toClientError(error, requestId, logger);
      options.metrics.refusal(shown.extensions.code);
      logger.debug({ requestId, code: shown.extensions.code, reason: shown.message }, 'Refused');
      return shown;
    },
  };
}
