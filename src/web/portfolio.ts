import { required } from '../client/client.ts';
import type { Client } from '../client/index.ts';
import { childOf, keepTrying, pause } from '../client/retry.ts';
import { byId, element, fill, note, term, warnings } from './dom.ts';
import { formatUsd, UNKNOWN } from './format.ts';
import { PoolDepthDocument, PortfolioDocument, type PortfolioQueryVariables } from './generated/operations.ts';
import { type Position, positionCard } from './position-card.ts';
import { DEPTH_AROUND, type Depth } from './range-chart.ts';
import { STALE } from './status.ts';

type Account = { readonly chain: string; readonly address: string };
type Message = { readonly message: string };

interface Holdings {
  readonly positions: readonly Position[];
  readonly hasMore: boolean;
  /** False when there may be positions that are not listed. */
  readonly isWhole: boolean;
  readonly problems: readonly Message[];
}

const REFRESH_MS = 60_000;
const BY_INITIATOR = { message: 'These are the positions that this account changed. It may no longer hold them.' };
const ABOUT_FEES = 'On Uniswap v3, the fees to collect include tokens that were withdrawn but not yet collected.';

export function showPortfolio(client: Client, account: Account, signal: AbortSignal): void {
  const container = byId('positions');
  const depths = new Map<string, Depth>();
  fill(container, note('Loading…'));

  function follow(pages: number): void {
    const lifetime = childOf(signal);
    const more = element('button', { type: 'button' }, 'Show more');
    more.addEventListener('click', () => {
      more.disabled = true;
      lifetime.abort();
      follow(pages + 1);
    });

    function draw({ positions, hasMore, isWhole, problems }: Holdings, depthErrors: readonly Message[]): void {
      const cards = positions.map((each) => positionCard(each, depths.get(each.pool?.address ?? '') ?? []));
      const total = (name: string, field: 'valueUsd' | 'collectableUsd'): HTMLElement =>
        term(
          name,
          element(
            'strong',
            {},
            formatTotal(
              positions.map((each) => each[field]),
              isWhole,
            ),
          ),
        );
      fill(
        container,
        cards.length > 0
          ? element(
              'dl',
              { className: 'holdings totals' },
              total('Total value', 'valueUsd'),
              total('Fees to collect', 'collectableUsd'),
            )
          : note(isWhole ? 'This account has no open positions.' : 'No open positions were found.'),
        warnings([...problems, ...depthErrors]),
        element('ol', {}, ...cards),
        hasMore && more,
        cards.length > 0 && element('small', { className: 'muted' }, ABOUT_FEES),
      );
    }

    /** One pool at a time, since each costs the node several calls. */
    async function readDepths({ positions }: Holdings): Promise<Message[]> {
      const problems: Message[] = [];
      for (const address of new Set(positions.flatMap(({ pool }) => pool?.address ?? []))) {
        const variables = { chain: account.chain, address, around: DEPTH_AROUND };
        const { data, errors } = await client
          .query(PoolDepthDocument, variables, lifetime.signal)
          .catch((error: Error) => ({ data: undefined, errors: [error] }));
        lifetime.signal.throwIfAborted();
        depths.set(address, data?.pool?.depth ?? []);
        problems.push(...errors.map(({ message }) => ({ message: `A pool's depth is not drawn: ${message}` })));
      }
      return problems;
    }

    async function refresh(progressed: () => void): Promise<void> {
      while (!lifetime.signal.aborted) {
        const holdings = await readHoldings(client, account, pages, lifetime.signal);
        progressed();
        draw(holdings, []);
        draw(holdings, await readDepths(holdings));
        await pause(REFRESH_MS, lifetime.signal);
      }
    }
    void keepTrying(refresh, {
      signal: lifetime.signal,
      onError: ({ message }) => fill(container, note(message, 'down')),
    });
  }
  follow(1);
}

async function readHoldings(client: Client, account: Account, pages: number, signal: AbortSignal): Promise<Holdings> {
  const positions = new Map<string, Position>();
  const problems: Message[] = [];
  let after: string | null = null;
  let hasMore = true;
  let isWhole = true;
  for (let read = 0; hasMore && read < pages; read++) {
    const variables: PortfolioQueryVariables = { ...account, after };
    const { data, errors } = await client.query(PortfolioDocument, variables, signal);
    const page = required(data.account?.positions, errors);
    for (const position of page.nodes) positions.set(position.id, position);
    problems.push(...errors, ...page.warnings);
    if (page.provenance.some(({ stale }) => stale)) problems.push(STALE);
    if (page.matchedBy === 'INITIATOR') problems.push(BY_INITIATOR);
    isWhole &&= page.warnings.length === 0;
    ({ endCursor: after, hasNextPage: hasMore } = page.pageInfo);
  }
  return { positions: [...positions.values()], hasMore, isWhole: isWhole && !hasMore, problems };
}

/** A sum that lacks some of its parts is only a lower bound, and says so. */
function formatTotal(values: readonly (string | null)[], isWhole: boolean): string {
  const known = values.filter((value) => value !== null);
  if (known.length === 0) return UNKNOWN;
  const sum = formatUsd(known.reduce((total, value) => total + Number(value), 0));
  return isWhole && known.length === values.length ? sum : `≥ ${sum}`;
}
