import type { Call } from '../../domain/call.ts';
import { divide, shiftPoint } from '../../domain/decimal.ts';
import type { PoolFacts, TokenFacts } from '../../domain/onchain.ts';
import { type Deployment, type Hex, PERMIT2 } from '../../domain/uniswap/deployments.ts';
import { feeRate, isDynamicFee } from '../../domain/uniswap/fees.ts';
import { priceFromSqrt } from '../../domain/uniswap/prices.ts';
import { TOKEN, V2, V3, V4 } from './abi.ts';
import type { Block } from './blocks.ts';
import { isPoolId, type PoolIdentities, type PoolIdentity } from './pool-identity.ts';
import { type Snapshot, tryDecode } from './snapshot.ts';
import type { Tokens } from './tokens.ts';

export interface Slot0 {
  /** 0 for a pool that has not been given a price. */
  readonly sqrtPriceX96: bigint;
  readonly tick: number;
  /** On v4, in millionths. */
  readonly lpFee?: number;
}

export interface Pools {
  slot0(pool: Pick<PoolIdentity, 'address'>, snapshot: Snapshot): Promise<Slot0>;
  /** Searches the logs if it must. Null if it is no Uniswap pool. */
  identify(address: Hex, head: Block, snapshot: Snapshot, call: Call): Promise<PoolIdentity | null>;
  /** What never changes, with the tokens. */
  describe(pool: PoolIdentity, snapshot: Snapshot): Promise<PoolFacts>;
  /** The same, with the price at the snapshot's block. */
  withState(pool: PoolIdentity, snapshot: Snapshot): Promise<PoolFacts>;
  /** All that needs no logs. Null if it is no Uniswap pool. */
  find(address: Hex, snapshot: Snapshot): Promise<PoolFacts | null>;
}

function wholeTokens(token: TokenFacts | undefined, raw: bigint | null): PoolFacts['balance0'] {
  return raw === null || token?.decimals === undefined ? undefined : { amount: shiftPoint(raw, -token.decimals) };
}

function stateFacts({ token0, token1, dynamicFee }: Partial<PoolFacts>, slot0: Slot0): Partial<PoolFacts> {
  const { sqrtPriceX96, tick, lpFee } = slot0;
  if (sqrtPriceX96 === 0n) return {};
  const [decimals0, decimals1] = [token0?.decimals, token1?.decimals];
  const price =
    decimals0 === undefined || decimals1 === undefined ? undefined : priceFromSqrt(sqrtPriceX96, decimals0, decimals1);
  // A hook that sets the fee swap by swap leaves the stored one at 0, which is not what traders pay.
  return { sqrtPriceX96, tick, price, ...(dynamicFee && lpFee ? { feeRate: feeRate(lpFee) ?? undefined } : {}) };
}

export function createPools(deployment: Deployment, identities: PoolIdentities, tokens: Tokens): Pools {
  const { chain, v3PositionManager, v4PoolManager, v4PositionManager, v4StateView } = deployment;
  const DETAILS = {
    2: undefined,
    3: { kind: 'V3', positionManager: v3PositionManager.address },
    4: {
      kind: 'V4',
      positionManager: v4PositionManager.address,
      poolManager: v4PoolManager.address,
      stateView: v4StateView.address,
      permit2: PERMIT2,
    },
  } as const;

  function versionFacts(version: PoolIdentity['version'], address: Hex): PoolFacts {
    const protocol = { slug: `uniswap-v${version}`, name: `Uniswap V${version}` };
    return { chain, address, protocol, kind: DETAILS[version]?.kind, details: DETAILS[version] };
  }

  const slot0: Pools['slot0'] = async ({ address }, snapshot) => {
    const [sqrtPriceX96, tick, , lpFee] = isPoolId(address)
      ? await snapshot.read(v4StateView.address, V4.getSlot0, [address])
      : [...(await snapshot.read(address, V3.slot0)), undefined, undefined];
    return { sqrtPriceX96, tick, lpFee };
  };

  const describe: Pools['describe'] = async (pool, snapshot) => {
    const [token0, token1] = await Promise.all([
      tokens.describe(pool.token0, snapshot),
      tokens.describe(pool.token1, snapshot),
    ]);
    return {
      ...versionFacts(pool.version, pool.address),
      token0,
      token1,
      feeRate: feeRate(pool.fee) ?? undefined,
      dynamicFee: isDynamicFee(pool.fee),
      tickSpacing: pool.tickSpacing,
      hook: pool.hooks,
    };
  };

  const withState: Pools['withState'] = async (pool, snapshot) => {
    if (pool.version !== 2) {
      const [facts, state] = await Promise.all([describe(pool, snapshot), slot0(pool, snapshot)]);
      return { ...facts, ...stateFacts(facts, state) };
    }
    const [facts, reserves] = await Promise.all([
      describe(pool, snapshot),
      snapshot.read(pool.address, V2.getReserves),
    ]);
    const [balance0, balance1] = [wholeTokens(facts.token0, reserves[0]), wholeTokens(facts.token1, reserves[1])];
    const price = balance0?.amount && balance1?.amount && divide(balance1.amount, balance0.amount);
    return { ...facts, balance0, balance1, price: price ?? undefined };
  };

  async function withBalances(pool: PoolIdentity, snapshot: Snapshot): Promise<PoolFacts> {
    const heldOf = async (token: Hex): Promise<bigint | null> =>
      tryDecode(TOKEN.balanceOf, await snapshot.callForeign(token, TOKEN.balanceOf, [pool.address]));
    const [facts, held0, held1] = await Promise.all([
      withState(pool, snapshot),
      heldOf(pool.token0),
      heldOf(pool.token1),
    ]);
    return { ...facts, balance0: wholeTokens(facts.token0, held0), balance1: wholeTokens(facts.token1, held1) };
  }

  /** A v4 pool exists once it has a price, whether or not its key can be read. */
  function locate(address: Hex, snapshot: Snapshot): Promise<[PoolIdentity | null, Slot0 | null]> {
    const state = isPoolId(address)
      ? slot0({ address }, snapshot).then((found) => (found.sqrtPriceX96 ? found : null))
      : null;
    return Promise.all([identities.read(address, snapshot), state]);
  }

  return {
    slot0,
    describe,
    withState,
    async identify(address, head, snapshot, call) {
      const [pool, state] = await locate(address, snapshot);
      return pool ?? (state && identities.search(address, head, call));
    },
    async find(address, snapshot) {
      const [pool, state] = await locate(address, snapshot);
      // v4 keeps the tokens of all its pools in one contract, so it has no balances to read.
      if (pool) return pool.version === 3 ? withBalances(pool, snapshot) : withState(pool, snapshot);
      return state && { ...versionFacts(4, address), ...stateFacts({}, state) };
    },
  };
}
