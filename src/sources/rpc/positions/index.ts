import { LRUCache } from 'lru-cache';
import { refKey } from '../../../domain/address.ts';
import type { Call } from '../../../domain/call.ts';
import type { Chain } from '../../../domain/chains.ts';
import { badInput } from '../../../domain/errors.ts';
import { memoizeWeakly } from '../../../domain/memoize.ts';
import { POSITION_PROTOCOLS, type PositionProtocol } from '../../../domain/position.ts';
import type { Sourced, Warning } from '../../../domain/provenance.ts';
import type { PositionCapabilities, PositionQuery } from '../../shared/capabilities/positions.ts';
import { NFT } from '../abi.ts';
import type { Chains } from '../chains.ts';
import type { Snapshot } from '../snapshot.ts';
import { asHex } from '../wire.ts';
import { createPositionReader, managerOf, type PositionReader } from './position-reader.ts';
import type { Reading } from './reading.ts';
import { listV3Ids, searchV4Ids } from './token-ids.ts';

const REMEMBERED_IDS = 100_000;
const VERSIONS = { 'uniswap-v3': 3, 'uniswap-v4': 4 } as const;

interface Nft {
  readonly protocol: PositionProtocol;
  readonly tokenId: bigint;
}

interface Holdings {
  /** v4 before v3, and each from the highest id down. No call tells which of a v3 and a v4 position is the older. */
  readonly nfts: readonly Nft[];
  readonly warnings: readonly Warning[];
}

const rankOf = ({ protocol, tokenId }: Nft): [number, number] => [VERSIONS[protocol], Number(tokenId)];

function compareRanks([versionA, idA]: [number, number], [versionB, idB]: [number, number]): number {
  return versionB - versionA || idB - idA;
}

function parseCursor(cursor: string): [number, number] {
  const [, version, id] = /^([34]),(\d{1,15})$/.exec(cursor) ?? [];
  if (version === undefined) throw badInput('This is not a cursor of this list. Start again without it.');
  return [Number(version), Number(id)];
}

export function createPositions(chains: Chains): Pick<PositionCapabilities, 'accountPositions' | 'position'> {
  const lastHeld = new LRUCache<string, readonly bigint[]>({
    maxSize: REMEMBERED_IDS,
    sizeCalculation: ({ length }) => length + 1,
  });
  const readers = new WeakMap<Snapshot, PositionReader>();
  /** The pages of one walk share one search. */
  const searches = memoizeWeakly((_: Snapshot) => new Map<string, Promise<Holdings>>());

  function atHead<T>(
    chain: Chain,
    call: Call,
    work: (reading: Reading, read: PositionReader) => Promise<T>,
  ): Promise<Sourced<T>> {
    const reader = chains.of(chain);
    return reader.atHead(call, (snapshot, head) => {
      const reading = { reader, head, snapshot, call };
      const read = readers.get(snapshot) ?? createPositionReader(reading);
      readers.set(snapshot, read);
      return work(reading, read);
    });
  }

  async function findHoldings(reading: Reading, account: PositionQuery): Promise<Holdings> {
    const wallet = asHex(account.address);
    const remembered = lastHeld.get(refKey(account)) ?? [];
    const suggested = async (): Promise<bigint[]> =>
      ((await account.suggestions?.()) ?? [])
        .flatMap(({ tokenId, salt }) => tokenId ?? (salt ? BigInt(salt) : []))
        .filter((id) => id < 2n ** 256n);
    const [v3, v4] = await Promise.all([
      listV3Ids(reading, wallet),
      searchV4Ids(reading, wallet, { remembered, suggested }),
    ]);
    lastHeld.set(refKey(account), v4.ids);
    const nfts = [
      ...v3.ids.map((tokenId): Nft => ({ protocol: 'uniswap-v3', tokenId })),
      ...v4.ids.map((tokenId): Nft => ({ protocol: 'uniswap-v4', tokenId })),
    ];
    return {
      nfts: nfts.sort((a, b) => compareRanks(rankOf(a), rankOf(b))),
      warnings: [v4.shortfall, v3.shortfall].flatMap((warning) => warning ?? []),
    };
  }

  function holdingsOf(reading: Reading, account: PositionQuery): Promise<Holdings> {
    const byWallet = searches(reading.snapshot);
    const holdings = byWallet.get(account.address) ?? findHoldings(reading, account);
    byWallet.set(account.address, holdings);
    return holdings;
  }

  return {
    accountPositions: {
      matchedBy: 'OWNER',
      isExact: true,
      rankOf: ({ pool, tokenId }) => [pool.kind === 'V4' ? 4 : 3, Number(tokenId)],
      refuses: ({ chain }) => chains.refuses(chain),
      async page(account, cursor, size, call) {
        const after = cursor === null ? undefined : parseCursor(cursor);
        const { value, provenance } = await atHead(account.chain, call, async (reading, read) => {
          const { nfts, warnings } = await holdingsOf(reading, account);
          const left = nfts.filter((nft) => !after || compareRanks(after, rankOf(nft)) < 0);
          const rows = await Promise.all(
            left.slice(0, size).map(({ protocol, tokenId }) => read(protocol, tokenId, account.address)),
          );
          const last = left.length > size ? left[size - 1] : undefined;
          return { rows, next: last ? rankOf(last).join() : null, warnings };
        });
        return { value, provenance, warnings: value.warnings };
      },
    },

    position: {
      refuses: chains.refuses,
      refOf(chain, key) {
        const [, manager, id] = /^(0x[\da-f]{40})\/(0|[1-9]\d{0,75})$/.exec(key) ?? [];
        const protocol = POSITION_PROTOCOLS.find(
          (name) => managerOf(chains.of(chain).deployment, name).address === manager,
        );
        return protocol && id ? { chain, protocol, tokenId: BigInt(id) } : undefined;
      },
      find: ({ chain, protocol, tokenId }, call) =>
        atHead(chain, call, async ({ reader, snapshot }, read) => {
          const owner = await snapshot.tryRead(managerOf(reader.deployment, protocol).address, NFT.ownerOf, [tokenId]);
          return owner && read(protocol, tokenId, owner);
        }),
    },
  };
}
