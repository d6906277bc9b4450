import type { PoolKind } from './onchain.ts';

/**
 * The protocols that vendors spell in more than one way: our slug, then the other spellings. Every spelling was once
 * given out, so each stays valid as input.
 */
const OTHER_SPELLINGS: Readonly<Record<string, readonly string[]>> = {
  'aerodrome-v3': ['aerodrome-slipstream'],
  'alienbase-v3': ['alien-base-v3'],
  'balancer-v2': ['balancer'],
  'hybra-v3': ['hybra-finance-v3'],
  'kittenswap-v3': ['kittenswap-algebra'],
  'oku-trade-v3': ['oku-trade'],
  'pancakeswap-infinity-cl': ['pancakeswap-infinity-clmm'],
  'projectx-v3': ['project-x'],
  'quickswap-v2': ['quickswap'],
  'sushiswap-v2': ['sushiswap'],
  'sushiswap-v3': ['sushi-swap-v3'],
  'upheaval-v3': ['upheaval-finance'],
  'velodrome-v2': ['velodrome-finance-v2'],
  'velodrome-v3': ['velodrome-slipstream', 'velodrome-finance-slipstream'],
};

const SLUGS: ReadonlyMap<string, string> = new Map(
  Object.entries(OTHER_SPELLINGS).flatMap(([slug, others]) => others.map((other) => [other, slug])),
);

export function kebabCase(text: string): string {
  return (text.toLowerCase().match(/[a-z\d]+/g) ?? []).join('-');
}

/** A protocol's one slug, from any vendor's or user's spelling of it. */
export function protocolSlug(spelling: string): string {
  const kebab = kebabCase(spelling);
  return SLUGS.get(kebab) ?? kebab;
}

/** The slug, then every other spelling of it. */
export function protocolSpellings(slug: string): string[] {
  return [slug, ...[...SLUGS].flatMap(([other, owner]) => (owner === slug ? [other] : []))];
}

/** For sources that name a pool's protocol but not its design. Null stands for a design that is none of the kinds. */
const DESIGNS: readonly (readonly [RegExp, PoolKind | null])[] = [
  [/^(?:uniswap|pancakeswap|sushiswap|alienbase|hyperswap|oku-trade|projectx)-v3$/, 'V3'],
  [/^uniswap-v4$/, 'V4'],
  [/^(?:aerodrome|velodrome)-v3$|slipstream/, 'SLIPSTREAM'],
  [/^(?:camelot|kittenswap|quickswap)-v[34]$|algebra/, 'ALGEBRA'],
  [/^(?:uniswap|pancakeswap|sushiswap|quickswap|velodrome)-v2$|^aerodrome$/, null],
  [/^(?:balancer|curve|dodo|meteora|orca|pump|pumpswap|raydium)(?:-|$)/, null],
];

/** Null if the protocol's pools are of none of the kinds, and undefined if that is not known. */
export function kindOfProtocol(slug: string): PoolKind | null | undefined {
  return DESIGNS.find(([slugs]) => slugs.test(slug))?.[1];
}
