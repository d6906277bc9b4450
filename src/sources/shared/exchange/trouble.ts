import { z } from 'zod';
import { type ErrorCode, GatewayError, quoted } from '../../../domain/errors.ts';
import { cleanText } from '../../../domain/foreign-text.ts';
import type { SourceName } from '../../../domain/source-name.ts';
import type { Reply } from '../../../upstream/http.ts';

interface Vendor {
  readonly source: SourceName;
  readonly label: string;
}

const KINDS = {
  unknownMarket: ['UNKNOWN_MARKET', () => 'does not know this market. It may have been delisted: search `markets`'],
  rejected: ['UPSTREAM_BAD_RESPONSE', () => 'rejected the request. Run `wickgate doctor` to check the source'],
  throttled: ['UPSTREAM_RATE_LIMITED', () => 'is limiting requests from this address. Try again later'],
  banned: [
    'UPSTREAM_RATE_LIMITED',
    (source) =>
      `has blocked this address for too many requests. Wait, and lower ${source}_REQUESTS_PER_MINUTE if other programs share the address`,
  ],
  region: [
    'UPSTREAM_DENIED',
    (source) => `does not serve this region. Run the gateway elsewhere, or set ${source}_BASE_URL to a host that does`,
  ],
  bannedOrRegion: [
    'UPSTREAM_DENIED',
    () => 'refuses this address, for too many requests or for its region. If it lasts, run the gateway elsewhere',
  ],
  unavailable: ['UPSTREAM_UNAVAILABLE', () => 'is overloaded or out of order. Try again shortly'],
} as const satisfies Record<string, readonly [ErrorCode, (source: SourceName) => string]>;

/** What an exchange's refusal means. */
export interface Trouble {
  readonly kind: keyof typeof KINDS;
  /** The exchange's own code, or the HTTP status. */
  readonly detail: string;
  /** The whole source rests for this long. */
  readonly waitSeconds?: number;
}

export function errorFor({ source, label }: Vendor, { kind, detail, waitSeconds }: Trouble): GatewayError {
  const [code, explain] = KINDS[kind];
  return new GatewayError(code, `${label} ${explain(source)} (${detail}).`, { source, retryAfterSeconds: waitSeconds });
}

export function statusTrouble(kind: Trouble['kind'], reply: Reply, waitSeconds?: number): Trouble {
  return { kind, detail: `HTTP ${reply.status}`, waitSeconds };
}

/** Where an exchange puts its result code, and what the codes mean. Its wording changes, so that is never read. */
export interface ResultCodes {
  readonly field: string;
  readonly success?: string;
  readonly kinds: Readonly<Record<string, Trouble['kind']>>;
}

const envelope = z.record(z.string(), z.unknown());

/** `waitSeconds` applies if the code turns out to mean throttling. */
export function codeTrouble(codes: ResultCodes, reply: Reply, waitSeconds: number): Trouble | undefined {
  const value = envelope.safeParse(reply.body).data?.[codes.field];
  if (typeof value !== 'string' && typeof value !== 'number') return undefined;
  const code = String(value);
  if (code === codes.success) return undefined;
  const known = Object.hasOwn(codes.kinds, code) ? codes.kinds[code] : undefined;
  if (!known && reply.status >= 300 && reply.status !== 400) return undefined;
  const kind = known ?? 'rejected';
  const detail = `code ${known ? code : quoted(cleanText(code) ?? '', 20)}`;
  return { kind, detail, waitSeconds: kind === 'throttled' ? waitSeconds : undefined };
}
