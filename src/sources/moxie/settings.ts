import { setting } from '../../config/setting.ts';
import { listOf, oneOf } from '../../config/value-types.ts';

export interface Tier {
  readonly perMinute: number;
  readonly perMonth: number | null;
  readonly maxRows: number;
  /** The free tier alone lacks five-minute bars and old history. */
  readonly free: boolean;
}

export const TIERS = {
  free: { perMinute: 10, perMonth: 5000, maxRows: 500, free: true },
  builder: { perMinute: 30, perMonth: 25_000, maxRows: 2500, free: false },
  professional: { perMinute: 100, perMonth: 100_000, maxRows: 5000, free: false },
  enterprise: { perMinute: 10_000, perMonth: null, maxRows: 10_000, free: false },
} as const satisfies Record<string, Tier>;

export const MOXIE_TIER = setting({
  name: 'MOXIE_TIER',
  description:
    "Your key's tier: `free`, `builder`, `professional` or `enterprise`. It sets the budgets, page size, intervals " +
    'and depth of history.',
  type: oneOf(['free', 'builder', 'professional', 'enterprise']),
  default: 'free',
});

export interface Pair {
  readonly id: string;
  readonly base: string;
  readonly quote: string;
}

export function parsePair(text: string): Pair | undefined {
  const [, base, quote] = /^([A-Z\d]{2,10})\/?([A-Z]{3})$/.exec(text.toUpperCase()) ?? [];
  return base && quote ? { id: base + quote, base, quote } : undefined;
}

/** Those that the vendor's own clients ask for. */
export const KNOWN_PAIRS: string =
  'BTCNGN,ETHNGN,USDTNGN,XRPNGN,SOLNGN,USDCNGN,BTCZAR,ETHZAR,XRPZAR,SOLZAR,USDTZAR,' +
  'ETHKES,BTCKES,USDTKES,USDCKES,BTCGHS,USDTGHS,BTCUGX,USDTUGX';

export const MOXIE_PAIRS = setting({
  name: 'MOXIE_PAIRS',
  description: 'The pairs to offer. With the default, any other pair that the vendor has a live rate for works too.',
  type: listOf({ wanted: 'a coin and a three-letter currency, such as USDT/NGN', parse: parsePair }),
  default: KNOWN_PAIRS,
});
