import { parseChain } from '../../../src/domain/chains.ts';
import { GatewayError } from '../../../src/domain/errors.ts';

export const BLOCK_MS = 12_000;
const FINALITY_BLOCKS = 20;
const NODE_WINDOW_BLOCKS = 20;
const VENDOR_PAGE_ROWS = 8;

const chain = parseChain(1);
const token = (address) => ({ chain, address, decimals: 0 });
export const POOL = {
  chain,
  address: `0x${'a'.repeat(40)}`,
  token0: token(`0x${'1'.repeat(40)}`),
  // USDC, so that the swaps have a side and a value.
  token1: token('0xa0b86991c6218b36c1d19d4a2e9eb0ce3606eb48'),
};

/** One pool on a chain that keeps every state it has had, for sources that lag to serve. */
export function simulatedChain(random: () => number, startMs: number) {
  const below = (count) => Math.floor(random() * count);
  let blocks = [];
  let serial = 0;
  const states = [];

  function block(number, count, returning = []) {
    const hash = `0xb${serial++}`;
    const timeMs = startMs + number * BLOCK_MS;
    const swaps = Array.from({ length: count }, (_, index) => {
      const amount0 = 1 + below(9);
      const transactionHash = returning.shift()?.transactionHash ?? `0x${serial++}`;
      const amount1 = amount0 * (100 + serial++);
      return { transactionHash, index, number, hash, timeMs, zeroForOne: random() < 0.5, amount0, amount1 };
    });
    return { number, hash, timeMs, swaps };
  }

  function commit(next) {
    blocks = next;
    states.push(blocks);
  }

  return {
    states,
    blocks: () => blocks,
    /** Oldest first. */
    swaps: () => blocks.flatMap(({ swaps }) => swaps),
    mine(count, swapsInLast = below(3)) {
      const fresh = Array.from({ length: count }, (_, index) =>
        block(blocks.length + index, index === count - 1 ? swapsInLast : Number(random() < 3 / (count + 6))),
      );
      commit([...blocks, ...fresh]);
    },
    /** Some of the dropped transactions return, in any block and with other amounts. */
    reorganise(depth) {
      const dropped = blocks.slice(-depth);
      const returning = dropped.flatMap(({ swaps }) => swaps).filter(() => random() < 0.5);
      commit([...blocks.slice(0, -depth), ...dropped.map(({ number }) => block(number, below(3), returning))]);
    },
  };
}

function factsOf({ transactionHash, index, number, hash, timeMs, zeroForOne, amount0, amount1 }, kind) {
  const [paid, received] = zeroForOne ? [amount0, amount1] : [amount1, amount0];
  return {
    pool: POOL,
    transactionHash,
    ordinal: index,
    blockNumber: BigInt(number),
    timeMs,
    zeroForOne,
    amountIn: `${paid}`,
    amountOut: `${received}`,
    ...(kind !== 'list' && { logIndex: index }),
    ...(kind === 'node' && { blockHash: hash }),
  };
}

const SOURCES = { list: 'GECKOTERMINAL', indexer: 'LP_INTELLIGENCE', node: 'RPC' };

/**
 * A source of one of three kinds: a `list` of the latest swaps, an `indexer` with a watermark and cursors, or a `node`
 * with block hashes. `fault` is what is wrong with it now.
 */
export function simulatedSource(kind, world, { clock, vendorClocks }, offsetMs) {
  const source = SOURCES[kind];
  const state = { fault: undefined, lagStates: 0 };
  const shown = () => world.states.at(state.fault === 'lag' ? -1 - state.lagStates : -1) ?? world.states[0];

  async function page(_pool, cursor) {
    if (state.fault === 'ban') throw new GatewayError('UPSTREAM_RATE_LIMITED', 'Banned.', { retryAfterSeconds: 600 });
    const sourceTimeMs = vendorClocks.of(source).timeRequest()({ timeMs: clock.now() + offsetMs, grainMs: 0 });
    const blocks = shown();
    const head = blocks.at(-1);
    const watermark = kind !== 'list' && { indexedToBlock: BigInt(head.number), indexedAtMs: head.timeMs };
    const provenance = { source, fetchedAtMs: clock.now(), sourceTimeMs, stale: false, simulated: true, ...watermark };
    const warnings = kind === 'list' ? [{ code: 'TRUNCATED', message: 'Only the latest.' }] : [];

    let swaps = blocks.flatMap((block) => block.swaps).reverse();
    let rest = { next: null };
    if (kind === 'node') {
      const to = cursor === null ? head.number : Number(cursor);
      if (to > head.number) throw new GatewayError('UPSTREAM_UNAVAILABLE', 'The node lags.');
      const from = Math.max(0, to - (cursor === null ? NODE_WINDOW_BLOCKS : 60));
      swaps = swaps.filter(({ number }) => number >= from && number <= to);
      rest = {
        next: from > 0 ? `${from - 1}` : null,
        searchedFrom: { block: from, timeMs: blocks[from].timeMs },
        finalToMs: head.timeMs - FINALITY_BLOCKS * BLOCK_MS,
      };
    } else if (kind === 'indexer') {
      const placeOf = ({ number, index }) => number * 10 + index;
      const older = swaps.filter((swap) => cursor === null || placeOf(swap) < Number(cursor));
      swaps = older.slice(0, VENDOR_PAGE_ROWS);
      rest = { next: older.length > swaps.length ? `${placeOf(swaps.at(-1))}` : null };
    }

    if (state.fault === 'empty' && cursor === null) {
      // A node's adapter proves its newest logs against the pool's state, and fails where they fall short.
      if (kind === 'node') throw new GatewayError('UPSTREAM_UNAVAILABLE', 'The node lags.');
      return { value: { rows: [], next: null }, provenance, warnings };
    }
    if (state.fault === 'odd row' && cursor === null && swaps.length > 2) {
      swaps = swaps.toSpliced(1, 1);
      warnings.push({ code: 'ROWS_DROPPED', message: 'Left out a row.' });
    }
    return { value: { rows: swaps.map((swap) => factsOf(swap, kind)), ...rest }, provenance, warnings };
  }

  const capability = {
    refreshMs: BLOCK_MS,
    complete: kind !== 'list',
    refuses: () => null,
    page,
    ...(kind === 'node' && { blockHash: async (_chain, number) => shown()[number]?.hash ?? null }),
  };
  return { state, provider: { source, label: source, capability } };
}
