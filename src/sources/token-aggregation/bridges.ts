import { z } from 'zod';
import type { OnchainRef } from '../../domain/address.ts';
import type { Chain } from '../../domain/chains.ts';
import type { Fetcher } from '../../upstream/http.ts';
import type {
  BridgeReport,
  BridgeRoutes,
  Bridges,
  TokenMapping,
  TokenTransport,
  TransportCounts,
} from '../shared/capabilities/networks.ts';
import { badResponse, count, decode, isoTimeAsMs, label, orUnknown } from '../shared/wire.ts';
import { type Api, CONFIG_LIFETIME_MS, SOURCE } from './api.ts';
import { contractAddress, flag, Origin } from './shapes.ts';

const anything = z.unknown().optional();
const reasons = orUnknown(z.array(label));

/** Addresses by name, without those that are not set up. */
const Contracts = z.record(z.string(), contractAddress).transform((byName) =>
  Object.entries(byName).flatMap(([key, address]) => {
    return address ? [{ name: decode(SOURCE, label, key), address }] : [];
  }),
);

const Counts: z.ZodType<TransportCounts | undefined> = orUnknown(
  z
    .object({
      transportPairs: orUnknown(count),
      eligibleTransportPairs: orUnknown(count),
      runtimeReadyTransportPairs: orUnknown(count),
    })
    .transform((summary) => ({
      total: summary.transportPairs,
      eligible: summary.eligibleTransportPairs,
      runtimeReady: summary.runtimeReadyTransportPairs,
    })),
);

const Routes = z.object({
  routes: z.record(z.string(), Contracts),
  chain138Bridges: Contracts,
  gruTransport: orUnknown(z.object({ summary: anything })),
});

function readRoutes(body: unknown): BridgeRoutes {
  const { routes, chain138Bridges, gruTransport } = decode(SOURCE, Routes, body);
  return {
    routes: Object.entries(routes).flatMap(([asset, byDestination]) =>
      byDestination.map(({ name, address }) => ({ asset: decode(SOURCE, label, asset), destination: name, address })),
    ),
    homeBridges: chain138Bridges.map(({ name, address }) => ({ asset: name, address })),
    transportSummary: gruTransport?.summary,
    pairCounts: Counts.parse(gruTransport?.summary),
    origin: decode(SOURCE, Origin, body),
  };
}

const Pair = z.object({
  key: orUnknown(label),
  canonicalSymbol: orUnknown(label),
  mirroredSymbol: orUnknown(label),
  destinationChainId: orUnknown(count),
  eligible: flag,
  runtimeReady: flag,
  eligibilityBlockers: reasons,
  runtimeMissingRequirements: reasons,
});
/** The ready list is called "minimal", which may mean keys alone. */
const pairs = z.array(z.union([Pair, label.transform((key) => ({ key }))])).optional();

const Report = z.object({
  ok: z.boolean(),
  message: orUnknown(label),
  generatedAt: orUnknown(isoTimeAsMs),
  bridges: anything,
  lanes: anything,
  gruTransport: z
    .object({ system: anything, summary: anything, pairs, readyPairs: pairs, blockedPairs: pairs })
    .nullish(),
});

function readReport(body: unknown): BridgeReport {
  const { generatedAt, gruTransport, ...rest } = decode(SOURCE, Report, body);
  return { ...rest, ...gruTransport, pairCounts: Counts.parse(gruTransport?.summary), generatedAtMs: generatedAt };
}

const Mapping = z.object({ addressMapFromTo: z.record(z.string(), z.unknown()), tokens: anything });
const Resolved = z.object({
  activeTransportEligible: flag,
  gruTransportRuntimeReady: flag,
  gruTransportPairKey: orUnknown(label),
});

const MappedPair = z.tuple([contractAddress, contractAddress]);

function unreadablePairs(lost: number): Error {
  return badResponse(SOURCE, `addressMapFromTo: ${lost} of its pairs are not two addresses`);
}

function between(from: Chain, to: Chain): Record<string, number | undefined> {
  return { fromChain: from.evmChainId ?? undefined, toChain: to.evmChainId ?? undefined };
}

export function createBridges(api: Api): Bridges {
  const lifetimeMs = CONFIG_LIFETIME_MS;
  const routes = api.get<void, BridgeRoutes>({
    request: () => ({ path: '/bridge/routes' }),
    read: readRoutes,
  });
  const asItIs: Fetcher<string, unknown> = api.find({
    request: (path) => ({ path }),
    lifetimeMs,
    read: (body) => body,
  });

  const mapping = api.find<{ from: Chain; to: Chain }, TokenMapping & { readonly unreadable: number }>({
    request: ({ from, to }) => ({ path: '/token-mapping', query: between(from, to) }),
    lifetimeMs,
    read(body, { from, to }) {
      const { addressMapFromTo, tokens } = decode(SOURCE, Mapping, body);
      const rows = Object.entries(addressMapFromTo).map((entry) => MappedPair.safeParse(entry).data);
      const pairs = rows.flatMap(([here, there] = [undefined, undefined]) =>
        here && there ? [{ from: { chain: from, address: here }, to: { chain: to, address: there } }] : [],
      );
      return { pairs, details: tokens, unreadable: rows.filter((row) => !row).length };
    },
  });

  const transport = api.find<{ token: OnchainRef; to: Chain }, TokenTransport>({
    request: ({ token, to }) => ({
      path: '/token-mapping/resolve',
      query: { ...between(token.chain, to), address: token.address },
    }),
    read(body) {
      const { activeTransportEligible, gruTransportRuntimeReady, gruTransportPairKey } = decode(SOURCE, Resolved, body);
      return {
        eligible: activeTransportEligible,
        runtimeReady: gruTransportRuntimeReady,
        pairKey: gruTransportPairKey,
        details: body,
      };
    },
  });

  return {
    routes: (call) => routes(undefined, call),
    report: api.get<string, BridgeReport>({
      request: (kind) => ({ path: `/bridge/${kind}` }),
      // A failed check may come under any status.
      classify: ({ body }) => (Report.safeParse(body).data?.gruTransport ? 'answer' : undefined),
      read: readReport,
    }),
    wrappedTokenRegistry: (call) => asItIs('/report/cw-registry', call),
    mappedChainPairs: (call) => asItIs('/token-mapping/pairs', call),
    activeTransport: (call) => asItIs('/token-mapping/transport/active', call),
    async mapping(from, to, call) {
      const answer = await mapping({ from, to }, call);
      if (answer.value?.unreadable) throw unreadablePairs(answer.value.unreadable);
      return answer;
    },
    async counterpart({ chain, address }, to, call) {
      const { value } = await mapping({ from: chain, to }, call);
      const pair = value?.pairs.find(({ from }) => from.address === address);
      if (!pair && value?.unreadable) throw unreadablePairs(value.unreadable);
      return pair?.to ?? null;
    },
    transport: (token, to, call) => transport({ token, to }, call),
  };
}
