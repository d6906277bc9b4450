import { createHash } from 'node:crypto';
import { z } from 'zod';
import { normalizeAddress } from '../../domain/address.ts';
import { CHAINS } from '../../domain/chains.ts';
import type { Transfer, TransferMonitor } from '../shared/capabilities/transfers.ts';
import { unsignedBigInteger } from '../shared/evm-wire.ts';
import { integer, orUnknown, unixSecondsAsMs } from '../shared/wire.ts';

/** The five fields that are public. */
export const TransferRecord: z.ZodType<Transfer> = z
  .looseObject({
    chain_type: z.string(),
    chain_id: integer,
    tx_hash: z.string().regex(/^[\da-z]{1,200}$/i),
    // Zero is what a transaction that is in no block yet would have.
    height: orUnknown(unsignedBigInteger.refine((height) => height > 0n)),
    tx_time: orUnknown(unixSecondsAsMs.refine((timeMs) => timeMs > 0)),
  })
  .transform(({ chain_type, chain_id, tx_hash, height, tx_time, ...details }, context) => {
    const chain = CHAINS.find(
      ({ spellings: { transfers } }) => transfers?.type === chain_type.toLowerCase() && transfers.id === chain_id,
    );
    if (!chain) {
      context.addIssue({ code: 'custom', path: ['chain_type'], message: 'a chain that the gateway does not know' });
      return z.NEVER;
    }
    const transactionHash = chain.evmChainId === null ? tx_hash : tx_hash.toLowerCase();
    // An id, where there is one, keeps the key steady while fields such as a confirmation count change.
    const identity = JSON.stringify([chain.slug, transactionHash, details.id ?? details]);
    const key = createHash('sha256').update(identity).digest('base64url').slice(0, 16);
    return { key, chain, transactionHash, blockNumber: height, timeMs: tx_time, details };
  });

/** Fields that a stranger can fill with someone else's address without moving anything of theirs. */
const FREE_TEXT = /memo|note|remark|comment|message|label|name|symbol|^(?:call_?data|input(?:_?data)?)$/i;
/** A token's contract is no party to its transfers, and following it would show those of every watched address. */
const TOKEN_CONTRACT = /^(?:token|contract|mint|asset)(?:_?contract)?(?:_?addr(?:ess)?)?$/i;
/** An EVM log holds an address as a word of 32 bytes. */
const WORD_PADDING = /^0x0{24}(?=[\da-f]{40}$)/i;
const MAX_DEPTH = 8;

/**
 * Which fields hold the sender and the receiver is not public, so a record involves every address that is the whole
 * value of one of its fields, at any depth.
 */
export const readPushedRecord: TransferMonitor['read'] = (record) => {
  const transfer = TransferRecord.safeParse(record).data;
  if (!transfer) return null;
  const texts = textsIn(transfer.details, MAX_DEPTH);
  return {
    transfer,
    involved: new Set(
      texts.flatMap((text) => normalizeAddress(transfer.chain, text.replace(WORD_PADDING, '0x'), 'account') ?? []),
    ),
  };
};

function textsIn(value: unknown, depth: number): string[] {
  if (typeof value === 'string') return [value];
  if (typeof value !== 'object' || value === null || depth === 0) return [];
  return Object.entries(value).flatMap(([key, inner]) =>
    FREE_TEXT.test(key) || TOKEN_CONTRACT.test(key) ? [] : textsIn(inner, depth - 1),
  );
}
