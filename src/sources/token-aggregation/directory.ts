import { z } from 'zod';
import type { HttpClient } from '../../upstream/http.ts';
import type { IndexerHealth, NetworkDirectory, Oracle, WalletNetwork } from '../shared/capabilities/networks.ts';
import {
  badResponse,
  count,
  decode,
  decodeRows,
  httpUrl,
  isoTimeAsMs,
  label,
  orUnknown,
  readableItems,
  tokenDecimals,
} from '../shared/wire.ts';
import { type Api, CONFIG_LIFETIME_MS, SOURCE } from './api.ts';
import { contractAddress, Origin } from './shapes.ts';

const oracles = z
  .array(z.object({ name: label, address: contractAddress, decimals: orUnknown(tokenDecimals) }))
  .transform((rows): Oracle[] => rows.flatMap(({ address, ...rest }) => (address ? [{ ...rest, address }] : [])))
  .default([]);

const Network = z
  .object({
    // `chainId` is a hex string on this route alone.
    chainIdDecimal: count,
    chainName: label,
    nativeCurrency: z.object({ name: label, symbol: label, decimals: tokenDecimals }),
    rpcUrls: readableItems(z.union([httpUrl, z.url({ protocol: /^wss?$/ })])).default([]),
    blockExplorerUrls: readableItems(httpUrl).default([]),
    iconUrls: readableItems(httpUrl).default([]),
    oracles,
  })
  .transform(
    ({ chainIdDecimal, chainName, blockExplorerUrls, ...rest }): Omit<WalletNetwork, 'origin'> => ({
      ...rest,
      evmChainId: chainIdDecimal,
      name: chainName,
      explorerUrls: blockExplorerUrls,
    }),
  );

const Identified = orUnknown(z.object({ chainIdDecimal: count }));

interface NetworkList {
  readonly networks: WalletNetwork[];
  /** Of every row, readable or not. Undefined where even that is unreadable. */
  readonly chainIds: (number | undefined)[];
  /** Set if a row was unreadable. */
  readonly loss?: string;
}

const Config = z.object({ chainId: count, oracles });

const Health = z.object({
  status: z.enum(['healthy', 'unhealthy']),
  timestamp: orUnknown(isoTimeAsMs),
  services: z.unknown().optional(),
});

/** The values are not public, so a flag is taken as well as a word. */
function databaseState(services: unknown): string | undefined {
  return z.object({ database: z.union([label, z.boolean().transform(String)]) }).safeParse(services).data?.database;
}

export function createDirectory(client: HttpClient, api: Api): NetworkDirectory {
  const readNetworks = api.get<void, NetworkList>({
    request: () => ({ path: '/networks' }),
    lifetimeMs: CONFIG_LIFETIME_MS,
    read(body) {
      const { networks } = decode(SOURCE, z.object({ networks: z.array(z.unknown()) }), body);
      const origin = decode(SOURCE, Origin, body);
      const { rows, warnings } = decodeRows(SOURCE, Network, networks);
      const chainIds = networks.map((row) => Identified.parse(row)?.chainIdDecimal);
      return { chainIds, networks: rows.map((network) => ({ ...network, origin })), loss: warnings[0]?.message };
    },
  });

  const readOracles = api.find<number, Oracle[]>({
    request: (chainId) => ({ path: '/config', query: { chainId } }),
    lifetimeMs: CONFIG_LIFETIME_MS,
    read: (body, chainId) =>
      decode(
        SOURCE,
        Config.refine((config) => config.chainId === chainId, 'another chain'),
        body,
      ).oracles,
  });

  const readHealth = client.endpoint<void, IndexerHealth>({
    request: () => ({ path: '/health' }),
    lifetimeMs: 10_000,
    // The status that goes with "unhealthy" is not public.
    classify: ({ body }) => (Health.safeParse(body).success ? 'answer' : undefined),
    decode({ body }) {
      const { status, timestamp, services } = decode(SOURCE, Health, body);
      return { healthy: status === 'healthy', checkedAtMs: timestamp, database: databaseState(services), services };
    },
  });

  return {
    async networks(call) {
      const { value, provenance } = await readNetworks(undefined, call);
      // A plain list has no warnings in which to say that it lacks a row.
      if (value.loss) throw badResponse(SOURCE, value.loss);
      return { value: value.networks, provenance };
    },
    health: (call) => readHealth(undefined, call),
    async oracles({ evmChainId }, call) {
      const { chainIds, loss } = (await readNetworks(undefined, call)).value;
      if (evmChainId === null) return null;
      if (chainIds.includes(evmChainId)) return (await readOracles(evmChainId, call)).value;
      if (loss && chainIds.includes(undefined)) throw badResponse(SOURCE, loss);
      return null;
    },
  };
}
