import { connect } from 'node:net';
import { getIntrospectionQuery } from 'graphql';
import { describe, expect, it, onTestFinished } from 'vitest';
import { createShares, TURN_COST } from '../../../src/server/guards/shares.ts';
import { startTestGateway } from '../../support/gateway.ts';
import { call, openSocket, post, TRANSPORTS } from '../clients.ts';
import { startServer, temporaryKeys } from '../test-server.ts';

const many = (count, make) => Array.from({ length: count }, (_, i) => make(i)).join(' ');
const from = (address) => ({ 'x-forwarded-for': address });

describe.each(Object.entries(TRANSPORTS))('over %s, one operation', (_, send) => {
  it.each([
    ['an alias that every row repeats', `{ rows(first: 500) { nodes { ${'a'.repeat(40_000)}: failing } } }`],
    [
      'a label that every part repeats',
      `{ rows(first: 500) { nodes { ... @defer(label: "${'a'.repeat(40_000)}") { failing } } } }`,
    ],
    [
      'a part for each of many rows',
      `{ rows(first: 500) { nodes { ${many(3, (i) => `... @defer { a${i}: failing }`)} } } }`,
    ],
    [
      'introspection many times over',
      `{ ${many(20, (i) => `a${i}: __schema { types { fields { name type { fields { name description } } } } }`)} }`,
    ],
  ])('is refused before it runs for %s', async (_, query) => {
    const { url, probe } = await startServer();
    const { errors } = await send(url, { query });
    expect([errors[0].extensions.code, probe.resolved]).toEqual(['LIMIT_EXCEEDED', 0]);
  });

  it('keeps its data beside a thousand errors, and is stopped soon after that', async () => {
    const { url, probe } = await startServer();
    const failing = (fields) =>
      send(url, { query: `{ rows(first: 500) { nodes { ${many(fields, (i) => `a${i}: failing`)} } } }` });
    const allowed = await failing(2);
    expect([allowed.data.rows.nodes.length, allowed.errors.length]).toEqual([500, 1000]);
    for (const fields of [3, 100]) {
      probe.resolved = 0;
      const { data, errors } = await failing(fields);
      expect([data, errors.length, errors[0].extensions.code]).toEqual([null, 1, 'LIMIT_EXCEEDED']);
      expect([errors[0].message.endsWith('The first: No.'), probe.resolved < 5000]).toEqual([true, true]);
    }
  });

  it('locates its errors in a long document too', async () => {
    const { url } = await startServer();
    const { errors } = await send(url, { query: `${'\n'.repeat(9000)}{ vendorDown }` });
    expect(errors[0].locations).toEqual([{ line: 9001, column: 3 }]);
  });
});

it('the usual introspection query is within the limits', async () => {
  const { data } = await startTestGateway({ sources: ['BINANCE'] });
  const query = getIntrospectionQuery({
    specifiedByUrl: true,
    directiveIsRepeatable: true,
    inputValueDeprecation: true,
  });
  expect((await data(query)).__schema.directives.map(({ name }) => name)).toContain('defer');
});

describe('turns', () => {
  it('go round the callers, however much each has asked for', async () => {
    const { takeTurn } = createShares({});
    const order = [];
    const work = async (holder, cost) => {
      await takeTurn(holder, cost);
      order.push(holder);
    };
    const heavy = Array.from({ length: 50 }, () => work('heavy', TURN_COST));
    await Promise.all([...heavy, work('other', TURN_COST), work('other', TURN_COST), work('light', 1)]);
    expect(order.slice(0, 5)).toEqual(['heavy', 'other', 'light', 'heavy', 'other']);
  });

  it('let another caller through in the middle of a large operation, whose answer stays whole', async () => {
    const { url } = await startServer({ env: { TRUSTED_PROXIES: '127.0.0.1' } });
    const query = `{ ${many(4, (i) => `r${i}: rows(first: 500) { ...Page }`)} } fragment Page on ItemConnection { nodes { ${many(24, (i) => `a${i}: id`)} } }`;
    let isDone = false;
    const heavy = Promise.all([1, 2, 3].map(() => post(url, { query }, from('127.0.0.2')))).finally(() => {
      isDone = true;
    });
    let served = 0;
    while (!isDone)
      served += Number((await post(url, { query: '{ hello }' }, from('127.0.0.3'))).data.hello === 'world');
    // Run whole, the three would leave room for no more than a handful.
    expect(served).toBeGreaterThan(10);
    for (const { data } of await heavy) expect(data.r3.nodes.map(({ a23 }) => a23)).toEqual([...Array(500).keys()]);
  });
});

it("one caller's unread answers are bounded over all its connections, and freed when it hangs up", async () => {
  const { url, port, probe } = await startServer({
    env: { TRUSTED_PROXIES: '127.0.0.1', MAX_UNREAD_BYTES: '20000000' },
  });
  const large = { query: '{ hello padding(bytes: 12000000) }' };
  const body = JSON.stringify(large);
  const head = `POST /graphql HTTP/1.1\r\nhost: localhost\r\nx-forwarded-for: 127.0.0.2\r\ncontent-type: application/json\r\ncontent-length: ${body.length}`;
  // The second answer waits behind the first, where Node tells it nothing of the connection.
  const idle = connect(port, '127.0.0.1')
    .pause()
    .on('error', () => {});
  onTestFinished(() => void idle.destroy());
  idle.write(`${head}\r\n\r\n${body}`.repeat(2));
  await expect.poll(() => probe.resolved).toBe(2);

  const small = { query: '{ padding(bytes: 100000) }' };
  const statusFor = async (address, params = small) => (await post(url, params, from(address))).status;
  expect([
    await statusFor('127.0.0.2'),
    await statusFor('127.0.0.2', { query: '{ hello }' }),
    await statusFor('127.0.0.3'),
  ]).toEqual([429, 200, 200]);
  idle.destroy();
  await expect.poll(() => statusFor('127.0.0.2')).toBe(200);
});

describe('an event that viewers share', () => {
  const priced = 'subscription { ticks { n priced } }';

  async function watch(url, key) {
    const socket = await openSocket(url, { init: { apiKey: key } });
    socket.start('1', priced);
    return () =>
      socket.of('1').map(({ payload }) => payload.data?.ticks.priced ?? (payload.errors ?? payload)[0].extensions.code);
  }

  it('is charged once, to the viewer who ran it', async () => {
    const keys = temporaryKeys();
    const [site, tight] = [await keys.create('--rate', '8'), await keys.create('--rate', '1')];
    const { url, probe } = await startServer({ keys });
    const viewers = [];
    for (const key of [site, site, site, site, site, tight]) {
      viewers.push(await watch(url, key));
      await expect.poll(() => probe.mailboxes.size).toBe(viewers.length);
    }
    probe.push({ n: 1, closed: true });
    await expect.poll(() => viewers.map((seen) => seen())).toEqual(Array(6).fill([5]));
    expect(probe.resolved).toBe(1);
    const statuses = [];
    for (let i = 0; i < 3; i++) statuses.push((await post(url, { query: '{ hello }' }, { 'x-api-key': site })).status);
    expect([statuses, probe.mailboxes.size]).toEqual([[200, 200, 429], 6]);
  });

  it("does not carry one caller's refusal to another", async () => {
    const keys = temporaryKeys();
    const [spent, other] = [await keys.create(), await keys.create()];
    const { url, probe } = await startServer({ keys });
    probe.refused.add((await post(url, { query: '{ caller }' }, { 'x-api-key': spent })).data.caller);
    const viewers = [];
    for (const key of [spent, spent, other, other]) {
      viewers.push(await watch(url, key));
      await expect.poll(() => probe.mailboxes.size).toBe(viewers.length);
    }
    probe.push({ n: 1, closed: true });
    const refused = ['UPSTREAM_RATE_LIMITED'];
    await expect.poll(() => viewers.map((seen) => seen())).toEqual([refused, refused, [5], [5]]);
    expect(probe.resolved).toBe(2);
  });
});

it.each([
  ['@skip(if: true)', ''],
  ['@include(if: $on)', '($on: Boolean = true)'],
])('a subscription whose root field has %s is told why it cannot be', async (directive, variables) => {
  const { url } = await startServer();
  for (const send of [TRANSPORTS.sse, TRANSPORTS.ws]) {
    const [{ message, extensions }] = (
      await send(url, { query: `subscription ${variables} { ticks ${directive} { n } }` })
    ).errors;
    expect([extensions.code, message.includes('@skip and @include')]).toEqual(['GRAPHQL_VALIDATION_FAILED', true]);
  }
});

it('a refusal comes in the media type in which Apollo Client reads its code', async () => {
  const { url } = await startServer({ env: { RATE_LIMIT_PER_MINUTE: '1' } });
  const accept = 'application/graphql-response+json,application/json;q=0.9';
  await post(url, { query: '{ hello }' });
  const replies = [
    await post(url, { query: '{ hello }' }, { accept }),
    await post(url, { query: '{ hello }' }, { accept, 'x-api-key': 'unknown' }),
    await call(`${url}/graphql`, { method: 'PUT', headers: { accept } }),
  ];
  expect(replies.map(({ status, headers }) => `${status} ${headers['content-type'].split(';')[0]}`)).toEqual(
    [429, 401, 405].map((status) => `${status} application/graphql-response+json`),
  );
});
