import { secretsInUrl } from '../config/url-secrets.ts';
import { GatewayError } from '../domain/errors.ts';

/** Vendors echo keys and URLs in what they send. This keeps both from travelling further. */
export interface Redactor {
  /** Strikes keys from a reply before an adapter sees it, and so before it can be cut in the middle of one. */
  reply(text: string): string;
  /** The same for a reply that holds no data, where short keys can be struck too. */
  refusal(text: string): string;
  /** Strikes keys of any length, for text that no adapter will read. */
  everywhere(text: string): string;
  /** Strikes keys and addresses. */
  message(text: string): string;
  /** What a log may say about something that was thrown. */
  describe(thrown: unknown): string;
  /** The error itself if it is clean, else a clean copy. */
  error(error: GatewayError): GatewayError;
}

/** A shorter key, such as `test` for a local mock, could match real data by chance, and data must never be altered. */
const LEAST_DISTINCT_LENGTH = 16;
/** A still shorter one could match the vendor's error code, or the JSON round it. */
const LEAST_REFUSAL_LENGTH = 8;
/** A path may also name a network or a contract, and so may the data. */
const LIKE_DATA = /^(?:[a-z_-]+|0x[\da-fA-F]{40})$/;
const ANY_URL = /\b(?:https?|wss?):\/\/[^\s"')]+/gi;

/** `publicUrl` is the vendor's usual address: the parts that `url` shares with it are no secret. */
export function createRedactor(keys: readonly string[], url?: string, publicUrl?: string): Redactor {
  const host = url && new URL(url).host;
  const inUrl = url ? secretsInUrl(url, publicUrl) : [];
  // Longest first, or a secret that holds another would be left in part.
  const spellings = [...keys, ...inUrl].flatMap(spellingsOf).sort((a, b) => b.length - a.length);
  const distinct = [...keys, ...inUrl.filter((part) => !LIKE_DATA.test(part))]
    .filter(({ length }) => length >= LEAST_DISTINCT_LENGTH)
    .flatMap(spellingsOf);
  const inRefusals = spellings.filter(({ length }) => length >= LEAST_REFUSAL_LENGTH);

  function message(text: string): string {
    const withoutUrls = strike(text, spellings).replace(ANY_URL, '[address]');
    // A bare name, such as a container's, is likely to be a word of the message too.
    return host && /[.:]/.test(host) ? withoutUrls.replaceAll(host, '[address]') : withoutUrls;
  }

  function describe(thrown: unknown): string {
    return message(String(thrown)).slice(0, 500);
  }

  return {
    reply: (text) => strike(text, distinct),
    refusal: (text) => strike(text, inRefusals),
    everywhere: (text) => strike(text, spellings),
    message,
    describe,
    error(error) {
      const { code, sourceName: source, retryable, retryAfterSeconds, cause } = error;
      const clean = message(error.message);
      if (clean === error.message && cause === undefined) return error;
      const details = { source, retryable, retryAfterSeconds };
      return new GatewayError(code, clean, { ...details, cause: cause === undefined ? undefined : describe(cause) });
    },
  };
}

function spellingsOf(secret: string): string[] {
  const inJson = JSON.stringify(secret).slice(1, -1);
  return [...new Set([inJson.replaceAll('/', '\\/'), inJson, encodeURIComponent(secret), secret])].filter(Boolean);
}

function strike(text: string, secrets: readonly string[]): string {
  return secrets.reduce((clean, secret) => clean.replaceAll(secret, '[redacted]'), text);
}
