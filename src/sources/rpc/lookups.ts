import type { OnchainRef } from '../../domain/address.ts';
import type { Call } from '../../domain/call.ts';
import type { PoolFacts, TokenFacts } from '../../domain/onchain.ts';
import type { Hex } from '../../domain/uniswap/deployments.ts';
import type { Lookup, OnchainCapabilities } from '../shared/capabilities/onchain.ts';
import type { Block } from './blocks.ts';
import type { ChainReader } from './chain-reader.ts';
import type { Chains } from './chains.ts';
import { isPoolId } from './pool-identity.ts';
import type { Snapshot } from './snapshot.ts';
import { asHex } from './wire.ts';

const BATCH_SIZE = 500;

const KEY_FIELDS = ['token0', 'token1', 'feeRate', 'dynamicFee', 'tickSpacing', 'hook', 'price'] as const;
const STATE_FIELDS = ['protocol', 'kind', 'details', 'tick', 'sqrtPriceX96'] as const;

type Find<Facts> = (
  reader: ChainReader,
  address: Hex,
  snapshot: Snapshot,
  head: Block,
  call: Call,
) => Promise<Facts | null>;

export function createLookups(chains: Chains): Pick<OnchainCapabilities, 'poolLookups' | 'tokenLookups'> {
  const isRead = ({ chain }: OnchainRef): boolean => chains.refuses(chain) === null;
  const isV4 = (pool: OnchainRef): boolean => isRead(pool) && isPoolId(pool.address);

  function loadEach<Facts extends OnchainRef>(find: Find<Facts>): Lookup<Facts>['load'] {
    return (known, call) => {
      if (!known[0]) throw new RangeError('A lookup needs an address.');
      const reader = chains.of(known[0].chain);
      return reader.atHead(call, async (snapshot, head) => {
        const found = await Promise.all(known.map(({ address }) => find(reader, asHex(address), snapshot, head, call)));
        return found.flatMap((facts) => facts ?? []);
      });
    };
  }

  const loadPools = loadEach<PoolFacts>(({ pools }, address, snapshot) => pools.find(address, snapshot));

  return {
    tokenLookups: [
      {
        fields: ['symbol', 'name', 'decimals', 'totalSupply'],
        batchSize: BATCH_SIZE,
        serves: isRead,
        load: loadEach<TokenFacts>(({ tokens }, address, snapshot) => tokens.find(address, snapshot)),
      },
    ],
    poolLookups: [
      {
        fields: [...KEY_FIELDS, ...STATE_FIELDS, 'balance0', 'balance1'],
        batchSize: BATCH_SIZE,
        serves: (pool) => isRead(pool) && !isV4(pool),
        load: loadPools,
      },
      { fields: [...KEY_FIELDS, ...STATE_FIELDS], batchSize: BATCH_SIZE, serves: isV4, load: loadPools },
      // The key of a v4 pool that never had an NFT is only in the log of its creation.
      {
        fields: KEY_FIELDS,
        batchSize: 1,
        scans: true,
        supplementary: true,
        serves: isV4,
        load: loadEach<PoolFacts>(async ({ pools }, address, snapshot, head, call) => {
          const pool = await pools.identify(address, head, snapshot, call);
          return pool && pools.withState(pool, snapshot);
        }),
      },
    ],
  };
}
