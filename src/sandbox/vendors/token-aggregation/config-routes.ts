import { type Chain, findChain, parseChain } from '../../../domain/chains.ts';
import { formatTime } from '../../../domain/time.ts';
import type { SandboxReply, SandboxRequest, VendorBehaviour, VendorContext } from '../../vendor.ts';

export const INDEXED_CHAINS: readonly Chain[] = [parseChain(138), parseChain(651940)];
export const ORACLE = { name: 'ETH/USD', address: `0x${'e7'.repeat(20)}`, decimals: 8 };

const SUMMARY = { transportPairs: 2, eligibleTransportPairs: 2, runtimeReadyTransportPairs: 1 };

function transportPair(symbol: string, missing: string[]): Record<string, unknown> {
  return {
    key: `138-1-c${symbol}`,
    canonicalSymbol: `c${symbol}`,
    mirroredSymbol: `cW${symbol}`,
    destinationChainId: 1,
    eligible: true,
    runtimeReady: missing.length === 0,
    eligibilityBlockers: [],
    runtimeMissingRequirements: missing,
  };
}

const READY = transportPair('USDT', []);
const BLOCKED = transportPair('USDC', ['bridge address']);

/** Where the vendor's shape is not public, the bodies here are our own guess. */
export function configRoutes({ world, clock, readings }: VendorContext): VendorBehaviour['routes'] {
  const oraclesOn = (chainId: number | null): unknown[] => (chainId === 138 ? [ORACLE] : []);
  const bridge = (...keys: string[]): string => `0x${world.hex(40, 'bridge', ...keys)}`;

  function addressMap({ query }: SandboxRequest): Record<string, string> {
    const [from, to] = [findChain(query.get('fromChain') ?? ''), findChain(query.get('toChain') ?? '')];
    const pairs = world.tokens
      .filter(({ chain }) => chain === from)
      .flatMap(({ address, asset }) => {
        const twin = world.tokens.findLast((token) => token.chain === to && token.asset === asset);
        return twin ? [[address, twin.address]] : [];
      });
    return Object.fromEntries(pairs);
  }

  const routes: Record<string, (request: SandboxRequest) => unknown> = {
    '/chains': () => ({
      chains: INDEXED_CHAINS.map(({ evmChainId, name, explorerUrl }) => ({ chainId: evmChainId, name, explorerUrl })),
    }),
    '/networks': () => ({
      source: 'built-in',
      version: '1.0.0',
      networks: [...INDEXED_CHAINS, parseChain(1)].map(({ evmChainId, name, slug }) => ({
        chainId: `0x${evmChainId?.toString(16)}`,
        chainIdDecimal: evmChainId,
        chainName: name,
        rpcUrls: [`https://rpc.example/${slug}`],
        blockExplorerUrls: [`https://explorer.example/${slug}`],
        nativeCurrency: { name: 'Ether', symbol: 'ETH', decimals: 18 },
        oracles: oraclesOn(evmChainId),
      })),
    }),
    '/config': ({ query }) => ({
      chainId: Number(query.get('chainId')),
      oracles: oraclesOn(Number(query.get('chainId'))),
    }),
    '/report/cw-registry': () => ({
      chains: [{ chainId: 1, tokens: [{ symbol: 'cWUSDT', address: bridge('cWUSDT') }] }],
    }),
    '/bridge/routes': () => ({
      source: 'runtime-file',
      lastModified: '2026-01-01T00:00:00.000Z',
      routes: {
        weth9: { 'Ethereum Mainnet': bridge('weth9', '1') },
        weth10: { 'Ethereum Mainnet': bridge('weth10', '1') },
      },
      chain138Bridges: { weth9: bridge('weth9'), weth10: bridge('weth10') },
      gruTransport: { summary: SUMMARY },
    }),
    '/bridge/status': () => ({
      ok: true,
      bridges: [],
      gruTransport: { summary: SUMMARY, pairs: [READY, BLOCKED] },
      message: 'Simulated',
    }),
    '/bridge/metrics': () => ({ ok: true, lanes: [], gruTransport: { system: { name: 'GRU' }, summary: SUMMARY } }),
    '/bridge/preflight': () => ({
      ok: false,
      generatedAt: formatTime(clock.now()),
      gruTransport: { summary: SUMMARY, blockedPairs: [BLOCKED], readyPairs: [{ key: READY.key }] },
    }),
    '/token-mapping': (request) => ({ tokens: [], addressMapFromTo: addressMap(request) }),
    '/token-mapping/pairs': () => ({ pairs: [{ fromChainId: 138, toChainId: 651940 }] }),
    '/token-mapping/transport/active': () => ({ counts: SUMMARY, pairs: [READY] }),
    '/token-mapping/resolve': (request) => ({
      addressOnTarget: addressMap(request)[request.query.get('address') ?? ''] ?? null,
      activeTransportEligible: true,
      gruTransportRuntimeReady: true,
      gruTransportPairKey: READY.key,
    }),
  };

  const entries = Object.entries(routes).map(([path, answer]) => [
    `GET /api/v1${path}`,
    (request: SandboxRequest): SandboxReply =>
      path.startsWith('/token-mapping') && readings['token-aggregation.mapping'] === 'absent'
        ? { status: 404, text: `Cannot GET ${request.path}` }
        : { body: answer(request) },
  ]);
  return {
    ...Object.fromEntries(entries),
    'GET /health': () => ({
      body: { status: 'healthy', timestamp: formatTime(clock.now()), services: { database: 'up' } },
    }),
  };
}
