import { z } from 'zod';
import type { OnchainRef } from '../../domain/address.ts';
import type { Decimal } from '../../domain/decimal.ts';
import { MINUTE_MS } from '../../domain/time.ts';
import { type Fetcher, type HttpClient, route } from '../../upstream/http.ts';
import type { HolderBand, Research, TokenProfile, TopHolders } from '../shared/capabilities/token-research.ts';
import { ALL_HOLDERS, hasHolders, readHolders } from '../shared/coingecko/holders.ts';
import { type Reading, withWarnings } from '../shared/coingecko/reading.ts';
import { createRespeller } from '../shared/coingecko/spelling.ts';
import {
  amount,
  count,
  hasNetwork,
  label,
  link,
  listOf,
  networkOf,
  prose,
  refOn,
  share,
  timeMs,
} from '../shared/coingecko/values.ts';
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
      farcaster_url: link,
      zora_url: link,
      banner_image_url: link,
      gt_score: amount,
      gt_score_details: wire.orUnknown(
        z
          .object({ pool: amount, transaction: amount, creation: amount, info: amount, holders: amount })
          .transform(({ transaction, ...rest }) => ({ ...rest, transactions: transaction })),
      ),
      developer_address: label,
      developer_holding_percentage: share,
      gt_verified: verdict,
      holders: wire.orUnknown(
        z.object({ count, last_updated: timeMs, distribution_percentage: wire.orUnknown(z.record(z.string(), share)) }),
      ),
      mint_authority: verdict,
      freeze_authority: verdict,
      is_honeypot: verdict,
    }),
  }),
});

/** The keys differ by chain: `top_10`, then such as `11_30` and `31_50`, then `rest`. */
function holderBands({ rest, ...ranked }: Readonly<Record<string, Decimal | undefined>> = {}): HolderBand[] {
  const bands = Object.entries(ranked)
    .flatMap(([key, held]) => {
      const [, from, to] = /^(top|\d{1,4})_(\d{1,4})$/.exec(key) ?? [];
      return to && held ? [{ fromRank: from === 'top' ? 1 : Number(from), toRank: Number(to), share: held }] : [];
    })
    .sort((a, b) => a.fromRank - b.fromRank);
  const last = bands.at(-1);
  const isWhole = bands.length === Object.keys(ranked).length;
  return last && rest && isWhole ? [...bands, { fromRank: last.toRank + 1, share: rest }] : bands;
}

function readProfile(body: unknown, { chain }: OnchainRef): TokenProfile {
  const info = wire.decode(SOURCE, INFO, body).data.attributes;
  return {
    description: info.description,
    categories: info.categories,
    websites: info.websites,
    twitterHandle: info.twitter_handle,
    telegramHandle: info.telegram_handle,
    discordUrl: info.discord_url,
    farcasterUrl: info.farcaster_url,
    zoraUrl: info.zora_url,
    bannerUrl: info.banner_image_url,
    trustScore: info.gt_score,
    trustScores: info.gt_score_details,
    verified: info.gt_verified,
    holderCount: info.holders?.count,
    top10Share: info.holders?.distribution_percentage?.top_10,
    holderBands: holderBands(info.holders?.distribution_percentage),
    holdersUpdatedAtMs: info.holders?.last_updated,
    developerAddress: refOn(chain, info.developer_address ?? '', 'account')?.address,
    developerShare: info.developer_holding_percentage,
    mintable: info.mint_authority,
    freezable: info.freeze_authority,
    honeypot: info.is_honeypot,
  };
}

function tokenPath({ chain, address }: OnchainRef): string {
  return route`/networks/${networkOf(chain)}/tokens/${address}`;
}

function inEitherSpelling<T>(load: Fetcher<OnchainRef, T | null>): Fetcher<OnchainRef, T | null> {
  const respell = createRespeller();
  return (token, call) =>
    respell(
      token,
      (address) => load({ chain: token.chain, address }, call),
      ({ value }) => value === null,
    );
}

export function tokenProfile(http: HttpClient): Research<TokenProfile> {
  const load = http.endpoint<OnchainRef, TokenProfile | null>({
    request: (token) => ({ path: `${tokenPath(token)}/info` }),
    classify: unknownIsAnswer,
    decode: (reply, token) => (isUnknown(reply) ? null : readProfile(reply.body, token)),
    lifetimeMs: 5 * MINUTE_MS,
  });
  return { serves: hasNetwork, load: inEitherSpelling(load) };
}

export function topHolders(http: HttpClient): Research<TopHolders> {
  const load = http.endpoint<OnchainRef, Reading<TopHolders | null>>({
    request: (token) => ({ path: `${tokenPath(token)}/top_holders`, query: ALL_HOLDERS }),
    classify: unknownIsAnswer,
    decode: (reply, { chain }) => (isUnknown(reply) ? { value: null } : readHolders(SOURCE, chain, reply.body)),
    lifetimeMs: MINUTE_MS,
  });
  return { serves: hasHolders, load: inEitherSpelling(withWarnings(load)) };
}
