import type { GraphQLSchema } from 'graphql';
import { FAST_PATHS, type FastPath } from '../config/fast-path-settings.ts';
import { ALLOWED_HOSTS, TRUSTED_PROXIES } from '../config/server-settings.ts';
import type { Services } from '../graphql/context.ts';
import { createIdentify, type Identify } from './auth/callers.ts';
import { type Keyring, openKeyring } from './auth/keys/keyring.ts';
import { createOriginCheck, type OriginCheck } from './auth/origin-check.ts';
import { type Connections, createConnections } from './connections.ts';
import { type ClientError, toClientErrors } from './execution/errors.ts';
import { createPipeline, type Pipeline } from './execution/pipeline.ts';
import { type Limits, readLimits } from './guards/limits.ts';
import { createLifecycle, type Lifecycle } from './lifecycle.ts';
import type { Metrics } from './metrics.ts';

export interface ServerOptions {
  readonly services: Services;
  readonly schema: GraphQLSchema;
  readonly metrics: Metrics;
}

/** What the transports share. */
export interface Parts extends ServerOptions {
  /** Whether other machines can reach the gateway, directly or through a proxy. */
  readonly exposed: boolean;
  readonly limits: Limits;
  readonly fastPaths: readonly FastPath[];
  readonly keyring: Keyring;
  readonly originCheck: OriginCheck;
  readonly identify: Identify;
  readonly pipeline: Pipeline;
  readonly connections: Connections;
  readonly lifecycle: Lifecycle;
  /** Counts and logs a refusal made outside the pipeline, and gives it in the form that a client may see. */
  turnAway(error: unknown, requestId: string): ClientError[];
}

export function assembleParts(options: ServerOptions, publicBind: boolean): Parts {
  const { services, schema, metrics } = options;
  const { settings, clock, logger } = services.runtime;
  const exposed = publicBind || settings.isSet(TRUSTED_PROXIES) || settings.isSet(ALLOWED_HOSTS);
  const limits = readLimits(settings, exposed);
  const keyring = openKeyring(services.runtime);
  const identify = createIdentify(services.runtime, keyring, publicBind);
  return {
    ...options,
    exposed,
    limits,
    fastPaths: settings.get(FAST_PATHS),
    keyring,
    identify,
    originCheck: createOriginCheck(settings, keyring, publicBind),
    pipeline: createPipeline(services, schema, limits, metrics),
    connections: createConnections(clock, identify, limits.socketsPerCaller),
    lifecycle: createLifecycle(clock, limits),
    turnAway(error, requestId) {
      const errors = toClientErrors([error], requestId, logger);
      for (const { message, extensions } of errors) {
        metrics.refusal(extensions.code);
        logger.debug({ requestId, code: extensions.code, reason: message }, 'Refused');
      }
      return errors;
    },
  };
}
