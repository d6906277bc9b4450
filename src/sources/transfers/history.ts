import { z } from 'zod';
import { badInput } from '../../domain/errors.ts';
import type { Warning } from '../../domain/provenance.ts';
import type { HttpClient } from '../../upstream/http.ts';
import type { VendorPage } from '../shared/capabilities/onchain.ts';
import type { Transfer, TransferMonitor, TransferQuery } from '../shared/capabilities/transfers.ts';
import { badResponse, decode, decodeRows, integer, orUnknown } from '../shared/wire.ts';
import { TransferRecord } from './records.ts';
import { unwrap } from './replies.ts';

const source = 'TRANSFERS';
/** The vendor's maximum. A call is billed the same for any size. */
const PAGE_SIZE = 100;

/** Sent back, a 0 would start the list again. */
const cursorId = orUnknown(integer.refine((id) => id > 0));

interface HistoryPage extends VendorPage<Transfer> {
  readonly warnings: readonly Warning[];
}

/** The request takes an `id` to go on from, but where the answer gives it is not public. */
function readPage(body: unknown, { account }: TransferQuery, cursor: number | undefined): HistoryPage {
  const envelope = unwrap(body, [0, 1]);
  const items = decode(source, z.object({ data: z.array(z.unknown()) }), envelope).data;
  const { rows: records, warnings } = decodeRows(source, TransferRecord, items);
  const rows = numberTwins(records);
  if (rows.some(({ chain }) => chain !== account.chain))
    throw badResponse(source, 'chain_type: not the chain asked for');

  // A short page is the last only if the answer names no next one: the vendor may filter a page after cutting it.
  const isFull = items.length >= PAGE_SIZE;
  const id = cursorId.parse(envelope.next_id) ?? (isFull ? cursorId.parse(rows.at(-1)?.details.id) : undefined);
  if (id !== undefined && id !== cursor) return { rows, warnings, next: String(id) };
  if (!isFull) return { rows, warnings, next: null };
  const message = 'There may be more transfers, but the answer does not show how to ask for them.';
  return { rows, warnings: [...warnings, { code: 'TRUNCATED', message, source }], next: null };
}

/** One transaction can make the same transfer twice. Without ids the records are equal, and still both count. */
function numberTwins(records: readonly Transfer[]): Transfer[] {
  const seen = new Map<string, number>();
  return records.map((record) => {
    const twins = seen.get(record.key) ?? 0;
    seen.set(record.key, twins + 1);
    return twins === 0 ? record : { ...record, key: `${record.key}.${twins}` };
  });
}

export function createHistory(client: HttpClient, path: string): TransferMonitor['history'] {
  const read = client.endpoint<{ query: TransferQuery; id: number | undefined }, HistoryPage>({
    request: ({ query: { account, token, type }, id }) => ({
      method: 'POST',
      path,
      body: {
        chain_type: account.chain.spellings.transfers?.type,
        chain_id: account.chain.spellings.transfers?.id,
        address: account.address,
        token,
        tx_type: type,
        limit: PAGE_SIZE,
        id,
      },
    }),
    lifetimeMs: 5000,
    // The vendor gives up after 15 seconds, and says so.
    timeoutMs: 17_000,
    decode: ({ body }, { query, id }) => readPage(body, query, id),
  });

  return {
    refuses: ({ account: { chain } }) => (chain.spellings.transfers ? null : `it does not cover ${chain.name}`),
    async page(query, cursor, _size, call) {
      const id = cursorId.parse(cursor);
      if (cursor !== null && id === undefined) throw badInput('This cursor is damaged. Start again without it.');
      const { value, provenance } = await read({ query, id }, call);
      return { value, provenance, warnings: value.warnings };
    },
  };
}
