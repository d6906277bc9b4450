import { type Client, required } from './client.ts';
import type { WickgateError } from './errors.ts';
import { AccountPositionsDocument, type AccountPositionsQuery, type Source } from './generated/operations.ts';
import { keepRefreshing } from './refresh.ts';
import { createStore, LOADING, type Status, type Store, type Warning } from './store.ts';

type PositionPage = NonNullable<NonNullable<AccountPositionsQuery['account']>['positions']>;
export type Position = PositionPage['nodes'][number];

export interface PositionOptions {
  /** A chain's name or EVM id, such as `ethereum` or 1. */
  readonly chain: string | number;
  /** The account's address. */
  readonly address: string;
  /** True leaves out positions with no liquidity and nothing to collect. */
  readonly open?: boolean;
  readonly source?: Source;
  /** How long to wait between readings. Default 30,000, at least 1,000. */
  readonly refreshMs?: number;
}

export interface PositionsSnapshot extends Status {
  readonly positions: readonly Position[];
  /** In which sense the positions are the account's. Undefined until they are loaded. */
  readonly matchedBy: PositionPage['matchedBy'] | undefined;
  /** What the list lacks. */
  readonly warnings: readonly Warning[];
}

export const LOADING_POSITIONS: PositionsSnapshot = { ...LOADING, positions: [], matchedBy: undefined, warnings: [] };

const MAX_PAGES = 20;

/** An account's Uniswap positions, read again at intervals. A field that failed is null, and `error` says why. */
export function createPositionStore(client: Client, options: PositionOptions): Store<PositionsSnapshot> {
  const { chain, address, open, source, refreshMs = 30_000 } = options;
  const { store, signal, update } = createStore(client, LOADING_POSITIONS);

  async function read(): Promise<void> {
    const pages: PositionPage[] = [];
    let error: WickgateError | undefined;
    let after: string | null = null;
    do {
      const { data, errors } = await client.query(
        AccountPositionsDocument,
        { chain, address, open, source, after },
        signal,
      );
      const page: PositionPage = required(data.account?.positions, errors);
      pages.push(page);
      error ??= errors[0];
      after = page.pageInfo.hasNextPage ? page.pageInfo.endCursor : null;
    } while (after !== null && pages.length < MAX_PAGES);

    const positions = pages.flatMap(({ nodes }) => nodes);
    const warnings = new Map(pages.flatMap((page) => page.warnings).map((warning) => [warning.message, warning]));
    const cut = { code: 'TRUNCATED', message: `Only the first ${positions.length} positions were read.` };
    update({
      positions,
      matchedBy: pages[0]?.matchedBy,
      warnings: [...warnings.values(), ...(after === null ? [] : [cut])],
      loading: false,
      stale: pages.some(({ provenance }) => provenance.some(({ stale }) => stale)),
      error,
    });
  }

  keepRefreshing(read, refreshMs >= 1000 ? refreshMs : 1000, {
    signal,
    onError: (error) => update({ loading: false, stale: store.snapshot.matchedBy !== undefined, error }),
  });
  return store;
}
