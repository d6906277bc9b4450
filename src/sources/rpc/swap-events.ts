import * as AbiEvent from 'ox/AbiEvent';
import type { PoolFacts } from '../../domain/onchain.ts';
import type { SwapFacts } from '../../domain/swap.ts';
import type { Deployment, Hex } from '../../domain/uniswap/deployments.ts';
import { badResponse } from '../shared/wire.ts';
import { LOWER_CASE, V4 } from './abi.ts';
import type { Log, LogFilter } from './logs.ts';
import type { PoolIdentity } from './pool-identity.ts';
import { SOURCE } from './settings.ts';

const V2_SWAP = AbiEvent.from(
  'event Swap(address indexed sender, uint256 in0, uint256 in1, uint256 out0, uint256 out1, address indexed to)',
);
const V2_SYNC = AbiEvent.from('event Sync(uint112 reserve0, uint112 reserve1)');
const V2_MINT = AbiEvent.from('event Mint(address indexed sender, uint256 amount0, uint256 amount1)');
const V3_SWAP = AbiEvent.from(
  'event Swap(address indexed sender, address indexed recipient, int256 amount0, int256 amount1, uint160 sqrtPriceX96, uint128 liquidity, int24 tick)',
);
const V3_INITIALIZE = AbiEvent.from('event Initialize(uint160 sqrtPriceX96, int24 tick)');
const V4_SWAP = AbiEvent.from(
  'event Swap(bytes32 indexed id, address indexed sender, int128 amount0, int128 amount1, uint160 sqrtPriceX96, uint128 liquidity, int24 tick, uint24 fee)',
);

type SwapDetails = Pick<SwapFacts, 'sender' | 'sqrtPriceX96' | 'tick' | 'liquidity' | 'reserves'> & {
  /** What the trader paid into the pool. Negative for what they took out. */
  readonly paid: readonly [bigint, bigint];
};

/** One of a pool's logs that bear on its swaps. */
export interface PoolEvent {
  readonly log: Omit<Log, 'data' | 'topics'>;
  /** The pool after it, as `priceState` writes it. */
  readonly state?: string;
  /** Whether the pool began with it. */
  readonly isFirst?: boolean;
  readonly swap?: SwapDetails;
}

/** What only the events here can change: a root price, or two reserves. */
export function priceState(...values: readonly bigint[]): string {
  return values.join('/');
}

type Decoder = (log: Log, previous: PoolEvent | undefined) => Omit<PoolEvent, 'log'>;

function opening({ sqrtPriceX96 }: { readonly sqrtPriceX96: bigint }): ReturnType<Decoder> {
  return { state: priceState(sqrtPriceX96), isFirst: true };
}

/** A pair logs its reserves just before each swap and mint. */
function reservesBefore(log: Log, previous: PoolEvent | undefined): SwapDetails['reserves'] {
  const isAdjacent = previous?.log.blockHash === log.blockHash && previous.log.logIndex === log.logIndex - 1;
  const [reserve0, reserve1] = (isAdjacent && previous.state?.split('/').map(BigInt)) || [];
  return reserve0 === undefined || reserve1 === undefined ? undefined : [reserve0, reserve1];
}

function on(event: AbiEvent.AbiEvent, decoder: Decoder): [Hex, Decoder] {
  return [AbiEvent.getSelector(event), decoder];
}

const DECODERS: Readonly<Record<PoolIdentity['version'], ReadonlyMap<Hex, Decoder>>> = {
  2: new Map([
    on(V2_SWAP, (log, previous) => {
      const { sender, in0, in1, out0, out1 } = AbiEvent.decode(V2_SWAP, log, LOWER_CASE);
      return { swap: { sender, paid: [in0 - out0, in1 - out1], reserves: reservesBefore(log, previous) } };
    }),
    on(V2_SYNC, (log) => {
      const { reserve0, reserve1 } = AbiEvent.decode(V2_SYNC, log);
      return { state: priceState(reserve0, reserve1) };
    }),
    on(V2_MINT, (log, previous) => {
      const { amount0, amount1 } = AbiEvent.decode(V2_MINT, log, LOWER_CASE);
      return { isFirst: previous?.state === priceState(amount0, amount1) };
    }),
  ]),
  3: new Map([
    on(V3_SWAP, (log) => {
      const { sender, amount0, amount1, sqrtPriceX96, tick, liquidity } = AbiEvent.decode(V3_SWAP, log, LOWER_CASE);
      const swap: SwapDetails = { sender, paid: [amount0, amount1], sqrtPriceX96, tick, liquidity };
      return { state: priceState(sqrtPriceX96), swap };
    }),
    on(V3_INITIALIZE, (log) => opening(AbiEvent.decode(V3_INITIALIZE, log))),
  ]),
  4: new Map([
    on(V4_SWAP, (log) => {
      const { sender, amount0, amount1, sqrtPriceX96, tick, liquidity } = AbiEvent.decode(V4_SWAP, log, LOWER_CASE);
      // Whatever its interface says, v4 gives the trader's side, where v3 gives the pool's.
      const swap: SwapDetails = { sender, paid: [-amount0, -amount1], sqrtPriceX96, tick, liquidity };
      return { state: priceState(sqrtPriceX96), swap };
    }),
    on(V4.Initialize, (log) => opening(AbiEvent.decode(V4.Initialize, log, LOWER_CASE))),
  ]),
};

export function eventFilter({ v4PoolManager }: Deployment, { version, address }: PoolIdentity): LogFilter {
  const events = [...DECODERS[version].keys()];
  return version === 4 ? { address: v4PoolManager.address, topics: [events, address] } : { address, topics: [events] };
}

/** Takes whole blocks' logs oldest first, and gives their events newest first. */
export function decodeEvents({ version }: PoolIdentity, logs: readonly Log[]): PoolEvent[] {
  const events: PoolEvent[] = [];
  for (const whole of logs) {
    const { data, topics, ...log } = whole;
    try {
      const decoder = topics[0] && DECODERS[version].get(topics[0]);
      if (decoder) events.push({ log, ...decoder(whole, events.at(-1)) });
    } catch {
      throw badResponse(SOURCE, `the log ${log.logIndex} of block ${log.blockNumber} does not have its event's shape`);
    }
  }
  return events.reverse();
}

function legsOf({ token0, token1 }: PoolFacts, [paid0, paid1]: SwapDetails['paid']): Partial<SwapFacts> {
  // A hook filled the whole order.
  if (paid0 === 0n && paid1 === 0n) return { amountInRaw: 0n, amountOutRaw: 0n };
  // A flash loan from a v2 pair can pay in both tokens.
  if (paid0 > 0n === paid1 > 0n) return {};
  return paid0 > 0n
    ? { zeroForOne: true, tokenIn: token0, tokenOut: token1, amountInRaw: paid0, amountOutRaw: -paid1 }
    : { zeroForOne: false, tokenIn: token1, tokenOut: token0, amountInRaw: paid1, amountOutRaw: -paid0 };
}

export function toSwap(
  pool: PoolFacts,
  log: PoolEvent['log'],
  { paid, ...after }: SwapDetails,
  timeMs: number,
): SwapFacts {
  const { transactionHash, transactionIndex, logIndex, blockHash, blockNumber } = log;
  return {
    pool,
    transactionHash,
    transactionIndex,
    ordinal: logIndex,
    logIndex,
    blockNumber: BigInt(blockNumber),
    blockHash,
    timeMs,
    ...after,
    ...legsOf(pool, paid),
  };
}
