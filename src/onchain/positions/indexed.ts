import { type OnchainRef, refKey } from '../../domain/address.ts';
import { GatewayError } from '../../domain/errors.ts';
import { memoizeWeakly } from '../../domain/memoize.ts';
import { MAX_PAGE_SIZE } from '../../domain/page.ts';
import type { PositionFacts } from '../../domain/position.ts';
import type { PositionListing } from '../../sources/shared/capabilities/positions.ts';
import type { Provider } from '../../sources/source.ts';
import type { Reader } from '../reader.ts';
import type { Position } from './position.ts';

const MAX_PAGES = 10;

interface IndexedList {
  readonly positions: readonly Position[];
  readonly isWhole: boolean;
}

async function readList(reader: Reader, indexer: Provider<PositionListing>, account: OnchainRef): Promise<IndexedList> {
  const positions: Position[] = [];
  let cursor: string | null = null;
  for (let pages = 0; pages === 0 || (cursor !== null && pages < MAX_PAGES); pages++) {
    const page: ReturnType<PositionListing['page']> = indexer.capability.page(
      account,
      cursor,
      MAX_PAGE_SIZE,
      reader.call,
    );
    const { value, provenance } = await reader.gate.during(page);
    positions.push(...value.rows.map((row) => ({ ...row, account, provenance })));
    cursor = value.next;
  }
  return { positions, isWhole: cursor === null };
}

/** An operation reads an account's list once, however many of its positions need it. */
const listsOf = memoizeWeakly((_: Reader) => new Map<string, Promise<IndexedList>>());

function isSame(nft: PositionFacts, row: PositionFacts): boolean {
  const { pool, tickLower, tickUpper, tokenId, positionManager } = nft;
  if (row.pool.address !== pool.address || row.tickLower !== tickLower || row.tickUpper !== tickUpper) return false;
  if (row.tokenId !== undefined)
    return row.tokenId === tokenId && (row.positionManager ?? positionManager) === positionManager;
  // The pool files an NFT's liquidity under its manager, with the token id as the salt. Such a row's key holds both.
  return (
    row.salt !== undefined &&
    BigInt(row.salt) === tokenId &&
    row.key.split('/').some((part) => part === positionManager)
  );
}

/**
 * A position as an indexer lists it, for what the chain does not tell of a v4 position: its fees and who changed it.
 * Undefined if no indexer is on, or it does not list this very position for the account.
 */
export async function asIndexed(reader: Reader, position: Position): Promise<Position | undefined> {
  const { account, pool, provenance } = position;
  const indexer = reader.sources
    .offering('accountPositions')
    .find(({ capability }) => !capability.isExact && capability.refuses(account) === null);
  if (indexer?.source === provenance.source) return position;
  if (!indexer || pool.kind !== 'V4') return undefined;

  const list = listsOf(reader).get(refKey(account)) ?? readList(reader, indexer, account);
  listsOf(reader).set(refKey(account), list);
  const { positions, isWhole } = await list;
  const found = positions.find((row) => isSame(position, row));
  if (found || isWhole) return found;
  const message = `This position is not among the first ${positions.length} that ${indexer.label} lists for its account.`;
  throw new GatewayError('LIMIT_EXCEEDED', message, { source: indexer.source });
}
