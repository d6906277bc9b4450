import * as AbiEvent from 'ox/AbiEvent';
import * as AbiFunction from 'ox/AbiFunction';

// Only the functions and events that are read.

export const AGGREGATE3 = AbiFunction.from(
  'function aggregate3((address target, bool allowFailure, bytes callData)[]) returns ((bool success, bytes returnData)[])',
);

export const TOKEN = {
  symbol: AbiFunction.from('function symbol() returns (string)'),
  name: AbiFunction.from('function name() returns (string)'),
  /** Wider than the standard's, so that a figure which does not fit can be told from one that does. */
  decimals: AbiFunction.from('function decimals() returns (uint256)'),
  totalSupply: AbiFunction.from('function totalSupply() returns (uint256)'),
  balanceOf: AbiFunction.from('function balanceOf(address) returns (uint256)'),
};

export const NFT = {
  balanceOf: TOKEN.balanceOf,
  ownerOf: AbiFunction.from('function ownerOf(uint256) returns (address)'),
  Transfer: AbiEvent.from('event Transfer(address indexed from, address indexed to, uint256 indexed tokenId)'),
};

export const V2 = {
  getPair: AbiFunction.from('function getPair(address, address) returns (address)'),
  getReserves: AbiFunction.from('function getReserves() returns (uint112, uint112)'),
};

export const V3 = {
  getPool: AbiFunction.from('function getPool(address, address, uint24) returns (address)'),
  /** A v2 pair has these two as well. */
  token0: AbiFunction.from('function token0() returns (address)'),
  token1: AbiFunction.from('function token1() returns (address)'),
  fee: AbiFunction.from('function fee() returns (uint24)'),
  feeAmountTickSpacing: AbiFunction.from('function feeAmountTickSpacing(uint24) returns (int24)'),
  slot0: AbiFunction.from('function slot0() returns (uint160 sqrtPriceX96, int24 tick)'),
  liquidity: AbiFunction.from('function liquidity() returns (uint128)'),
  feeGrowthGlobal0: AbiFunction.from('function feeGrowthGlobal0X128() returns (uint256)'),
  feeGrowthGlobal1: AbiFunction.from('function feeGrowthGlobal1X128() returns (uint256)'),
  tickBitmap: AbiFunction.from('function tickBitmap(int16) returns (uint256)'),
  ticks: AbiFunction.from(
    'function ticks(int24) returns (uint128 gross, int128 net, uint256 feeGrowthOutside0, uint256 feeGrowthOutside1)',
  ),
  tokenOfOwnerByIndex: AbiFunction.from('function tokenOfOwnerByIndex(address, uint256) returns (uint256)'),
  positions: AbiFunction.from(
    'function positions(uint256) returns ((uint96 nonce, address operator, address token0, address token1, uint24 fee, int24 tickLower, int24 tickUpper, uint128 liquidity, uint256 feeGrowthInside0, uint256 feeGrowthInside1, uint128 owed0, uint128 owed1))',
  ),
  IncreaseLiquidity: AbiEvent.from(
    'event IncreaseLiquidity(uint256 indexed tokenId, uint128 liquidity, uint256 amount0, uint256 amount1)',
  ),
  DecreaseLiquidity: AbiEvent.from(
    'event DecreaseLiquidity(uint256 indexed tokenId, uint128 liquidity, uint256 amount0, uint256 amount1)',
  ),
  Collect: AbiEvent.from('event Collect(uint256 indexed tokenId, address recipient, uint256 amount0, uint256 amount1)'),
};

export const V4 = {
  getSlot0: AbiFunction.from(
    'function getSlot0(bytes32) returns (uint160 sqrtPriceX96, int24 tick, uint24 protocolFee, uint24 lpFee)',
  ),
  getLiquidity: AbiFunction.from('function getLiquidity(bytes32) returns (uint128)'),
  getTickBitmap: AbiFunction.from('function getTickBitmap(bytes32, int16) returns (uint256)'),
  getTickLiquidity: AbiFunction.from('function getTickLiquidity(bytes32, int24) returns (uint128 gross, int128 net)'),
  getFeeGrowthInside: AbiFunction.from('function getFeeGrowthInside(bytes32, int24, int24) returns (uint256, uint256)'),
  getPositionInfo: AbiFunction.from(
    'function getPositionInfo(bytes32, address, int24, int24, bytes32) returns (uint128 liquidity, uint256, uint256)',
  ),
  nextTokenId: AbiFunction.from('function nextTokenId() returns (uint256)'),
  poolKeys: AbiFunction.from(
    'function poolKeys(bytes25) returns ((address currency0, address currency1, uint24 fee, int24 tickSpacing, address hooks))',
  ),
  getPoolAndPositionInfo: AbiFunction.from(
    'function getPoolAndPositionInfo(uint256) returns ((address currency0, address currency1, uint24 fee, int24 tickSpacing, address hooks), uint256)',
  ),
  Initialize: AbiEvent.from(
    'event Initialize(bytes32 indexed id, address indexed currency0, address indexed currency1, uint24 fee, int24 tickSpacing, address hooks, uint160 sqrtPriceX96, int24 tick)',
  ),
};

/** A checksum costs a hash, and the gateway's addresses are in lower case. */
export const LOWER_CASE = { checksumAddress: false } as const;
