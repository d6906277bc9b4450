import { describe, expect, it } from 'vitest';
import { classifyBy, MEANINGS } from '../../src/upstream/error-table.ts';
import { NO_RETRIES, openClient, reply } from './vendor.ts';

const classify = classifyBy({
  readCode: ({ body }) => body?.code,
  readWaitSeconds: ({ body }) => body?.wait,
  codes: {
    plan: MEANINGS.notInPlan,
    cap: MEANINGS.monthlyCap,
    key: MEANINGS.badKey,
    slow: { ...MEANINGS.rateLimit, scope: 'route', lasts: 20 },
  },
  statuses: { 403: { ...MEANINGS.ban, lasts: 600 } },
});

/** Each path is a route of its own, and `/a` has just been refused. */
async function refusedWith(status, body, headers = {}) {
  const endpoint = { request: (path) => ({ path, route: path }) };
  const opened = await openClient({ env: NO_RETRIES, profile: { classify }, endpoint });
  opened.vendor.once(reply(status, headers, JSON.stringify(body)));
  return { ...opened, error: await opened.failure('/a') };
}

describe("a vendor's error", () => {
  it('for a route that the plan lacks spares that route, and leaves the source up', async () => {
    const { error, vendor, client, get, failure, clock } = await refusedWith(401, { code: 'plan' });
    expect(error.extensions).toEqual({ code: 'UPSTREAM_DENIED', retryable: false, source: 'KWERY' });
    expect([(await failure('/a')).message, client.health()]).toEqual([error.message, 'UP']);
    await get('/b');
    await clock.advance(60_000);
    await get('/a');
    expect(vendor.paths()).toEqual(['/a', '/b', '/a']);
  });

  it('for the month is not retried, and is checked again after ten minutes', async () => {
    const { error, vendor, client, get, failure, clock } = await refusedWith(
      429,
      { code: 'cap' },
      { 'retry-after': '5' },
    );
    await clock.advance(590_000);
    for (const { extensions } of [error, await failure('/b')]) {
      expect(extensions).toEqual({ code: 'UPSTREAM_DENIED', retryable: false, source: 'KWERY' });
    }
    expect([vendor.requests.length, client.health()]).toEqual([1, 'DOWN']);
    await clock.advance(10_000);
    await get('/b');
    expect(client.health()).toBe('UP');
  });

  it.each([
    [403, {}, {}, 600],
    [403, {}, { 'retry-after': '90' }, 90],
    [403, { wait: 45 }, { 'retry-after': '90' }, 45],
    [418, {}, {}, 120],
  ])(
    'that is a ban (%i %j %j) is retryable, and stops every route for %i s',
    async (status, body, headers, seconds) => {
      const { error, vendor, client, get, failure, clock } = await refusedWith(status, body, headers);
      for (const refusal of [error, await failure('/b')]) {
        expect(refusal).toMatchObject({ code: 'UPSTREAM_RATE_LIMITED', retryable: true, retryAfterSeconds: seconds });
      }
      expect([vendor.requests.length, client.health()]).toEqual([1, 'DEGRADED']);
      await clock.advance(seconds * 1000);
      await get('/b');
    },
  );

  it("for one route's rate holds back that route alone, also under HTTP 200", async () => {
    const { get, failure, clock } = await refusedWith(200, { code: 'slow' });
    await clock.advance(5000);
    expect((await failure('/a')).retryAfterSeconds).toBe(15);
    await get('/b');
  });

  it('for the key names its variable, and marks the source down', async () => {
    const { error, client } = await refusedWith(200, { code: 'key' });
    expect(error.message).toBe('Kwery refused the key (code key). The operator must check KWERY_API_KEY.');
    expect(client.health()).toBe('DOWN');
  });

  it.each(['77', 'constructor', '<b>\n'])('with the unlisted code %j is never taken for an answer', async (code) => {
    const { error } = await refusedWith(200, { code });
    expect(error.code).toBe('UPSTREAM_BAD_RESPONSE');
    expect(error.message).not.toContain('<b>');
  });
});
