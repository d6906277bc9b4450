import { formatTime } from '../../../domain/time.ts';
import { DYNAMIC_FEE_FLAG } from '../../../domain/uniswap/fees.ts';
import type { VendorContext } from '../../vendor.ts';
import type { WorldPool, WorldPosition, WorldSwap, WorldToken } from '../../world/world.ts';

type Readings = VendorContext['readings'];

const POOL_MANAGER = '0x000000000004444c5dc75cb358380d2e3de08a90';
const POSITION_MANAGER = '0xbd216513d74c8cf14cf4747e6aaa6420ff64ee9e';

export function isOlderHost(readings: Readings): boolean {
  return readings.lpRoutes === 'older';
}

export function timeText(ms: number, readings: Readings): string {
  return formatTime(ms).slice(0, 19) + (isOlderHost(readings) ? '+00:00' : 'Z');
}

export function tokenItem({ address, symbol, decimals, name }: WorldToken): object {
  return { address, symbol, decimals, name };
}

function poolKey(pool: WorldPool): object {
  return {
    pool_id: pool.address,
    fee: pool.dynamicFee ? DYNAMIC_FEE_FLAG : pool.fee,
    tick_spacing: pool.tickSpacing,
    hooks: pool.hook,
    token0: tokenItem(pool.token0),
    token1: tokenItem(pool.token1),
  };
}

function creation({ createdBlock, createdAtMs }: WorldPool | WorldPosition, readings: Readings): object {
  return { created_block: createdBlock, created_timestamp: timeText(createdAtMs, readings) };
}

export function poolItem(pool: WorldPool, readings: Readings): object {
  return { chain_id: 1, pool_manager: POOL_MANAGER, ...poolKey(pool), ...creation(pool, readings) };
}

export function positionId(position: WorldPosition, { world }: VendorContext): string {
  return `0x${world.hex(64, 'position id', String(position.tokenId))}`;
}

export function positionItem(position: WorldPosition, context: VendorContext): object {
  const { readings } = context;
  const shared = {
    owner: position.owner,
    pool: poolKey(position.pool),
    tick_lower: position.tickLower,
    tick_upper: position.tickUpper,
    salt: `0x${position.tokenId.toString(16).padStart(64, '0')}`,
    position_id: isOlderHost(readings) || readings.positionFees ? positionId(position, context) : undefined,
  };
  return isOlderHost(readings)
    ? { ...shared, initiator: position.initiator, sender: POSITION_MANAGER, liquidity: String(position.liquidity) }
    : {
        ...shared,
        token_id: String(position.tokenId),
        position_manager: POSITION_MANAGER,
        ...creation(position, readings),
      };
}

/** No swap item is public: all of these shapes are assumed. */
export function swapItem(swap: WorldSwap, withRaw: boolean, readings: Readings): object {
  const { pool, transactionHash: hash, transactionIndex: index, blockNumber, initiator, sender } = swap;
  const sign = (paid: boolean): string =>
    readings.swapSigns !== 'unsigned' && paid === (readings.swapSigns !== 'v3') ? '-' : '';
  const [sign0, sign1] = [sign(swap.zeroForOne), sign(!swap.zeroForOne)];
  const [raw0, raw1] = [sign0 + swap.amount0Raw, sign1 + swap.amount1Raw];
  const amount0 = { amount: sign0 + swap.amount0, raw: withRaw ? raw0 : undefined };
  const amount1 = { amount: sign1 + swap.amount1, raw: withRaw ? raw1 : undefined };
  const timestamp = timeText(swap.timeMs, readings);
  const always = {
    chain_id: 1,
    log_index: swap.logIndex,
    sender,
    ...(readings.swapPrice !== 'absent' && { sqrt_price_x96: String(swap.sqrtPriceX96), tick: swap.tick }),
  };
  const flat = {
    ...always,
    pool_id: pool.address,
    transaction_hash: hash,
    transaction_index: index,
    block_number: blockNumber,
    block_timestamp: timestamp,
  };

  switch (readings.swapShape) {
    case 'columns':
      return { ...flat, pool_manager: POOL_MANAGER, wallet_address: initiator, amount0: raw0, amount1: raw1 };
    case 'nested': {
      const context = { block: { number: blockNumber, timestamp }, transaction: { hash, index } };
      return { ...always, ...context, initiator, pool: poolKey(pool), token0: amount0, token1: amount1 };
    }
    case 'bare':
      return { ...flat, initiator, token0: amount0, token1: amount1 };
    case 'unknown':
      return { ...flat, initiator, legs: [amount0.amount, amount1.amount] };
    default: {
      const [token0, token1] = [tokenItem(pool.token0), tokenItem(pool.token1)];
      return { ...flat, initiator, token0: { ...token0, ...amount0 }, token1: { ...token1, ...amount1 } };
    }
  }
}
