import { z } from 'zod';
import type { PositionFacts, PositionFees } from '../../domain/position.ts';
import type { Warning } from '../../domain/provenance.ts';
import { MINUTE_MS, SECOND_MS } from '../../domain/time.ts';
import { route } from '../../upstream/http.ts';
import type { PositionCapabilities } from '../shared/capabilities/positions.ts';
import { bytes32, evmAddress, tick, unsignedBigInteger } from '../shared/evm-wire.ts';
import { decode, decodeRows, label, orUnknown } from '../shared/wire.ts';
import { type Api, MAX_PAGE_SIZE, type PageArgs, refuseChain, Watermark, withWatermark } from './api.ts';
import { isRejection, rejection, SOURCE } from './errors.ts';
import { created, EmbeddedPool } from './shapes.ts';
import { rawAmount, spelled } from './spellings.ts';

const account = orUnknown(evmAddress);
/** The older host sums one account's changes, which is negative if it withdrew what another put in. */
const liquidity = orUnknown(unsignedBigInteger);

const Position = z
  .object({
    pool: EmbeddedPool,
    tick_lower: tick,
    tick_upper: tick,
    token_id: orUnknown(unsignedBigInteger),
    position_id: orUnknown(bytes32),
    position_manager: account,
    owner: account,
    initiator: account,
    sender: account,
    salt: orUnknown(label),
    liquidity,
    ...created,
  })
  .refine((wire) => wire.tick_lower < wire.tick_upper, { path: ['tick_upper'], error: 'expected it above tick_lower' })
  .refine((wire) => (wire.token_id ?? wire.salt ?? wire.position_id) !== undefined, {
    path: ['token_id'],
    error: 'expected a token id, a salt or a position id',
  })
  .transform(({ pool, tick_lower, tick_upper, token_id, salt, ...wire }): PositionFacts => {
    // Without an NFT, a position is what the pool keys it by: the contract that holds it, the range and the salt.
    const keyParts =
      token_id === undefined
        ? [pool.address, wire.sender ?? wire.owner, tick_lower, tick_upper, salt ?? wire.position_id]
        : [wire.position_manager, token_id];
    return {
      pool,
      key: keyParts.join('/'),
      owner: wire.owner,
      initiator: wire.initiator,
      positionManager: wire.position_manager,
      tokenId: token_id,
      salt: bytes32.safeParse(salt?.replace(/^(?:0x)?/, '0x')).data,
      tickLower: tick_lower,
      tickUpper: tick_upper,
      liquidity: wire.liquidity,
      feesId: wire.position_id,
      createdAtMs: wire.created_timestamp,
      createdBlock: wire.created_block,
    };
  });

/** Whether the answer is flat or wrapped is not public. */
function inAnyEnvelope(name: string): string[] {
  return ['item', 'data', 'items.0'].map((wrapper) => `${wrapper}.${name}`);
}

const earned = rawAmount.refine((amount) => amount >= 0n, 'expected an amount of at least 0');

const Fees = spelled(
  Object.fromEntries(
    ['fees_earned0_total', 'fees_earned1_total', 'liquidity'].map((name) => [name, inAnyEnvelope(name)]),
  ),
  z.object({ fees_earned0_total: earned, fees_earned1_total: earned, liquidity }),
).transform(
  (wire): PositionFees => ({
    earned0Raw: wire.fees_earned0_total,
    earned1Raw: wire.fees_earned1_total,
    liquidity: wire.liquidity,
  }),
);

const BY_INITIATOR: Warning = {
  code: 'INEXACT',
  message:
    'These are the positions that the account changed in its own transactions, not those that it owns. Their ' +
    'liquidity is the sum of its changes.',
  source: SOURCE,
};

export function createPositions(api: Api): Pick<PositionCapabilities, 'accountPositions' | 'positionFees'> {
  const { prefix, accounts, matchedBy } = api.layout;
  const readPositions = api.list({
    request: ({ address }: PageArgs & { address: string }) => ({ path: accounts + route`/${address}/positions` }),
    read(items) {
      const { rows, warnings } = decodeRows(SOURCE, Position, items);
      return { rows, warnings: matchedBy === 'OWNER' ? warnings : [...warnings, BY_INITIATOR] };
    },
    lifetimeMs: 15 * SECOND_MS,
  });

  const readFees = api.client.endpoint({
    request: (id: string) => ({ path: prefix + route`/positions/${id}/fees`, query: { chain_id: 1 } }),
    lifetimeMs: MINUTE_MS,
    // A deployment that has not mounted the route answers 404.
    classify: (reply) => (reply.status === 404 || isRejection(reply) ? 'answer' : undefined),
    decode(reply) {
      if (isRejection(reply)) throw rejection(reply, false);
      if (reply.status === 404) return null;
      return { fees: decode(SOURCE, Fees, reply.body), watermark: decode(SOURCE, Watermark, reply.body) };
    },
  });

  return {
    accountPositions: {
      matchedBy,
      rankOf: ({ createdBlock }) => (createdBlock === undefined ? undefined : [Number(createdBlock)]),
      refuses: ({ chain }) => refuseChain(chain),
      page: ({ address }, cursor, size, call) =>
        readPositions({ address, cursor, limit: Math.min(size, MAX_PAGE_SIZE) }, call),
    },
    // How the fee route's id is derived is not public, so only an id that the vendor itself gave is used.
    async positionFees({ feesId }, call) {
      if (feesId === undefined) return api.evident(null);
      const { value, provenance } = await readFees(feesId, call);
      return { value: value?.fees ?? null, provenance: withWatermark(provenance, value?.watermark) };
    },
  };
}
