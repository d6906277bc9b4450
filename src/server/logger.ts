import { type DestinationStream, pino, stdSerializers } from 'pino';
import { LOG_LEVEL } from '../config/server-settings.ts';
import type { Settings } from '../config/setting.ts';
import type { Logger } from '../domain/telemetry.ts';
import { KEYS_IN_TEXT } from './auth/keys/api-key.ts';

const STRUCK = '[redacted]';

/** Writes JSON lines, to standard output by default. Secrets are struck from the finished line, wherever they sit. */
export function createLogger(settings: Settings, secrets: readonly string[], destination?: DestinationStream): Logger {
  const spellings = secrets
    .filter((secret) => secret !== '')
    .flatMap((secret) => [JSON.stringify(secret).slice(1, -1), encodeURIComponent(secret)])
    // Longest first, or a secret that holds another would be left in part.
    .sort((a, b) => b.length - a.length);
  const strike = (line: string): string =>
    spellings.reduce((rest, secret) => rest.replaceAll(secret, STRUCK), line).replace(KEYS_IN_TEXT, STRUCK);
  const { errWithCause } = stdSerializers;

  return pino(
    {
      level: settings.get(LOG_LEVEL),
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
      serializers: { err: errWithCause, error: errWithCause, cause: errWithCause },
      hooks: { streamWrite: strike },
    },
    destination,
  );
}
