import { fixedGrid } from '../../../domain/grid.ts';
import { DAY_MS, formatTime, HOUR_MS, MINUTE_MS, SECOND_MS } from '../../../domain/time.ts';
import type { SandboxReply, SandboxRequest, VendorBehaviour, VendorContext } from '../../vendor.ts';
import { jsonNumber } from '../../wire.ts';
import type { WorldCandle, WorldPool, WorldSwap } from '../../world/world.ts';
import { chainOf, poolAt, poolCandles } from '../shared/coingecko/catalog.ts';
import { isPaid, NOT_FOUND, PAST_PLAN, refusal } from './access.ts';

const MAX_TRADES = 300;
const MAX_ROWS = 1000;
const MAX_SPAN_MS = 183 * DAY_MS;
const FREE_HISTORY_MS = 180 * DAY_MS;

const TIMEFRAMES = new Map([
  ['second', { unitMs: SECOND_MS, aggregates: [1, 15, 30] }],
  ['minute', { unitMs: MINUTE_MS, aggregates: [1, 5, 15] }],
  ['hour', { unitMs: HOUR_MS, aggregates: [1, 4, 12] }],
  ['day', { unitMs: DAY_MS, aggregates: [1] }],
]);

function tradeResource(swap: WorldSwap, nowMs: number): object {
  const { pool, zeroForOne } = swap;
  const [from, to] = zeroForOne ? [pool.token0, pool.token1] : [pool.token1, pool.token0];
  // The id's last part is not promised to stay the same, so here it does not.
  const parts = [swap.blockNumber, swap.transactionHash, swap.logIndex, Math.floor(nowMs / SECOND_MS)];
  return {
    id: [pool.chain.spellings.geckoNetwork, ...parts].join('_'),
    type: 'trade',
    attributes: {
      block_number: swap.blockNumber,
      block_timestamp: formatTime(swap.timeMs).replace(/\.\d+/, ''),
      tx_hash: swap.transactionHash,
      tx_from_address: swap.initiator,
      kind: to.address === pool.base.address ? 'buy' : 'sell',
      from_token_address: from.address,
      to_token_address: to.address,
      from_token_amount: zeroForOne ? swap.amount0 : swap.amount1,
      to_token_amount: zeroForOne ? swap.amount1 : swap.amount0,
      volume_in_usd: swap.valueUsd,
    },
  };
}

function trades({ world, clock }: VendorContext, pool: WorldPool): SandboxReply {
  const data: object[] = [];
  for (const swap of world.poolSwaps(pool)) {
    if (data.length === MAX_TRADES || swap.timeMs < clock.now() - DAY_MS) break;
    data.push(tradeResource(swap, clock.now()));
  }
  return { body: { data } };
}

/** Readings: `before` is `inclusive` (default) or `exclusive`; `repeats: 'on'` sends some open times twice. */
function ohlcv({ world, clock, readings }: VendorContext, pool: WorldPool, request: SandboxRequest): SandboxReply {
  const { query, params } = request;
  const timeframe = TIMEFRAMES.get(params.timeframe ?? '');
  const aggregate = Number(query.get('aggregate') ?? 1);
  const limit = Number(query.get('limit') ?? 100);
  if (!timeframe || (params.timeframe === 'second' && !isPaid(request))) return refusal(400, 'Invalid timeframe');
  if (!timeframe.aggregates.includes(aggregate)) return refusal(400, 'Invalid aggregate');
  if (!(limit >= 1 && limit <= MAX_ROWS)) return refusal(400, 'Invalid limit');

  const before = query.get('before_timestamp');
  const slackMs = readings.before === 'exclusive' ? 0 : 1;
  const toMs = Math.min(clock.now() + 1, before ? Number(before) * SECOND_MS + slackMs : Number.POSITIVE_INFINITY);
  const horizonMs = isPaid(request) ? 0 : clock.now() - FREE_HISTORY_MS;
  if (toMs < horizonMs) return PAST_PLAN;

  const grid = fixedGrid(timeframe.unitMs * aggregate);
  const earliestMs = Math.max(toMs - MAX_SPAN_MS, horizonMs, pool.createdAtMs - grid.lengthMs);
  let candles: WorldCandle[] = [];
  // A thin pool has periods without a row, so the search widens until it has enough.
  for (let fromMs = toMs, periods = limit; candles.length < limit && fromMs > earliestMs; periods *= 4) {
    fromMs = Math.max(earliestMs, toMs - periods * grid.lengthMs);
    candles = poolCandles(world, pool, query.get('token'), grid, { fromMs, toMs });
  }

  const rows = candles.reverse().flatMap(({ openTimeMs, open, high, low, close, quoteVolume }) => {
    const row = [openTimeMs / SECOND_MS, ...[open, high, low, close, quoteVolume].map(jsonNumber)];
    return readings.repeats === 'on' && grid.indexOf(openTimeMs) % 7 === 0 ? [row, row] : [row];
  });
  const attributes = { ohlcv_list: rows.slice(0, limit) };
  return { body: { data: { id: world.hex(32, 'ohlcv', toMs), type: 'ohlcv_request_response', attributes } } };
}

export function tradingRoutes(context: VendorContext): VendorBehaviour['routes'] {
  const ofPool =
    (answer: typeof ohlcv) =>
    (request: SandboxRequest): SandboxReply => {
      const pool = poolAt(context.world, chainOf(request.params.network), request.params.address);
      return pool ? answer(context, pool, request) : NOT_FOUND;
    };
  return {
    'GET /networks/:network/pools/:address/trades': ofPool(trades),
    'GET /networks/:network/pools/:address/ohlcv/:timeframe': ofPool(ohlcv),
  };
}
