import { z } from 'zod';
import type { OnchainRef } from '../../domain/address.ts';
import { MINUTE_MS } from '../../domain/time.ts';
import { type HttpClient, route } from '../../upstream/http.ts';
import type { Research, TokenProfile, TopHolders } from '../shared/capabilities/token-research.ts';
import { ALL_HOLDERS, hasHolders, readHolders } from '../shared/coingecko/holders.ts';
import { type Reading, withWarnings } from '../shared/coingecko/reading.ts';
import { amount, count, hasNetwork, label, link, listOf, networkOf, prose, share } from '../shared/coingecko/values.ts';
import * as wire from '../shared/wire.ts';
import { isUnknown, SOURCE, unknownIsAnswer } from './errors.ts';

/** Any other word, such as "unknown", is no verdict. */
const verdict = wire.orUnknown(z.union([z.boolean(), z.enum(['yes', 'no']).transform((word) => word === 'yes')]));

const INFO = z.object({
  data: z.object({
    attributes: z.object({
      address: z.string(),
      description: prose,
      categories: listOf(label),
      websites: listOf(link),
      twitter_handle: label,
      telegram_handle: label,
      discord_url: link,
      gt_score: amount,
      gt_verified: verdict,
      holders: wire.orUnknown(
        z.object({ count, distribution_percentage: wire.orUnknown(z.object({ top_10: share })) }),
      ),
      mint_authority: verdict,
      freeze_authority: verdict,
      is_honeypot: verdict,
    }),
  }),
});

function readProfile(body: unknown): TokenProfile {
  const info = wire.decode(SOURCE, INFO, body).data.attributes;
  return {
    description: info.description,
    categories: info.categories,
    websites: info.websites,
    twitterHandle: info.twitter_handle,
    telegramHandle: info.telegram_handle,
    discordUrl: info.discord_url,
    trustScore: info.gt_score,
    verified: info.gt_verified,
    holderCount: info.holders?.count,
    top10Share: info.holders?.distribution_percentage?.top_10,
    mintable: info.mint_authority,
    freezable: info.freeze_authority,
    honeypot: info.is_honeypot,
  };
}

function tokenPath({ chain, address }: OnchainRef): string {
  return route`/networks/${networkOf(chain)}/tokens/${address}`;
}

export function tokenProfile(http: HttpClient): Research<TokenProfile> {
  const load = http.endpoint<OnchainRef, TokenProfile | null>({
    request: (token) => ({ path: `${tokenPath(token)}/info` }),
    classify: unknownIsAnswer,
    decode: (reply) => (isUnknown(reply) ? null : readProfile(reply.body)),
    lifetimeMs: 5 * MINUTE_MS,
  });
  return { serves: hasNetwork, load };
}

export function topHolders(http: HttpClient): Research<TopHolders> {
  const load = http.endpoint<OnchainRef, Reading<TopHolders | null>>({
    request: (token) => ({ path: `${tokenPath(token)}/top_holders`, query: ALL_HOLDERS }),
    classify: unknownIsAnswer,
    decode: (reply, { chain }) => (isUnknown(reply) ? { value: null } : readHolders(SOURCE, chain, reply.body)),
    lifetimeMs: MINUTE_MS,
  });
  return { serves: hasHolders, load: withWarnings(load) };
}
