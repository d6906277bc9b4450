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

  it('comes free on time when the clock is set back', async () => {
    const { vendor, get, failure, clock, runtime } = await open();
    vendor.once(reporting({ budget: 'weight', remaining: 0 }));
    await get('/a?weight=10');
    const { now } = clock;
    runtime.clock.now = () => now() - 600_000;
    expect((await failure('/b?weight=1')).retryAfterSeconds).toBe(60);
    await clock.advance(60_000);
    await get('/b?weight=1');
  });

  it('counts a request until a whole window after its reply, as it may have arrived that late', async () => {
    const { vendor, get, clock } = await open({ budgets: [{ ...MINUTE, window: 2000 }] });
    vendor.once(hang);
    const startMs = clock.now();
    const slow = get('/a?weight=10');
    await vendor.received(1);
    const next = get('/b?weight=1');
    await clock.advance(2500);
    reply()(vendor.requests[0].response, undefined);
    await slow;
    await clock.advance(2000);
    expect((await next).provenance.fetchedAtMs - startMs).toBe(4500);
  });

  it.each([
    ['our count', 10, undefined],
    ["the vendor's count", 1, { budget: 'weight', remaining: 0 }],
  ])("that is aligned starts %s afresh with the minute on the vendor's clock", async (_, weight, usage) => {
    const { vendor, get, failure, clock } = await open({ budgets: [{ ...MINUTE, aligned: true }] });
    // It is second 30 here and second 40 there.
    const date = new Date(clock.now() + 10_000).toUTCString();
    vendor.once(reply(200, { date }), reply(200, { date, ...(usage && { usage: JSON.stringify(usage) }) }));
    await get('/time');
    await get(`/a?weight=${weight}`);
    expect((await failure('/b?weight=1')).retryAfterSeconds).toBe(20);
    await clock.advance(20_000);
    expect((await get('/b?weight=10')).provenance.fetchedAtMs).toBe(clock.now());
  });
});

describe("the operator's rate", () => {
  const BURST = { name: 'requests', limit: 2, window: 20_000 };

  it("applies beside the source's own budgets when it is lower", async () => {
    const { client, get, failure, clock } = await open({ budgets: [MINUTE, BURST], requestsPerMinute: 3 });
    await get('/a?requests=2');
    expect((await failure('/b?requests=1')).retryAfterSeconds).toBe(20);
    await clock.advance(20_000);
    await Promise.all([get('/c?weight=1'), get('/d?weight=1')]);
    expect((await failure('/e?weight=1')).retryAfterSeconds).toBe(40);
    expect((await client.budgets()).map(({ name, remaining }) => `${name} ${remaining}`)).toEqual([
      'requests 0',
      'weight 8',
      'vendor-requests 2',
    ]);
  });

  it('replaces the short ones when it is higher, but not what the vendor says is left', async () => {
    const { vendor, client, get, failure } = await open({ requestsPerMinute: 11 });
    await get('/a?weight=500&credits=1');
    vendor.once(reporting({ budget: 'weight', remaining: 0, resetsInMs: 30_000 }));
    await get('/b?weight=1');
    expect((await failure('/c?weight=1')).retryAfterSeconds).toBe(30);
    expect(await client.budgets()).toEqual([
      { name: 'requests', limit: 11, window: 60_000, remaining: 9 },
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
