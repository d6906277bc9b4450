import type { Client, WickgateError } from '../client/index.ts';
import { childOf, keepTrying, untilEnded } from '../client/retry.ts';
import { byId, element, fill, note, warningList } from './dom.ts';
import { formatAmount, symbolOf, UNKNOWN } from './format.ts';
import { NewSwapsDocument, type NewSwapsSubscription, RecentSwapsDocument } from './generated/operations.ts';

type Swap = NewSwapsSubscription['swaps']['swap'];
type Messages = readonly { readonly message: string }[];

const SHOWN = 30;

export function showSwaps(client: Client, pool: { chain: string; address: string }, signal: AbortSignal): void {
  const container = byId('swaps');
  let swaps: readonly Swap[] = [];
  fill(container, note('Loading…'));

  function show(newestFirst: readonly Swap[], warnings: Messages): void {
    swaps = [...new Map(newestFirst.map((swap) => [swap.id, swap])).values()].slice(0, SHOWN);
    const empty = warnings.length === 0 && note('No recent swaps.');
    fill(
      container,
      element('ul', { className: 'warnings' }, ...warningList(warnings)),
      swaps.length > 0 ? table(swaps) : empty,
    );
  }

  /** Subscribes first and reads second, so that no swap falls between the two. */
  async function attempt(progressed: () => void): Promise<void> {
    const current = childOf(signal);
    let pushed: readonly Swap[] = [];
    const live = untilEnded(client, NewSwapsDocument, pool, current.signal, ({ data }) => {
      progressed();
      const { swap, warnings } = data.swaps;
      pushed = [swap, ...pushed].slice(0, SHOWN);
      show([swap, ...swaps], warnings);
    });
    const recent = client.query(RecentSwapsDocument, pool, current.signal).then(({ data, errors }) => {
      const read = data.pool?.swaps?.nodes ?? [];
      show([...pushed.filter(({ id }) => !read.some((swap) => swap.id === id)), ...read], errors);
    });
    await Promise.all([live, recent]).finally(() => current.abort());
  }

  void keepTrying(attempt, { signal, onError: (error: WickgateError) => show(swaps, [error]) });
}

function table(swaps: readonly Swap[]): HTMLElement {
  const cell = (text: string, title = text): HTMLElement => element('td', { title }, text);
  const side = (amount: string | null, token: Swap['tokenIn']): HTMLElement =>
    cell(`${formatAmount(amount)} ${symbolOf(token)}`, `${amount ?? UNKNOWN} ${symbolOf(token)}`);
  const rows = swaps.map(({ timestamp, amountIn, tokenIn, amountOut, tokenOut }) =>
    element('tr', {}, cell(shortTime(timestamp), timestamp ?? ''), side(amountIn, tokenIn), side(amountOut, tokenOut)),
  );
  const head = element('tr', {}, ...['Time', 'Paid', 'Received'].map((name) => element('th', { scope: 'col' }, name)));
  return element('table', {}, element('thead', {}, head), element('tbody', {}, ...rows));
}

/** An indexer can be days behind, and a bare time of day would hide that. */
function shortTime(timestamp: string | null): string {
  if (timestamp === null) return UNKNOWN;
  return Date.now() - Date.parse(timestamp) > 86_400_000 ? timestamp.slice(2, 10) : timestamp.slice(11, 19);
}
