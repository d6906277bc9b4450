import { type Client, type Result, required } from './client.ts';
import type { WickgateError } from './errors.ts';
import {
  type Source,
  SwapHistoryDocument,
  type SwapSide,
  SwapStreamDocument,
  type SwapStreamSubscription,
} from './generated/operations.ts';
import { keepRefreshing } from './refresh.ts';
import { createStore, LOADING, type Status, type Store, type Warning } from './store.ts';
import { createSwapList, type Swap, type SwapPage } from './swap-list.ts';

export interface SwapOptions {
  /** A chain's name or EVM id, such as `ethereum` or 1. */
  readonly chain: string | number;
  /** The pool's address, or a Uniswap v4 pool id. */
  readonly pool: string;
  /** How many of the latest swaps to hold. Default 50, at most 500. */
  readonly limit?: number;
  readonly side?: SwapSide;
  readonly minValueUsd?: string | number;
  readonly source?: Source;
}

export interface SwapsSnapshot extends Status {
  /** Newest first. */
  readonly swaps: readonly Swap[];
  /** What the list lacks. */
  readonly warnings: readonly Warning[];
}

export const LOADING_SWAPS: SwapsSnapshot = { ...LOADING, swaps: [], warnings: [] };

/** The stream tells neither of a source's outage nor of the removal of a swap that it did not send. History does. */
const REREAD_EVERY_MS = 30_000;
/** A filter can leave pages short or empty. The last page's `SCAN_LIMIT` warning then says that the list is cut. */
const MAX_PAGES = 5;

/** A pool's latest swaps, live. Swaps that the chain drops are taken out, and those of an outage are filled in. */
export function createSwapStore(client: Client, options: SwapOptions): Store<SwapsSnapshot> {
  const { chain, pool, side, minValueUsd, source, limit = 50 } = options;
  const filter = { chain, pool, side, minValueUsd, source };
  const { store, signal, update } = createStore(client, LOADING_SWAPS);
  const list = createSwapList(limit);
  let history: SwapPage | undefined;
  let historyError: WickgateError | undefined;
  let streamError: WickgateError | undefined;
  let hasStreamSpoken = false;
  /** Counted, so that a reading which began before an outage is not taken to cover it. */
  let outages = 0;
  let outagesCovered = 0;

  function publish(): void {
    const error = streamError ?? historyError;
    const swaps = list.latest();
    const isBehind = error !== undefined || outagesCovered < outages || history?.provenance.some(({ stale }) => stale);
    const stale = (history !== undefined || swaps.length > 0) && isBehind === true;
    update({ swaps, warnings: history?.warnings ?? [], loading: !history && !error, stale, error });
  }

  async function readPage(first: number, after?: string | null): Promise<SwapPage> {
    const { data, errors } = await client.query(SwapHistoryDocument, { ...filter, first, after }, signal);
    return required(data.pool?.swaps, errors);
  }

  async function readHistory(): Promise<void> {
    const outagesBefore = outages;
    let page = await readPage(limit);
    const { provenance } = page;
    const nodes = [...page.nodes];
    for (let pages = 1; pages < MAX_PAGES && nodes.length < limit && page.pageInfo.hasNextPage; pages++) {
      page = await readPage(limit - nodes.length, page.pageInfo.endCursor);
      nodes.push(...page.nodes);
    }
    history = { ...page, nodes, provenance };
    historyError = undefined;
    outagesCovered = outagesBefore;
    list.setHistory(history);
    publish();
  }

  const reread = keepRefreshing(readHistory, REREAD_EVERY_MS, {
    signal,
    onError(error) {
      historyError = error;
      publish();
    },
  });

  function subscribed(): void {
    list.resubscribed();
    hasStreamSpoken = false;
    if (!streamError) return;
    streamError = undefined;
    outages++;
    reread();
  }

  function next({ data: { swaps: message } }: Result<SwapStreamSubscription>): void {
    list.apply(message);
    // The stream may have begun later than history ended, and only its first message shows that it has begun.
    if (!hasStreamSpoken || message.removed || message.warnings.some(({ code }) => code === 'GAP')) reread();
    hasStreamSpoken = true;
    publish();
  }

  function onError(error: WickgateError): void {
    streamError = error;
    publish();
  }

  const sink = { next, subscribed, interrupted: onError, end: onError };
  signal.addEventListener('abort', client.subscribe(SwapStreamDocument, filter, sink, { renew: true }));
  return store;
}
