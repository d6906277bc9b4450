import type { OnchainRef } from '../../domain/address.ts';
import type { Chain } from '../../domain/chains.ts';
import { type GatewayError, isUpstreamError } from '../../domain/errors.ts';
import type { LiquidityRange, PositionRef } from '../../domain/position.ts';
import { CHAIN_STATE_SOURCES, type PositionCapabilities } from '../../sources/shared/capabilities/positions.ts';
import { notCovered, onChain, unavailable } from '../lists/providers.ts';
import { searchList } from '../lists/search.ts';
import type { Reader } from '../reader.ts';
import { routesFor } from './lists.ts';
import { notePosition, type Position } from './position.ts';

type ChainState = 'position' | 'poolDepth';

function offered<K extends ChainState>(
  { sources }: Reader,
  name: K,
  chain: Chain,
): PositionCapabilities[K] | undefined {
  return sources.offering(name).find(({ capability }) => capability.refuses(chain) === null)?.capability;
}

function notOffered({ sources }: Reader, name: ChainState, subject: string, chain: Chain): Error {
  const what = onChain(subject, chain);
  const reasons = sources.offering(name).map(({ label, capability }) => `${label}: ${capability.refuses(chain)}`);
  return unavailable(sources, what, CHAIN_STATE_SOURCES, chain) ?? notCovered(`${what} (${reasons.join('; ')})`);
}

/** Null if it was never minted, or has been burnt. */
export async function findPosition(reader: Reader, ref: PositionRef): Promise<Position | null> {
  const source = offered(reader, 'position', ref.chain);
  if (!source) throw notOffered(reader, 'position', 'single positions', ref.chain);
  const { value, provenance } = await reader.gate.during(source.find(ref, reader.call));
  return value && notePosition(reader, value, { chain: ref.chain, address: value.owner }, provenance);
}

/**
 * The position that an id names. An id holds the account that listed it, which may have given it away since, or may only
 * have changed it; the position keeps the id that it was asked for by.
 */
export async function refetchPosition(reader: Reader, account: OnchainRef, key: string): Promise<Position | null> {
  const routes = routesFor(reader, account).filter(({ listing }) => !listing.isExact);
  const ref = offered(reader, 'position', account.chain)?.refOf(account.chain, key);
  let failure: GatewayError | undefined;
  const orNote = (error: unknown): undefined => {
    if (!isUpstreamError(error)) throw error;
    failure ??= error;
  };

  const exact = ref && (await findPosition(reader, ref).catch(orNote));
  if (exact?.owner === account.address) return exact;
  // An indexer's word on who owns it is older than the chain's.
  for (const route of routes.filter(({ listing }) => exact === undefined || listing.matchedBy !== 'OWNER')) {
    const found = await searchList(route, key, () => false).catch(orNote);
    if (found) return found;
  }
  if (exact === undefined && failure) throw failure;
  return exact ? { ...exact, account } : null;
}

/** Null for a pool whose ticks no source could read, on or off. */
export async function readDepth(
  reader: Reader,
  pool: OnchainRef,
  around: number,
): Promise<readonly LiquidityRange[] | null> {
  if (reader.sources.covering(CHAIN_STATE_SOURCES, pool.chain).length === 0) return null;
  const source = offered(reader, 'poolDepth', pool.chain);
  if (!source) throw notOffered(reader, 'poolDepth', "a pool's depth", pool.chain);
  return (await source.read(pool, around, reader.call)).value;
}
