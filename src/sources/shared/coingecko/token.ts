import { z } from 'zod';
import type { TokenFacts } from '../../../domain/onchain.ts';
import * as wire from '../wire.ts';
import { label, link } from './values.ts';

export type TokenIdentity = Pick<TokenFacts, 'symbol' | 'name' | 'decimals' | 'logoUrl' | 'coingeckoId'>;

/** The attributes that a token has wherever it appears. */
export const TOKEN_IDENTITY: z.ZodType<TokenIdentity> = z
  .object({
    symbol: label,
    name: label,
    decimals: wire.orUnknown(wire.tokenDecimals),
    image_url: link,
    coingecko_coin_id: label,
  })
  .transform(({ image_url, coingecko_coin_id, ...rest }) => ({
    ...rest,
    logoUrl: image_url,
    coingeckoId: coingecko_coin_id,
  }));
