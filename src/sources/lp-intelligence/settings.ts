import { setting } from '../../config/setting.ts';
import { integer, oneOf } from '../../config/value-types.ts';

/** The two generations of the vendor's API. */
export const LAYOUTS = {
  current: {
    baseUrl: 'https://api.lp-intelligence.com/api/v1',
    prefix: '/uniswap-v4',
    accounts: '/uniswap-v4/accounts',
    matchedBy: 'OWNER',
  },
  older: { baseUrl: 'https://api.blockforest.xyz/api/v1', prefix: '', accounts: '/wallets', matchedBy: 'INITIATOR' },
} as const;

export type Layout = (typeof LAYOUTS)[keyof typeof LAYOUTS];

export const ROUTES = setting({
  name: 'LP_INTELLIGENCE_ROUTES',
  description:
    "`older` uses the host and routes of `api.blockforest.xyz`. There, an account's positions are those whose " +
    'transactions it sent, not those that it owns.',
  type: oneOf(['current', 'older']),
  default: 'current',
});

export type SwapSigns = 'v4' | 'v3';

export const SWAP_SIGNS = setting<SwapSigns>({
  name: 'LP_INTELLIGENCE_SWAP_SIGNS',
  description: 'What a negative swap amount means. `v4`: the trader paid it. `v3`: the trader received it.',
  type: oneOf(['v4', 'v3']),
  default: 'v4',
});

export const SCAN_PAGES = setting({
  name: 'LP_INTELLIGENCE_SCAN_PAGES',
  description: 'How many pages of 500 pools may be read to find pools by id, for which the vendor has no route.',
  type: integer(1, 1000),
  default: '10',
});
