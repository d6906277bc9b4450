import { type Settings, StartupError, setting } from '../../config/setting.ts';
import { oneOf } from '../../config/value-types.ts';
import { DAY_MS, SECOND_MS } from '../../domain/time.ts';

export const PLAN_SETTING = setting({
  name: 'GECKOTERMINAL_PLAN',
  description:
    'The CoinGecko plan of `GECKOTERMINAL_API_KEY`, which decides the host, the header and the limits: `demo`, or ' +
    '`paid` for any paid plan. Without a key, the keyless GeckoTerminal API is used.',
  type: oneOf(['demo', 'paid']),
  default: 'demo',
});

export interface Access {
  readonly name: string;
  readonly baseUrl: string;
  readonly keyHeader?: string;
  readonly requestsPerMinute: number;
  /** Whether it has one-second candles, top holders and list pages past the tenth. */
  readonly paid: boolean;
  /** How far back candles are sure to reach. Absent where the vendor states no limit. */
  readonly historyMs?: number;
  /** How long the vendor may serve an answer from its own cache. */
  readonly cachedMs: number;
}

export const KEYLESS: Access = {
  name: 'Keyless',
  baseUrl: 'https://api.geckoterminal.com/api/v2',
  requestsPerMinute: 10,
  paid: false,
  historyMs: 180 * DAY_MS,
  cachedMs: 60 * SECOND_MS,
};

const KEYED: Readonly<Record<'demo' | 'paid', Access>> = {
  demo: {
    ...KEYLESS,
    name: 'Demo',
    baseUrl: 'https://api.coingecko.com/api/v3/onchain',
    keyHeader: 'x-cg-demo-api-key',
    requestsPerMinute: 30,
  },
  paid: {
    name: 'Paid',
    baseUrl: 'https://pro-api.coingecko.com/api/v3/onchain',
    keyHeader: 'x-cg-pro-api-key',
    requestsPerMinute: 250,
    paid: true,
    cachedMs: 30 * SECOND_MS,
  },
};

export function accessFor(settings: Settings, apiKey: string | undefined): Access {
  const plan = settings.get(PLAN_SETTING);
  if (apiKey !== undefined) return KEYED[plan];
  if (plan === 'paid') throw new StartupError('GECKOTERMINAL_PLAN=paid needs GECKOTERMINAL_API_KEY.');
  return KEYLESS;
}
