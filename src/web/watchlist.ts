import { type Client, createTickerStore } from '../client/index.ts';
import { childOf, keepTrying, pause } from '../client/retry.ts';
import { byId, fill, warningList } from './dom.ts';
import { StartingMarketsDocument, WatchlistLabelsDocument } from './generated/operations.ts';
import { recall, remember } from './storage.ts';
import { type WatchlistRow, watchlistRow } from './watchlist-row.ts';

export interface Watchlist {
  /** Keeps the prices live for as long as this client is open. */
  connect(client: Client): void;
  /** Tells it which market is on the chart, for the star and the highlight. */
  setCurrent(symbol: string | undefined): void;
}

const MAX_MARKETS = 50;
const LABEL_RETRY_MS = 60_000;

function recallMarkets(): string[] | undefined {
  const stored = recall('watchlist');
  return stored === undefined ? undefined : [...new Set(stored.split('\n').filter(Boolean))].slice(0, MAX_MARKETS);
}

function showProblem(problem?: { message: string }): void {
  fill(byId('watchlist-warnings'), ...warningList(problem ? [problem] : []));
}

export function createWatchlist(): Watchlist {
  const [star, editing] = [byId('watch', HTMLButtonElement), byId('watchlist-edit')];
  let markets = recallMarkets();
  let rows = new Map<string, WatchlistRow>();
  let current: string | undefined;
  let client: Client | undefined;
  let following: AbortController | undefined;

  function save(changed: string[]): void {
    remember('watchlist', changed.join('\n'));
    show(changed);
  }

  function remove(symbol: string): void {
    save([...rows.keys()].filter((each) => each !== symbol));
  }

  function moveUp(symbol: string): void {
    const order = [...rows.keys()];
    const index = order.indexOf(symbol);
    save(order.toSpliced(index, 1).toSpliced(Math.max(0, index - 1), 0, symbol));
    rows.get(symbol)?.node.querySelector('button')?.focus();
  }

  function markCurrent(): void {
    star.disabled = current === undefined || markets === undefined;
    star.ariaPressed = String(current !== undefined && rows.has(current));
    for (const [symbol, { node }] of rows) node.ariaCurrent = String(symbol === current);
  }

  function show(list: string[]): void {
    const create = (symbol: string): WatchlistRow =>
      watchlistRow(symbol, { moveUp: () => moveUp(symbol), remove: () => remove(symbol) });
    markets = list;
    rows = new Map(list.map((symbol) => [symbol, rows.get(symbol) ?? create(symbol)]));
    fill(byId('watched'), ...[...rows.values()].map(({ node }) => node));
    byId('watchlist-empty').hidden = list.length > 0;
    markCurrent();
    showProblem();
    following?.abort();
    if (!client) return;
    following = childOf(client.closed);
    follow(client, rows, following.signal);
  }

  star.addEventListener('click', () => {
    if (current === undefined) return;
    if (rows.has(current)) remove(current);
    else if (rows.size < MAX_MARKETS) save([...rows.keys(), current]);
    else showProblem({ message: `The watchlist holds ${MAX_MARKETS} markets. Remove one first.` });
  });
  editing.addEventListener('click', () => {
    editing.textContent = byId('watched').classList.toggle('editing') ? 'Done' : 'Edit';
  });
  // Without this, an edit in one tab would undo those made in another.
  addEventListener('storage', () => {
    const stored = recallMarkets();
    if (stored && String(stored) !== String(markets)) show(stored);
  });

  return {
    connect(opened) {
      client = opened;
      const start = async (): Promise<void> => show(markets ?? (await startingMarkets(opened)));
      void keepTrying(start, { signal: opened.closed, onError: showProblem });
    },
    setCurrent(symbol) {
      current = symbol;
      markCurrent();
    },
  };
}

async function startingMarkets(client: Client): Promise<string[]> {
  const { data } = await client.query(StartingMarketsDocument, {}, client.closed);
  return [...new Set(Object.values(data).flatMap((found) => found?.nodes[0]?.symbol ?? []))];
}

function follow(client: Client, rows: ReadonlyMap<string, WatchlistRow>, signal: AbortSignal): void {
  const store = createTickerStore(client, [...rows.keys()]);
  signal.addEventListener('abort', store.close);
  store.listen(({ tickers, error }) => {
    for (const ticker of tickers) rows.get(ticker.market)?.quote(ticker);
    showProblem(error);
  });

  let unnamed = [...rows.keys()];
  async function readLabels(): Promise<void> {
    while (unnamed.length > 0 && !signal.aborted) {
      const { data } = await client.query(WatchlistLabelsDocument, { markets: unnamed }, signal);
      const found = unnamed.map((symbol, i) => ({ symbol, market: data.tickers?.[i]?.market }));
      for (const { symbol, market } of found) if (market) rows.get(symbol)?.describe(market);
      unnamed = found.filter(({ market }) => !market).map(({ symbol }) => symbol);
      await pause(LABEL_RETRY_MS, signal);
    }
  }
  // A row without a label is named from its symbol, and whatever is wrong shows in its ticker.
  void keepTrying(readLabels, { signal, onError() {} });
}
