import { expect, it } from 'vitest';
import { createCandleHistory } from '../../../src/candles/history/index.ts';
import { isUpstreamError } from '../../../src/domain/errors.ts';
import { INTERVALS } from '../../../src/domain/grid.ts';
import { createOnchain } from '../../../src/onchain/index.ts';
import { listPoolSwaps } from '../../../src/onchain/swaps/swap-lists.ts';
import { createChance } from '../../../src/sandbox/world/chance.ts';
import { manualClock } from '../../support/clocks.ts';
import { testCall, testRuntime } from '../../support/runtime.ts';
import { BLOCK_MS, POOL, simulatedChain, simulatedSource } from './simulated-chain.ts';

const SCHEDULES = Number(process.env.SWAP_SCHEDULES ?? 1000);
const KINDS = ['list', 'indexer', 'node'];
const MINUTE_MS = 60_000;
const HOUR_MS = 60 * MINUTE_MS;
const FIRST_BLOCKS = 30;

const nameOfTruth = ({ transactionHash, number, index, zeroForOne, amount0, amount1 }) =>
  `${transactionHash} in ${number}.${index} for ${zeroForOne ? amount0 : amount1}/${zeroForOne ? amount1 : amount0}`;
const nameOf = ({ transactionHash, blockNumber, ordinal, amountIn, amountOut }) =>
  `${transactionHash} in ${blockNumber}.${ordinal} for ${amountIn}/${amountOut}`;

function trueCandles(swaps, fromMs) {
  const minutes = new Map();
  for (const swap of swaps.filter(({ timeMs }) => timeMs >= fromMs)) {
    const openTimeMs = swap.timeMs - (swap.timeMs % MINUTE_MS);
    minutes.set(openTimeMs, [...(minutes.get(openTimeMs) ?? []), swap]);
  }
  return [...minutes].map(([openTimeMs, group]) => {
    const prices = group.map(({ amount0, amount1 }) => amount1 / amount0);
    const volume = group.reduce((sum, { amount0 }) => sum + amount0, 0);
    return [openTimeMs, prices[0], Math.max(...prices), Math.min(...prices), prices.at(-1), volume].join(' ');
  });
}

/** Two replicas on a channel that can lose messages, with one holder at a time. */
function lossyFeeds() {
  const members = [];
  const channel = { deaf: undefined, holder: 0, release: () => {} };
  function hold(index) {
    channel.release();
    channel.holder = index;
    channel.release = members[index].hold((message) => {
      for (const [at, member] of members.entries()) if (at === index || !channel.deaf) member.onMessage(message);
    });
  }
  return { channel, hold, store: { feeds: { join: (member) => members.push(member) && (() => {}) } } };
}

function watch(onchain, removals) {
  const viewer = { view: new Set(), removed: [], problems: [], warned: false };
  (async () => {
    for await (const { swap, removed, warnings } of onchain.swapFeeds.subscribe(POOL, { caller: 'test', removals })) {
      const name = nameOf(swap);
      if (viewer.view.has(name) !== removed) viewer.problems.push(`${name} was ${removed ? 'never' : 'twice'} sent`);
      viewer.warned ||= warnings.some(({ code }) => code === 'GAP');
      if (removed) viewer.removed.push(name);
      viewer.view[removed ? 'delete' : 'add'](name);
    }
  })().catch((error) => viewer.problems.push(`ended: ${error.message}`));
  return viewer;
}

async function play(seed, met, { runtime, history }) {
  const random = createChance('swaps').stream(seed);
  const below = (count) => Math.floor(random() * count);
  const kind = KINDS[seed % KINDS.length];
  const { clock } = runtime;
  await clock.advance(2 * HOUR_MS - (clock.now() % HOUR_MS));
  const offsetMs = random() < 0.5 ? 0 : (below(1201) - 600) * 1000;
  const world = simulatedChain(random, clock.now() + offsetMs - (FIRST_BLOCKS - 1) * BLOCK_MS);
  world.mine(1, 1);
  world.mine(FIRST_BLOCKS - 1, 1);
  const { state, provider } = simulatedSource(kind, world, runtime, offsetMs);
  const sources = { offering: (capability) => (capability === 'poolSwaps' ? [provider] : []) };
  const { channel, hold, store } = lossyFeeds();
  const replicas = [0, 1].map(() => createOnchain(runtime, store, sources));
  const viewers = replicas.map((onchain) => watch(onchain, true));
  const released = watch(replicas[1], false);

  const series = await replicas[0].markets.swapCandles(POOL, false, testCall());
  const market = { symbol: 'swaps', series: [{ ...series, id: `${seed}` }], intervals: INTERVALS };
  const fromMs = Math.ceil((world.blocks()[0].timeMs + 1) / MINUTE_MS) * MINUTE_MS;
  const readCandles = () => history.page({ market, interval: 'MINUTE_1', fromMs, first: 500 }, testCall());

  async function pass(blocks, swapsInLast?) {
    // The chain is never ahead of its own clock, nor more than a block behind it.
    for (let left = blocks; left > 0; left -= 40) {
      const count = Math.min(left, 40);
      await clock.advance(count * BLOCK_MS - 1);
      world.mine(count, swapsInLast);
      await clock.advance(1);
    }
  }

  state.fault = random() < 0.1 ? 'empty' : undefined;
  hold(0);
  await clock.advance(0);
  let sawOldBranch = false;
  let isExcused = kind === 'node' && state.fault === 'empty';
  let reorganisedAt = -Infinity;
  const everDropped = new Set();

  for (let step = 0; step < 8; step++) {
    state.fault = [undefined, undefined, undefined, 'lag', 'empty', 'odd row', 'ban'][below(7)];
    state.lagStates = 1 + below(3);
    channel.deaf = random() < 0.1;
    if (random() < 0.3) {
      const held = world.swaps();
      world.reorganise(1 + below(4));
      reorganisedAt = world.states.length;
      for (const swap of held.filter((one) => !world.swaps().includes(one))) everDropped.add(nameOfTruth(swap));
    }
    sawOldBranch ||= state.fault === 'lag' && world.states.length - state.lagStates < reorganisedAt;
    if (random() < 0.1) {
      await clock.advance(1);
      hold(1 - channel.holder);
    }
    const isLong = state.fault === 'ban' && random() < 0.3;
    if (isLong) met.longBans++;
    isExcused ||= channel.deaf;
    await pass(isLong ? 30 + below(90) : 1);
    if (random() < 0.4) await readCandles().catch((error) => isUpstreamError(error) || Promise.reject(error));
  }

  state.fault = undefined;
  channel.deaf = false;
  await pass(5, 1);
  await pass(1, 1);
  await readCandles();
  // Past the wait after a ban and the lifetime of recent candles.
  await pass(1, 1);
  await clock.advance(BLOCK_MS);

  const truth = world.swaps().map(nameOfTruth);
  const due = world
    .swaps()
    .filter(({ number }) => number >= FIRST_BLOCKS)
    .map(nameOfTruth);
  const problems = [...viewers, released].flatMap((viewer) => viewer.problems);
  // Only a replica that has lost messages, or whose first poll failed, is excused by a warning.
  const isWhole = ({ warned }) => !(warned && isExcused);
  if (![...viewers, released].every(isWhole)) met.gaps++;
  for (const { view, removed } of viewers.filter(isWhole)) {
    problems.push(...[...view].filter((name) => !truth.includes(name)).map((name) => `kept ${name}`));
    if (!sawOldBranch)
      problems.push(...removed.filter((name) => !everDropped.has(name)).map((name) => `removed ${name}`));
    met.removals += removed.length;
  }
  for (const { view } of [...viewers, released].filter(isWhole)) {
    problems.push(...due.filter((name) => !view.has(name)).map((name) => `lost ${name}`));
  }
  if (released.removed.length > 0) problems.push('a removal that was not asked for');
  if (viewers[0].view.has(truth[0])) problems.push('sent a swap from long before the start');

  const listed = [];
  for (let page = null; page?.hasNextPage !== false; ) {
    const request = { first: 5 + below(20), after: page?.endCursor ?? page?.edges.at(-1).cursor };
    page = await listPoolSwaps(replicas[1].reader(testCall()), replicas[1].swapMemory, { pool: POOL }, request);
    listed.unshift(...page.edges.map(({ node }) => nameOf(node)).reverse());
  }
  if (`${listed}` !== `${truth}`) problems.push(`listed ${listed}, not ${truth}`);

  const { candles, warnings } = await readCandles();
  const shown = candles.map((one) => [one.openTimeMs, one.open, one.high, one.low, one.close, one.volume].join(' '));
  const wanted = trueCandles(world.swaps(), fromMs);
  if (`${shown}` === `${wanted}`) met.exactCandles++;
  else if (!warnings.some(({ code }) => code === 'ROWS_DROPPED' || code === 'INEXACT')) {
    const differences = [
      ...shown.filter((row) => !wanted.includes(row)),
      'for',
      ...wanted.filter((row) => !shown.includes(row)),
    ];
    problems.push(`candles ${differences.join('; ')} (${warnings.map(({ code }) => code)})`);
  }

  channel.release();
  return problems.map((problem) => `seed ${seed}, ${kind}, offset ${offsetMs}: ${problem}`);
}

it(
  'gives the true swaps and candles through reorganisations, lag, empty replies, odd rows, bans and clock offsets',
  async () => {
    const met = { removals: 0, longBans: 0, gaps: 0, exactCandles: 0 };
    const runtime = testRuntime({ clock: manualClock() });
    // Making a history costs more than a schedule does.
    const shared = { runtime, history: createCandleHistory(runtime, {}) };
    const problems = [];
    for (let seed = 0; seed < SCHEDULES && problems.length < 20; seed++)
      problems.push(...(await play(seed, met, shared)));
    if (process.env.SWAP_SCHEDULES) console.log(met);
    expect(problems).toEqual([]);
    expect(met.removals).toBeGreaterThan(SCHEDULES);
    expect(met.longBans).toBeGreaterThan(SCHEDULES / 10);
    expect(met.gaps).toBeLessThan(SCHEDULES / 20);
    expect(met.exactCandles).toBeGreaterThan(SCHEDULES * 0.95);
  },
  SCHEDULES * 200,
);
