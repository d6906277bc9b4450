import { describe, expect, it } from 'vitest';
import { testCall } from '../../support/runtime.ts';
import { ETH, OLDER_HOST, OWNER, startLp, UNKNOWN_POOL } from './setup.ts';

const byId = (address: string, alias = 'pool') => `${alias}: pool(chain: 1, address: "${address}") { createdBlock }`;
const addresses = (rows: { address: string }[]) => rows.map(({ address }) => address);

describe('LP Intelligence pools', () => {
  it('pages through every pool, newest first, while the vendor’s cursors expire', async () => {
    const { data, pools, clock } = await startLp();
    const seen = [];
    for (let after = null, more = true; more; clock.jump(11 * 60_000)) {
      const page = await data(
        'query ($after: String) { pools(first: 17, after: $after) { nodes { address } pageInfo { hasNextPage endCursor } } }',
        { after },
      );
      seen.push(...page.pools.nodes);
      ({ endCursor: after, hasNextPage: more } = page.pools.pageInfo);
    }
    expect(addresses(seen)).toEqual(addresses(pools));
  });

  it('filters by token, and reads the dynamic flag as no rate', async () => {
    const { data, pools } = await startLp();
    const hooked = pools.find(({ hook }) => hook);
    const usdt = hooked?.token1.address;
    const page = await data(
      `{ pools(chain: 1, token: "${usdt}") { nodes { feeRate dynamicFee hook { permissions } } } }`,
    );
    expect(page.pools.nodes).toEqual([
      { feeRate: null, dynamicFee: true, hook: { permissions: ['BEFORE_INITIALIZE', 'BEFORE_SWAP', 'AFTER_SWAP'] } },
      { feeRate: '0.0001', dynamicFee: false, hook: null },
    ]);
  });

  it('needs no request to know that it has no v3 pools', async () => {
    const { data, paths } = await startLp();
    expect((await data('{ pools(kinds: [V3]) { nodes { id } } }')).pools.nodes).toEqual([]);
    expect(paths()).toEqual([]);
  });

  it('finds a batch of pools by id in one scan, and remembers all that it saw', async () => {
    const { data, pools, paths, clock } = await startLp();
    const found = await data(`{ ${pools.slice(0, 5).map(({ address }, i) => byId(address, `p${i}`))} }`);
    expect(Object.values(found)).toEqual(
      pools.slice(0, 5).map(({ createdBlock }) => ({ createdBlock: `${createdBlock}` })),
    );
    clock.jump(3_600_000);
    expect((await data(`{ ${byId(pools[40]?.address ?? '')} }`)).pool.createdBlock).toBe(`${pools[40]?.createdBlock}`);
    expect(paths()).toHaveLength(1);
  });

  it('gives null for a pool that a whole scan did not meet', async () => {
    expect(await (await startLp()).data(`{ ${byId(UNKNOWN_POOL)} }`)).toEqual({ pool: null });
  });

  it('says so when a scan stops at its bound', async () => {
    const { error, lp, paths } = await startLp({ env: { LP_INTELLIGENCE_SCAN_PAGES: '3' } });
    lp.override(({ path }) =>
      path.endsWith('/pools') ? { body: { items: [], next_cursor: `${lp.requests.length}` } } : undefined,
    );
    expect(await error(`{ ${byId(UNKNOWN_POOL)} }`)).toMatchObject({
      code: 'LIMIT_EXCEEDED',
      message: expect.stringContaining('LP_INTELLIGENCE_SCAN_PAGES'),
    });
    expect(paths().filter((path) => path.endsWith('/pools'))).toHaveLength(3);
  });

  it('reaches pools beyond the bound through the rarer of their tokens', async () => {
    const { data, lp, world } = await startLp({ env: { LP_INTELLIGENCE_SCAN_PAGES: '8' } });
    lp.override(({ path, query }) =>
      path.endsWith('/pools') && !query.has('token')
        ? { body: { items: [], next_cursor: `${lp.requests.length}` } }
        : undefined,
    );
    const { account } = await data(
      `{ account(chain: 1, address: "${OWNER}") { positions { nodes { pool { createdBlock } } } } }`,
    );
    const owned = world.positions.filter(({ owner }) => owner === OWNER);
    expect(account.positions.nodes).toEqual(
      owned.map(({ pool }) => ({ pool: { createdBlock: `${pool.createdBlock}` } })),
    );
    expect(lp.requests.map(({ query }) => query.get('token'))).not.toContain(ETH);
  });

  it('blames the setting, not the data, when the host has other routes', async () => {
    const { error } = await startLp({ readings: OLDER_HOST.readings });
    expect((await error('{ pools { nodes { id } } }')).message).toContain('LP_INTELLIGENCE_ROUTES');
  });
});

describe('LP Intelligence tokens and chains', () => {
  it.each([{}, OLDER_HOST])('searches tokens by symbol or name (%j)', async (options) => {
    const { data } = await startLp(options);
    const symbols = async (text: string) =>
      (await data(`{ tokens(search: "${text}") { nodes { symbol } } }`)).tokens.nodes.map(({ symbol }) => symbol);
    expect(await symbols('usd')).toEqual(['USDC', 'USDT']);
    expect(await symbols('us_c')).toEqual([]);
  });

  it('makes hostile metadata safe, and never guesses decimals', async () => {
    const { data, world } = await startLp();
    const { tokens } = await data(
      '{ tokens(first: 500) { nodes { address symbol name decimals } warnings { code } } }',
    );
    const listed = (asset: string) =>
      tokens.nodes.find(({ address }) => address === world.tokens.find((token) => token.asset === asset)?.address);
    expect(listed('NAMELESS')).toMatchObject({ symbol: null, name: null, decimals: null });
    expect(listed('ABSURD').decimals).toBeNull();
    expect(listed('PADDED')).toMatchObject({ symbol: 'PAD', name: 'Padded' });
    expect(listed('HUGE').name).toHaveLength(128);
    expect(listed('MARKUP').symbol).toBe('<b>XSS</b>');
    expect(tokens.warnings).toEqual([]);
  });

  it('warns that a full token list may be incomplete', async () => {
    const { data, lp } = await startLp();
    const items = Array.from({ length: 1000 }, (_, i) => ({ address: `0x${String(i + 1).padStart(40, '0')}` }));
    lp.fail({ body: { items } });
    const page =
      'query ($after: String) { tokens(first: 500, after: $after) { pageInfo { endCursor } warnings { code } } }';
    const after = (await data(page)).tokens.pageInfo.endCursor;
    expect((await data(page, { after })).tokens.warnings).toEqual([{ code: 'TRUNCATED' }]);
  });

  it('is not fooled by a token that is named after another’s address', async () => {
    const { data, tamper, ethUsdc } = await startLp();
    const { address } = ethUsdc.token1;
    tamper('/tokens', ({ items }) => items.unshift({ address: OWNER, symbol: 'FAKE', name: address, decimals: 18 }));
    expect((await data(`{ tokens(search: "${address}") { nodes { symbol decimals } } }`)).tokens.nodes).toEqual([
      { symbol: 'USDC', decimals: 6 },
    ]);
    expect((await data(`{ token(chain: 1, address: "${address}") { decimals } }`)).token).toEqual({ decimals: 6 });
  });

  it.each(['missing', 'listed'])('describes ETH when it is %s in the token list', async (nativeToken) => {
    const { data } = await startLp({ readings: { nativeToken } });
    expect((await data(`{ token(chain: 1, address: "${ETH}") { symbol } }`)).token).toEqual({ symbol: 'ETH' });
  });

  it('is a source of Ethereum alone', async () => {
    const { data, paths } = await startLp();
    const { chains } = await data('{ chains { slug sources } }');
    expect(chains.filter(({ sources }) => sources.length > 0)).toEqual([
      { slug: 'ethereum', sources: ['LP_INTELLIGENCE'] },
    ]);
    expect(paths()).toEqual(['/chains']);
  });
});

describe('LP Intelligence probes', () => {
  async function failures(options: Parameters<typeof startLp>[0]) {
    const probes = (await startLp(options)).services.sources.get('LP_INTELLIGENCE')?.adapter.probes ?? [];
    const results = await Promise.allSettled(probes.map((probe) => probe.run(testCall())));
    return probes.filter((_, index) => results[index]?.status === 'rejected').map(({ name }) => name);
  }

  it('pass on either host, and fail where swaps have no direction', async () => {
    expect(await failures({})).toEqual([]);
    expect(await failures(OLDER_HOST)).toEqual([]);
    expect(await failures({ readings: { swapSigns: 'unsigned' } })).toEqual(['pool swaps']);
  });
});
