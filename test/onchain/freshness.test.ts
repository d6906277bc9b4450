import { expect, it } from 'vitest';
import { parseChain } from '../../src/domain/chains.ts';
import { findPool } from '../../src/onchain/find.ts';
import { listPools } from '../../src/onchain/lists/pools.ts';
import { testCall } from '../support/runtime.ts';
import { NO_RETRIES, openScene, V3_POOL } from './scene.ts';

const chain = parseChain(1);

it.each([
  ['a batched lookup', 30_000, (reader) => findPool(reader, { chain, address: V3_POOL }, [['tvlUsd']])],
  ['a pair search', 30_000, (reader) => listPools(reader, { search: 'weth usdc' }, { first: 5 })],
  [
    "a list sorted by another source's figure",
    10_000,
    (reader) => listPools(reader, { search: 'WBTC', order: 'YIELD' }, { first: 5 }),
  ],
])('%s holds as long as its shortest-lived reply, fetched or cached', async (_, lifetimeMs, read) => {
  const { services, clock, vendor } = await openScene(['GECKOTERMINAL', 'HYDRIC'], { env: NO_RETRIES });
  async function freshUntilMs() {
    const reports = [];
    await read(services.onchain.reader({ ...testCall(), freshUntil: (ms) => reports.push(ms) }));
    return Math.min(...reports);
  }
  const expiresAtMs = clock.now() + lifetimeMs;
  expect(await freshUntilMs()).toBe(expiresAtMs);
  clock.jump(4000);
  expect(await freshUntilMs()).toBe(expiresAtMs);

  vendor('GECKOTERMINAL').fail('server-error');
  clock.jump(30_000);
  expect(await freshUntilMs()).toBe(0);
});
