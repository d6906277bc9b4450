import { expect } from 'vitest';
import type { SourceName } from '../../src/domain/source-name.ts';
import { frozenClock } from '../support/clocks.ts';
import { startTestGateway } from '../support/gateway.ts';

export const ETH = `0x${'0'.repeat(40)}`;
export const USDC = '0xa0b86991c6218b36c1d19d4a2e9eb0ce3606eb48';
export const WETH = '0xc02aaa39b223fe8d0a0e5c4f27ead9083c756cc2';
export const V3_POOL = '0x88e6a0c2ddd26feeb64f039a2c41296fcb3f5640';
/** ETH / USDC. */
export const V4_POOL = '0x21c67e77068de97969ba93d4aab21826d33ca12bb9f565d8496e8fda8a82ca27';
export const NOBODY = `0x${'9'.repeat(40)}`;
/** They hold 8 and 130 positions. */
export const [SMALL_ACCOUNT, LARGE_ACCOUNT] = ['1', '2'].map((digit) => `0x${digit.repeat(40)}`);

export const MAIN_SOURCES: SourceName[] = ['GECKOTERMINAL', 'HYDRIC', 'LP_INTELLIGENCE'];
/** For a vendor that stays down, where a retry would only add its wait. */
export const NO_RETRIES = { UPSTREAM_RETRIES: '0' };
export const PAGE_INFO = 'pageInfo { hasNextPage hasPreviousPage endCursor }';

/** A gateway whose world stands still, so that answers can be compared with it. */
export async function openScene(sources: SourceName[] = MAIN_SOURCES, options = {}) {
  const { clock = frozenClock() } = options;
  const gateway = await startTestGateway({ sources, ...options, clock });
  const { world } = gateway;
  return {
    ...gateway,
    clock,
    /** The paths that a vendor was asked for. */
    paths: (source: SourceName) => gateway.vendor(source).requests.map(({ path }) => path),
    callCount: () => sources.reduce((sum, source) => sum + gateway.vendor(source).requests.length, 0),
    poolAt: (address: string) => world.pools.find((pool) => pool.address === address && pool.chain.evmChainId === 1),
    v4Pools: world.pools.filter(({ kind, chain }) => kind === 'V4' && chain.evmChainId === 1),
    /** Another gateway on the same vendors, which has nothing cached. */
    restart: () => startTestGateway({ sources, ...options, clock, sandbox: gateway.sandbox }),
    takeDown: (source: SourceName) => gateway.vendor(source).fail('html'),
  };
}

/** Follows `endCursor` to the end of a list. */
export async function readAll(readPage) {
  const pages = [await readPage(null)];
  while (pages.at(-1).pageInfo.hasNextPage) pages.push(await readPage(pages.at(-1).pageInfo.endCursor));
  return { pages, nodes: pages.flatMap((page) => page.nodes) };
}

/** For a value worked out in floating point, independently of the gateway's integers. */
export function expectNear(text: string, expected: number, tolerance = 1e-9) {
  expect(Math.abs(Number(text) - expected)).toBeLessThanOrEqual(Math.abs(expected) * tolerance);
}

export const codesOf = (result) =>
  (result.errors ?? []).map(({ path, extensions }) => `${path.join('.')} ${extensions.code}`);
