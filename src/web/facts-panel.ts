import type { Client } from '../client/index.ts';
import { keepTrying, pause } from '../client/retry.ts';
import { byId, element, externalLink, fill, note, term, warnings } from './dom.ts';
import { formatPercent, formatPrice, formatUsd, shorten, symbolOf, UNKNOWN } from './format.ts';
import { formatDate, wallClock } from './format-time.ts';
import { type ExploredChainFragment, MarketFactsDocument, type MarketFactsQuery } from './generated/operations.ts';
import { addressUrl } from './links.ts';
import { showNames } from './market-heading.ts';
import { protocolName } from './market-label.ts';
import { orient, pairOf, poolOf } from './pair.ts';
import { STALE } from './status.ts';
import { showSwaps } from './swap-list.ts';

type Facts = NonNullable<MarketFactsQuery['market']>;
type PoolFacts = NonNullable<Facts['pool']>;

const REFRESH_MS = 30_000;

/** Shows what is known of a market's pool or token, names it in the heading, and lists a pool's swaps. Other markets have neither. */
export function showFacts(client: Client, symbol: string, signal: AbortSignal): void {
  const ref = poolOf(symbol);
  if (!ref && !symbol.startsWith('token:')) return;
  const [panel, body] = [byId('facts'), byId('facts-body')];
  const kind = ref ? 'pool' : 'token';
  panel.hidden = false;
  byId('facts-title').textContent = kind;
  signal.addEventListener('abort', () => {
    panel.hidden = true;
  });
  fill(body, note('Loading…'));
  const describeSwaps = ref && showSwaps(client, symbol, ref, signal);

  const refresh = async (progressed: () => void): Promise<void> => {
    while (!signal.aborted) {
      const { data, errors } = await client.query(MarketFactsDocument, { symbol }, signal);
      progressed();
      const { pool, token } = data.market ?? {};
      if (pool || token) showNames({ symbol, pool, token });
      const rows = pool ? poolRows(symbol, pool) : token && tokenRows(token);
      const isStale = (pool ?? token)?.provenance.some(({ stale }) => stale);
      fill(
        body,
        rows
          ? element('dl', { className: 'facts' }, ...rows)
          : errors.length === 0 && note(`No source knows this ${kind}.`),
        warnings([...errors, ...(isStale ? [STALE] : [])]),
      );
      if (pool) describeSwaps?.(pool);
      await pause(REFRESH_MS, signal);
    }
  };
  void keepTrying(refresh, { signal, onError: ({ message }) => fill(body, note(message, 'warn')) });
}

function addressLink(chain: ExploredChainFragment, address: string, text = shorten(address)): HTMLElement {
  return Object.assign(externalLink(addressUrl(chain, address), text), { title: address });
}

function poolRows(symbol: string, pool: PoolFacts): HTMLElement[] {
  const pair = pairOf(symbol, pool);
  const { chain, createdAt } = pool;
  const tokens = [pair.base, pair.quote].flatMap((token) =>
    token ? term(symbolOf(token), addressLink(chain, token.address, token.name ?? undefined)) : [],
  );
  return [
    term('Price', `${formatPrice(orient(pool.price, pair))} ${symbolOf(pair.quote)} per ${symbolOf(pair.base)}`),
    term('Liquidity', formatUsd(pool.tvlUsd)),
    term('Fee', `${formatPercent(pool.feeRate)}${pool.dynamicFee ? ' (dynamic)' : ''}`),
    term('Fee APR, 24h', formatPercent(pool.stats?.feeApr)),
    term('Protocol', `${protocolName(pool.protocol) ?? UNKNOWN} on ${chain.name}`),
    term('Created', createdAt ? formatDate(wallClock(Date.parse(createdAt))) : UNKNOWN),
    ...tokens,
    term('Address', addressLink(chain, pool.address)),
  ];
}

function tokenRows(token: NonNullable<Facts['token']>): HTMLElement[] {
  return [
    term('Name', token.name ?? UNKNOWN),
    term('Market cap', formatUsd(token.marketCapUsd)),
    term('Fully diluted', formatUsd(token.fdvUsd)),
    term('Liquidity', formatUsd(token.liquidityUsd)),
    term('Chain', token.chain.name),
    term('Address', addressLink(token.chain, token.address)),
  ];
}
