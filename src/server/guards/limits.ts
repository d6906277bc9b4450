import {
  EXPOSED_DEFAULTS,
  LIMITS,
  MAX_SOCKETS_PER_CALLER,
  RATE_LIMIT_PER_MINUTE,
} from '../../config/server-settings.ts';
import type { Settings } from '../../config/setting.ts';
import { GatewayError } from '../../domain/errors.ts';

type LimitName = keyof typeof LIMITS;

/** Read once, so that no request parses a setting. The two caller limits are off at 0. */
export type Limits = Readonly<Record<LimitName | keyof typeof EXPOSED_DEFAULTS, number>>;

export function readLimits(settings: Settings, exposed: boolean): Limits {
  return {
    requestBytes: settings.get(LIMITS.requestBytes),
    tokens: settings.get(LIMITS.tokens),
    depth: settings.get(LIMITS.depth),
    aliases: settings.get(LIMITS.aliases),
    listItems: settings.get(LIMITS.listItems),
    cost: settings.get(LIMITS.cost),
    upstreamCalls: settings.get(LIMITS.upstreamCalls),
    deadlineMs: settings.get(LIMITS.deadlineMs),
    subscriptions: settings.get(LIMITS.subscriptions),
    initMs: settings.get(LIMITS.initMs),
    sendBufferBytes: settings.get(LIMITS.sendBufferBytes),
    stallMs: settings.get(LIMITS.stallMs),
    shutdownDelayMs: settings.get(LIMITS.shutdownDelayMs),
    shutdownGraceMs: settings.get(LIMITS.shutdownGraceMs),
    ratePerMinute: settings.get(RATE_LIMIT_PER_MINUTE) ?? (exposed ? EXPOSED_DEFAULTS.ratePerMinute : 0),
    socketsPerCaller: settings.get(MAX_SOCKETS_PER_CALLER) ?? (exposed ? EXPOSED_DEFAULTS.socketsPerCaller : 0),
  };
}

export function overLimit(limit: LimitName, cause: string, remedy: string, retryable = false): GatewayError {
  return new GatewayError('LIMIT_EXCEEDED', `${cause} (${LIMITS[limit].name}). ${remedy}`, { retryable });
}
