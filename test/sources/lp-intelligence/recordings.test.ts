import { expect, it } from 'vitest';
import { poolId } from '../../../src/domain/uniswap/pool-id.ts';
import { describeWithRecordings, recordedJson } from '../../support/requirements.ts';
import { ETH, OLDER_HOST, startLp } from './setup.ts';

const sample = (name: string) => recordedJson(`lp-intelligence/${name}.json`);

describeWithRecordings('LP Intelligence samples', () => {
  it.each([
    ['pools', {}, '/uniswap-v4/pools'],
    ['pools-older-host', OLDER_HOST, '/pools'],
  ])('reads %s, with its watermark', async (name, options, path) => {
    const { data, lp, paths } = await startLp(options);
    lp.fail({ body: sample(name) });
    const { pools } = await data(`{ pools(first: 4) { pageInfo { hasNextPage } provenance { indexedToBlock indexedAt }
      nodes { address feeRate dynamicFee tickSpacing hook { address } createdAt createdBlock
        token0 { address symbol name decimals } token1 { symbol decimals } } } }`);

    expect(pools.nodes.map(({ feeRate }) => feeRate)).toEqual(['0.0001', '0.01', '0.003', '0.0005']);
    expect(pools.nodes[1]).toEqual({
      address: '0x08d3552d8874b93fdbd8947916c89a375b3c96c34fb49cdf5b8ca79aef020b5c',
      feeRate: '0.01',
      dynamicFee: false,
      tickSpacing: 200,
      hook: null,
      createdAt: '2025-03-01T21:28:59.000Z',
      createdBlock: '21954709',
      token0: { address: ETH, symbol: 'ETH', name: 'Ether', decimals: 18 },
      token1: { symbol: 'DUSK', decimals: 18 },
    });
    expect(pools.provenance).toEqual([{ indexedToBlock: '21955247', indexedAt: '2025-03-01T23:16:47.000Z' }]);
    expect(pools.pageInfo.hasNextPage).toBe(true);
    expect(paths()).toEqual([path]);
  });

  it('hashes each pool’s key to its id', () => {
    const { items } = sample('pools');
    const ids = items.map(({ token0, token1, fee, tick_spacing }) =>
      poolId({ currency0: token0.address, currency1: token1.address, fee, tickSpacing: tick_spacing, hooks: ETH }),
    );
    expect(ids).toEqual(items.map(({ pool_id }) => pool_id));
    expect(ids).toHaveLength(4);
  });

  it.each([
    [401, 'UPSTREAM_DENIED', /LP_INTELLIGENCE_API_KEY/],
    [422, 'UPSTREAM_BAD_RESPONSE', /less than or equal to 500/],
    [429, 'UPSTREAM_RATE_LIMITED', /LP Intelligence/],
  ])('reports the %i sample as %s', async (status, code, message) => {
    const { error, lp } = await startLp({ env: { UPSTREAM_RETRIES: '0' } });
    lp.fail({ status, body: sample(`error-${status}`) });
    expect(await error('{ pools { nodes { id } } }')).toMatchObject({
      code,
      source: 'LP_INTELLIGENCE',
      message: expect.stringMatching(message),
    });
  });
});
