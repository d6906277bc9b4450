import { describe, expect, it } from 'vitest';
import { hang, openClient, reply } from './vendor.ts';

const MINUTE = { name: 'weight', limit: 10, window: 60_000 };
const MONTH = { name: 'credits', limit: 100, window: 'month' as const };

/** The path states the cost: `/?weight=3`. */
const endpoint = {
  request: (path: string) => ({
    path,
    cost: Object.fromEntries([...new URLSearchParams(path.split('?')[1])].map(([name, text]) => [name, Number(text)])),
  }),
};
const readUsage = ({ headers }) => (headers.usage ? [JSON.parse(headers.usage)] : []);
const reporting = (usage) => reply(200, { usage: JSON.stringify(usage) });
const open = (profile = {}) => openClient({ endpoint, profile: { budgets: [MINUTE, MONTH], readUsage, ...profile } });
const remaining = async (client) => (await client.budgets()).map((budget) => budget.remaining);

describe('a budget', () => {
  it('refuses at once when the wait would be long, and takes all of a cost or none', async () => {
    const { vendor, client, get, failure } = await open();
    await get('/?credits=5&weight=8');
    const error = await failure('/?credits=5&weight=3');
    expect(error).toMatchObject({ code: 'UPSTREAM_RATE_LIMITED', retryAfterSeconds: 60 });
    expect(error.message).toContain('KWERY_REQUESTS_PER_MINUTE');
    expect([await remaining(client), client.health()]).toEqual([[2, 95], 'DEGRADED']);
    expect((await failure('/?weight=11')).code).toBe('LIMIT_EXCEEDED');
    expect(vendor.requests).toHaveLength(1);
  });

  it('makes a request wait a little, without holding up those that use another budget', async () => {
    const { vendor, get, clock } = await open();
    await get('/a?weight=10');
    await clock.advance(55_000);
    const waiting = get('/b?weight=1');
    await get('/c?credits=1');
    await clock.advance(5000);
    expect((await waiting).provenance.fetchedAtMs).toBe(clock.now());
    expect(vendor.paths()).toEqual(['/a?weight=10', '/c?credits=1', '/b?weight=1']);
  });

  it('refuses at once those whose place in the queue is a whole window away', async () => {
    const { get, failure, clock } = await open();
    await get('/a?weight=10');
    await clock.advance(55_000);
    const next = get('/b?weight=10');
    expect((await failure('/c?weight=1')).retryAfterSeconds).toBe(65);
    await clock.advance(5000);
    await next;
  });

  it('lets live work wait out the window', async () => {
    const { get, clock } = await open();
    await get('/a?weight=10');
    const live = get('/b?weight=1', { priority: 'live' });
    await clock.advance(60_000);
    expect((await live).provenance.fetchedAtMs).toBe(clock.now());
  });

  it("is replaced by the operator's rate, unless it is a monthly one", async () => {
    const { client, get, failure } = await open({ requestsPerMinute: 2 });
    client.setBudget({ ...MINUTE, limit: 1 });
    await get('/a?weight=500&credits=1');
    await get('/b');
    expect((await failure('/c')).code).toBe('UPSTREAM_RATE_LIMITED');
    expect(await client.budgets()).toEqual([
      { name: 'requests', limit: 2, window: 60_000, remaining: 0 },
      { ...MONTH, remaining: 99 },
    ]);
  });
});

describe("the vendor's own count", () => {
  it('is followed until it resets', async () => {
    const { vendor, client, get, failure, clock } = await open();
    vendor.once(reporting({ budget: 'weight', remaining: 2, resetsInMs: 30_000 }));
    await get('/a?weight=1');
    await get('/b?weight=2');
    expect((await failure('/c?weight=1')).retryAfterSeconds).toBe(30);
    await clock.advance(30_000);
    expect(await remaining(client)).toEqual([7, 100]);
  });

  it('is not undone by the late reply to an earlier request', async () => {
    const { vendor, client, get } = await open();
    vendor.once(hang, reporting({ budget: 'weight', remaining: 1 }));
    const early = get('/a?weight=1');
    await vendor.received(1);
    await get('/b?weight=1');
    reporting({ budget: 'weight', remaining: 9 })(vendor.requests[0].response, undefined);
    await early;
    expect(await remaining(client)).toEqual([1, 100]);
  });

  it('overrules our estimate of a month, and is checked again after it has run out', async () => {
    const { vendor, client, get, failure, clock } = await open();
    vendor.once(reporting({ budget: 'credits', remaining: 60 }), reporting({ budget: 'credits', remaining: 0 }));
    await get('/a?credits=90');
    await get('/b?credits=50');
    expect((await failure('/c?credits=1')).message).toContain('larger plan');
    await clock.advance(600_000);
    vendor.once(reporting({ budget: 'credits', remaining: 900, limit: 1000 }));
    await get('/d?credits=1');
    expect((await client.budgets())[1]).toEqual({ ...MONTH, limit: 1000, remaining: 900 });
  });
});
