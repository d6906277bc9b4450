import { LIMITS } from '../../config/server-settings.ts';
import type { Settings } from '../../config/setting.ts';
import { GatewayError } from '../../domain/errors.ts';

type LimitName = keyof typeof LIMITS;

/** Read once, so that no request parses a setting. */
export type Limits = Readonly<Record<LimitName, number>>;

export function readLimits(settings: Settings): Limits {
  return {
    requestBytes: settings.get(LIMITS.requestBytes),
    tokens: settings.get(LIMITS.tokens),
    depth: settings.get(LIMITS.depth),
    aliases: settings.get(LIMITS.aliases),
    listItems: settings.get(LIMITS.listItems),
    batch: settings.get(LIMITS.batch),
    answerBytes: settings.get(LIMITS.answerBytes),
    unreadBytes: settings.get(LIMITS.unreadBytes),
    cost: settings.get(LIMITS.cost),
    upstreamCalls: settings.get(LIMITS.upstreamCalls),
    deadlineMs: settings.get(LIMITS.deadlineMs),
    subscriptions: settings.get(LIMITS.subscriptions),
    initMs: settings.get(LIMITS.initMs),
    sendBufferBytes: settings.get(LIMITS.sendBufferBytes),
    stallMs: settings.get(LIMITS.stallMs),
    shutdownDelayMs: settings.get(LIMITS.shutdownDelayMs),
    shutdownGraceMs: settings.get(LIMITS.shutdownGraceMs),
  };
}

export function overLimit(limit: LimitName, cause: string, remedy: string, retryable = false): GatewayError {
  return new GatewayError('LIMIT_EXCEEDED', `${cause} (${LIMITS[limit].name}). ${remedy}`, { retryable });
}
