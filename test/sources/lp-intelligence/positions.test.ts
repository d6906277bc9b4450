import { describe, expect, it } from 'vitest';
import { OLDER_HOST, OWNER, startLp } from './setup.ts';

const positions = (fields: string, address = OWNER) =>
  `{ account(chain: 1, address: "${address}") { positions(first: 200) { matchedBy warnings { code } nodes { ${fields} } } } }`;
const FEES = 'liquidity feesEarned0Raw feesEarned1Raw';

describe('LP Intelligence positions', () => {
  it('lists what an account owns, with null for what the current host lacks', async () => {
    const { data, world, paths } = await startLp();
    const { account } = await data(positions(`tokenId owner tickLower tickUpper createdAt pool { address } ${FEES}`));
    const nodes = world.positions
      .filter(({ owner }) => owner === OWNER)
      .map(({ tokenId, owner, tickLower, tickUpper, createdAtMs, pool }) => ({
        ...{ tokenId: `${tokenId}`, owner, tickLower, tickUpper, createdAt: new Date(createdAtMs).toISOString() },
        ...{ pool: { address: pool.address }, liquidity: null, feesEarned0Raw: null, feesEarned1Raw: null },
      }));
    expect(account.positions).toEqual({ matchedBy: 'OWNER', warnings: [], nodes });
    expect(paths()).toEqual([`/uniswap-v4/accounts/${OWNER}/positions`]);
  });

  it('lists what an account initiated on the older host, and says so', async () => {
    const { data, world } = await startLp(OLDER_HOST);
    const address = world.accounts[1];
    const { account } = await data(positions('owner initiator liquidity', address));
    const nodes = world.positions
      .filter(({ initiator }) => initiator === address)
      .map(({ owner, initiator, liquidity }) => ({ owner, initiator, liquidity: `${liquidity}` }));
    expect(nodes.some(({ owner }) => owner !== address)).toBe(true);
    expect(account.positions).toEqual({ matchedBy: 'INITIATOR', warnings: [{ code: 'INEXACT' }], nodes });
  });

  it.each([
    [OLDER_HOST, 'initiator'],
    [{ readings: { positionFees: 'flat' } }, 'owner'],
    [{ readings: { positionFees: 'wrapped' } }, 'owner'],
  ])('gives liquidity and lifetime fees under %j', async (options, matchedBy) => {
    const { data, world } = await startLp(options);
    const nodes = world.positions
      .filter((position) => position[matchedBy] === OWNER)
      .map(({ liquidity, fees0Raw, fees1Raw }) => ({
        liquidity: `${liquidity}`,
        feesEarned0Raw: `${fees0Raw}`,
        feesEarned1Raw: `${fees1Raw}`,
      }));
    expect((await data(positions(FEES))).account.positions.nodes).toEqual(nodes);
  });

  it('gives null fees without an error where the route is not mounted', async () => {
    const { data } = await startLp({ readings: { positionFees: 'unmounted' } });
    expect((await data(positions('feesEarned0Raw'))).account.positions.nodes).toEqual(
      Array(8).fill({ feesEarned0Raw: null }),
    );
  });

  it('refuses fees that are not in raw units', async () => {
    const { error, tamper } = await startLp(OLDER_HOST);
    tamper('/fees', (body) => Object.assign(body, { fees_earned0_total: '12.0' }));
    expect((await error(positions('feesEarned0'))).code).toBe('UPSTREAM_BAD_RESPONSE');
  });

  it('drops a position with an impossible range, and keeps the rest', async () => {
    const { data, tamper } = await startLp();
    tamper('/positions', ({ items }) => {
      items[0].tick_lower = items[0].tick_upper;
      items[1].tick_upper = 900_000;
    });
    const { nodes, warnings } = (await data(positions('priceLower priceUpper'))).account.positions;
    expect([nodes.length, warnings]).toEqual([6, [{ code: 'ROWS_DROPPED' }]]);
  });

  it.each([{}, OLDER_HOST])('finds a position again by its id (%j)', async (options) => {
    const { data } = await startLp(options);
    const { nodes } = (await data(positions('id salt'))).account.positions;
    expect((await data(`{ node(id: "${nodes[3].id}") { id ... on Position { salt } } }`)).node).toEqual(nodes[3]);
  });
});
