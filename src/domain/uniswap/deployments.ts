import { type Chain, parseChain } from '../chains.ts';

export type Hex = `0x${string}`;

export interface Contract {
  readonly address: Hex;
  /** It has no log before this block. */
  readonly firstBlock: number;
}

/** Where Uniswap's contracts are on one chain. */
export interface Deployment {
  readonly chain: Chain;
  /** About how long a block takes. */
  readonly blockMs: number;
  /** The chain's own coin, which v4 calls the zero address. It has 18 decimals. */
  readonly coin: { readonly symbol: string; readonly name: string };
  readonly v2Factory: Contract;
  readonly v3Factory: Contract;
  readonly v3PositionManager: Contract;
  readonly v4PoolManager: Contract;
  readonly v4PositionManager: Contract;
  readonly v4StateView: Contract;
}

/** These two have one address on every chain. */
export const MULTICALL3: Hex = '0xca11bde05977b3631167028862be2a173976ca11';
export const PERMIT2: Hex = '0x000000000022d473030f116ddee9f6b43ac78ba3';

const ETHER = { symbol: 'ETH', name: 'Ether' };

function at(address: Hex, firstBlock: number): Contract {
  return { address, firstBlock };
}

export const DEPLOYMENTS: readonly Deployment[] = [
  {
    chain: parseChain('ethereum'),
    blockMs: 12_000,
    coin: ETHER,
    v2Factory: at('0x5c69bee701ef814a2b6a3edd4b1652cb9cc5aa6f', 10_000_834),
    v3Factory: at('0x1f98431c8ad98523631ae4a59f267346ea31f984', 12_369_621),
    v3PositionManager: at('0xc36442b4a4522e871399cd717abdd847ab11fe88', 12_369_651),
    v4PoolManager: at('0x000000000004444c5dc75cb358380d2e3de08a90', 21_688_329),
    v4PositionManager: at('0xbd216513d74c8cf14cf4747e6aaa6420ff64ee9e', 21_689_089),
    v4StateView: at('0x7ffe42c4a5deea5b0fec41c94c136cf115597227', 21_689_091),
  },
  {
    chain: parseChain('base'),
    blockMs: 2000,
    coin: ETHER,
    v2Factory: at('0x8909dc15e40173ff4699343b6eb8132c65e18ec6', 6_601_915),
    v3Factory: at('0x33128a8fc17869897dce68ed026d694621f6fdfd', 1_371_680),
    v3PositionManager: at('0x03a520b32c04bf3beef7beb72e919cf822ed34f1', 1_371_714),
    v4PoolManager: at('0x498581ff718922c3f8e6a244956af099b2652b2b', 25_350_988),
    v4PositionManager: at('0x7c5f5a4bbd8fd63184577525326123b519429bdc', 25_350_993),
    v4StateView: at('0xa3c0c9b65bad0b08107aa264b0f3db444b867a71', 25_350_997),
  },
  {
    chain: parseChain('arbitrum'),
    blockMs: 250,
    coin: ETHER,
    v2Factory: at('0xf1d7cc64fb4452f05c498126312ebe29f30fbcf9', 150_442_611),
    v3Factory: at('0x1f98431c8ad98523631ae4a59f267346ea31f984', 165),
    v3PositionManager: at('0xc36442b4a4522e871399cd717abdd847ab11fe88', 173),
    v4PoolManager: at('0x360e68faccca8ca495c1b759fd9eee466db9fb32', 297_842_872),
    v4PositionManager: at('0xd88f38f930b7952f2db2432cb002e7abbf3dd869', 297_842_893),
    v4StateView: at('0x76fd297e2d437cd7f76d50f01afe6160f86e9990', 297_842_904),
  },
  {
    chain: parseChain('optimism'),
    blockMs: 2000,
    coin: ETHER,
    v2Factory: at('0x0c3c1c532f1e39edf36be9fe0be1410313e074bf', 112_197_986),
    v3Factory: at('0x1f98431c8ad98523631ae4a59f267346ea31f984', 0),
    v3PositionManager: at('0xc36442b4a4522e871399cd717abdd847ab11fe88', 0),
    v4PoolManager: at('0x9a13f98cb987694c9f086b1f5eb990eea8264ec3', 130_947_675),
    v4PositionManager: at('0x3c3ea4b57a46241e54610e5f022e5c45859a1017', 130_947_681),
    v4StateView: at('0xc18a3169788f4f75a170290584eca6395c75ecdb', 130_947_685),
  },
  {
    chain: parseChain('polygon'),
    blockMs: 2000,
    coin: { symbol: 'POL', name: 'POL' },
    v2Factory: at('0x9e5a52f57b3038f1b8eee45f28b3c1967e22799c', 49_948_178),
    v3Factory: at('0x1f98431c8ad98523631ae4a59f267346ea31f984', 22_757_547),
    v3PositionManager: at('0xc36442b4a4522e871399cd717abdd847ab11fe88', 22_760_586),
    v4PoolManager: at('0x67366782805870060151383f4bbff9dab53e5cd6', 66_980_384),
    v4PositionManager: at('0x1ec2ebf4f37e7363fdfe3551602425af0b3ceef9', 66_980_394),
    v4StateView: at('0x5ea1bd7974c8a611cbab0bdcafcb1d9cc9b3ba5a', 66_980_399),
  },
  {
    chain: parseChain('bsc'),
    blockMs: 750,
    coin: { symbol: 'BNB', name: 'BNB' },
    v2Factory: at('0x8909dc15e40173ff4699343b6eb8132c65e18ec6', 33_496_018),
    v3Factory: at('0xdb1d10011ad0ff90774d0c6bb92e5c5c8b4461f7', 26_324_014),
    v3PositionManager: at('0x7b8a01b39d58278b5de7e48c8449c9f4f5170613', 26_324_045),
    v4PoolManager: at('0x28e2ea090877bf75740558f6bfb36a5ffee9e9df', 45_970_610),
    v4PositionManager: at('0x7a4a5c919ae2541aed11041a1aeee68f1287f95b', 45_970_613),
    v4StateView: at('0xd13dd3d6e93f276fafc9db9e6bb47c1180aee0c4', 45_970_615),
  },
  {
    chain: parseChain('unichain'),
    blockMs: 1000,
    coin: ETHER,
    v2Factory: at('0x1f98400000000000000000000000000000000002', 0),
    v3Factory: at('0x1f98400000000000000000000000000000000003', 0),
    v3PositionManager: at('0x943e6e07a7e8e791dafc44083e54041d743c46e9', 294_152),
    v4PoolManager: at('0x1f98400000000000000000000000000000000004', 0),
    v4PositionManager: at('0x4529a01c7a0410167c5740c487a8de60232617bf', 6_819_679),
    v4StateView: at('0x86e8631a016f9068c3f085faf484ee3f5fdee8f2', 6_819_686),
  },
];

export function findDeployment(chain: Chain): Deployment | undefined {
  return DEPLOYMENTS.find((deployment) => deployment.chain.slug === chain.slug);
}
