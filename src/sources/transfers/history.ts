import { z } from 'zod';
import { badInput } from '../../domain/errors.ts';
import type { Warning } from '../../domain/provenance.ts';
import { type ErrorMeaning, MEANINGS } from '../../upstream/error-table.ts';
import type { HttpClient } from '../../upstream/http.ts';
import type { VendorPage } from '../shared/capabilities/onchain.ts';
import type { Transfer, TransferMonitor, TransferQuery } from '../shared/capabilities/transfers.ts';
import { decode, decodeRows, integer, orUnknown } from '../shared/wire.ts';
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

const MAYBE_UNWATCHED: Warning = {
  code: 'NOT_INDEXED',
  message:
    'The transfer monitor has no such transfers, but it may record only the addresses that it watches. An admin can ' +
    'add one with `watchAddresses`.',
  source,
};

const NO_CURSOR: Warning = {
  code: 'TRUNCATED',
  message: 'There may be more transfers, but the answer does not show how to ask for them.',
  source,
};

/** The vendor's two sites name the route differently, and a wrong name looks like any unknown path. */
const UNKNOWN_ROUTE: ErrorMeaning = {
  ...MEANINGS.rejected,
  cause: 'has no history route of that name',
  remedy: 'The operator must try the other value of TRANSFERS_HISTORY_ROUTE, and check TRANSFERS_BASE_URL',
};

const Identified = z.object({ id: cursorId }).catch({ id: undefined });

/**
 * Where rows share an id, such as the transfers of one transaction, a page may end among them, and going on from that
 * id would skip the rest. So the last id's rows are left to the next page.
 */
function withoutLastTie(items: readonly unknown[]): readonly unknown[] {
  const ids = items.map((item) => Identified.parse(item).id);
  const hasTies = ids.some((id, index) => id !== undefined && id === ids[index - 1]);
  const length = ids.findLastIndex((id) => id !== ids.at(-1)) + 1;
  return hasTies && length > 0 ? items.slice(0, length) : items;
}

/** The request takes an `id` to go on from, but where the answer gives it is not public. */
function readPage(body: unknown, { account }: TransferQuery, cursor: number | undefined): HistoryPage {
  const envelope = unwrap(body, [0, 1]);
  const sent = decode(source, z.object({ data: z.array(z.unknown()) }), envelope).data;
  // A short page is the last only if the answer names no next one: the vendor may filter a page after cutting it.
  const isFull = sent.length >= PAGE_SIZE;
  const statedId = cursorId.parse(envelope.next_id);
  const goesByRows = isFull && statedId === undefined;
  const items = goesByRows ? withoutLastTie(sent) : sent;

  const record = TransferRecord.refine(({ chain }) => chain === account.chain, 'not the chain asked for');
  const { rows: records, warnings } = decodeRows(source, record, items);
  const rows = numberTwins(records);

  const id = goesByRows ? items.map((item) => Identified.parse(item).id).findLast(Boolean) : statedId;
  if (id !== undefined && id !== cursor) return { rows, warnings, next: String(id) };
  if (isFull) warnings.push(NO_CURSOR);
  if (sent.length === 0 && cursor === undefined) warnings.push(MAYBE_UNWATCHED);
  return { rows, warnings, next: null };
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
    classify: ({ status }) => (status === 404 ? UNKNOWN_ROUTE : undefined),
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
