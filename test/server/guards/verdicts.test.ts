import { describe, expect, it } from 'vitest';
import { frozenClock } from '../../support/clocks.ts';
import { TRANSPORTS } from '../clients.ts';
import { startServer, temporaryKeys } from '../test-server.ts';

const times = (count: number, part: (index: number) => string) =>
  Array.from({ length: count }, (_, i) => part(i)).join(' ');
const doubling = `{ ...F0 } ${times(40, (i) => `fragment F${i} on Query { ...F${i + 1} ...F${i + 1} }`)} fragment F40 on Query { hello }`;
const nestedPages = 'query($n: Int) { items(first: $n) { nodes { items(first: $n) { nodes { id a: id } } } } }';
const hello = '{ hello }';

/** None of these may reach a resolver. `key` holds the options of a key to make and send. */
const REFUSALS = [
  { title: 'a syntax error', query: '{ hello', code: 'GRAPHQL_PARSE_FAILED' },
  { title: 'an unknown field', query: '{ nope }', code: 'GRAPHQL_VALIDATION_FAILED' },
  { title: 'a fragment cycle', query: '{ ...A } fragment A on Query { ...A }', code: 'GRAPHQL_VALIDATION_FAILED' },
  { title: 'a bad scalar literal', query: '{ half(of: 3) }', code: 'BAD_USER_INPUT', says: /even/ },
  {
    title: 'a bad scalar variable',
    query: 'query($n: Even!) { half(of: $n) }',
    variables: { n: 3 },
    code: 'BAD_USER_INPUT',
    says: /even/,
  },
  { title: 'a missing variable', query: 'query($n: Even!) { half(of: $n) }', code: 'BAD_USER_INPUT' },
  {
    title: 'null for a required argument',
    query: 'query($n: Even) { half(of: $n) }',
    variables: { n: null },
    code: 'BAD_USER_INPUT',
  },
  { title: 'an unknown operation name', query: hello, operationName: 'B', code: 'BAD_USER_INPUT' },
  { title: 'two operations and no name', query: 'query A { hello } query B { hello }', code: 'BAD_USER_INPUT' },
  { title: 'an oversized request', query: `{ hello(name: "${'x'.repeat(140_000)}") }`, code: 'LIMIT_EXCEEDED' },
  { title: 'too many tokens', query: `{ ${'hello '.repeat(5001)} }`, code: 'LIMIT_EXCEEDED', says: /MAX_QUERY_TOKENS/ },
  {
    title: 'deep nesting',
    query: `{ items { nodes { ${'inner { '.repeat(18)} id ${'}'.repeat(21)}`,
    code: 'LIMIT_EXCEEDED',
    says: /MAX_QUERY_DEPTH/,
  },
  { title: 'brackets without end', query: `{ count(ids: ${'['.repeat(20_000)}`, code: 'LIMIT_EXCEEDED' },
  {
    title: 'too many aliases',
    query: `{ ${times(101, (i) => `a${i}: hello`)} }`,
    code: 'LIMIT_EXCEEDED',
    says: /MAX_QUERY_ALIASES/,
  },
  { title: 'one field over and over', query: `{ ${'hello '.repeat(4000)} }`, code: 'LIMIT_EXCEEDED', says: /repeats/ },
  { title: 'fragments that double forty times', query: doubling, code: 'LIMIT_EXCEEDED' },
  {
    title: 'a long list literal',
    query: `{ count(ids: [${times(201, String)}]) }`,
    code: 'LIMIT_EXCEEDED',
    says: /MAX_LIST/,
  },
  {
    title: 'a long list variable',
    query: 'query($i: [Int]) { count(ids: $i) }',
    variables: { i: Array(201).fill(1) },
    code: 'LIMIT_EXCEEDED',
    says: /MAX_LIST/,
  },
  {
    title: 'a variable nested 34 deep',
    query: 'query($i: [Int]) { count(ids: $i) }',
    variables: { i: JSON.parse(`${'['.repeat(34)}${']'.repeat(34)}`) },
    code: 'LIMIT_EXCEEDED',
    says: /nests over 32/,
  },
  {
    title: 'pages within pages',
    query: nestedPages,
    variables: { n: 500 },
    code: 'LIMIT_EXCEEDED',
    says: /costs 501002.*MAX_QUERY_COST/,
  },
  { title: 'an anonymous mutation', query: 'mutation { change }', code: 'FORBIDDEN' },
  { title: 'a mutation without the admin scope', key: [], query: 'mutation { change }', code: 'FORBIDDEN' },
  { title: 'a query without the read scope', key: ['--scopes', 'subscribe'], query: hello, code: 'FORBIDDEN' },
  {
    title: 'a subscription without its scope',
    key: ['--scopes', 'read'],
    query: 'subscription { ticks { n } }',
    code: 'FORBIDDEN',
  },
  { title: 'an unknown key', headers: { authorization: 'Bearer nonsense' }, query: hello, code: 'UNAUTHENTICATED' },
  { title: 'no key where keys exist', key: [], withheld: true, query: hello, code: 'UNAUTHENTICATED' },
  { title: 'a key from another address', key: ['--ips', '10.0.0.0/8'], query: hello, code: 'FORBIDDEN' },
  {
    title: "a page's key without its origin",
    key: ['--origins', 'https://app.example'],
    query: hello,
    code: 'FORBIDDEN',
  },
  { title: 'more than a whole monthly budget', key: ['--budget', '10'], query: nestedPages, code: 'LIMIT_EXCEEDED' },
  { title: 'a foreign page', headers: { origin: 'https://other.example' }, query: hello, code: 'FORBIDDEN' },
  { title: 'a foreign host name', headers: { host: 'other.example' }, query: hello, code: 'FORBIDDEN' },
];

describe.each(Object.entries(TRANSPORTS))('over %s', (_, ask) => {
  it.each(REFUSALS)('$title is refused with $code', async (refusal) => {
    const { query, variables, operationName, headers, code, says } = refusal;
    const keys = temporaryKeys();
    const key = refusal.key && (await keys.create(...refusal.key));
    const { url, probe } = await startServer({ keys });

    const { errors } = await ask(
      url,
      { query, variables, operationName },
      { headers, key: refusal.withheld ? undefined : key },
    );

    expect(errors[0].extensions).toEqual({ code, retryable: false });
    if (says) expect(errors[0].message).toMatch(says);
    expect(probe.resolved).toBe(0);
  });

  it('the named operation of a cached document is the one that runs', async () => {
    const { url } = await startServer();
    const query = 'query A { hello } query B { half(of: 8) }';
    expect((await ask(url, { query, operationName: 'A' })).data).toEqual({ hello: 'world' });
    expect((await ask(url, { query, operationName: 'B' })).data).toEqual({ half: 4 });
  });

  it('a coded error passes beside the data, and any other is masked and logged without secrets', async () => {
    const { url, logs } = await startServer();
    const { data, errors } = await ask(url, { query: '{ hello vendorDown bug }' });

    expect(data).toEqual({ hello: 'world', vendorDown: null, bug: null });
    expect(errors).toMatchObject([
      {
        path: ['vendorDown'],
        extensions: { code: 'UPSTREAM_RATE_LIMITED', retryable: true, source: 'BINANCE', retryAfterSeconds: 7 },
      },
      { path: ['bug'], extensions: { code: 'INTERNAL_SERVER_ERROR', retryable: false } },
    ]);
    expect(JSON.stringify(errors)).not.toMatch(/vendor\.example|canary|TypeError/);
    const { requestId, err } = JSON.parse(logs.find((line) => line.includes('Unexpected error')));
    expect(errors[1].message).toContain(requestId);
    expect(err.message).toBe('https://vendor.example/?key=[redacted]');
  });

  it('each operation has its own share of upstream calls', async () => {
    const { url } = await startServer({ env: { MAX_UPSTREAM_CALLS_PER_OPERATION: '5' } });
    const { data, errors } = await ask(url, { query: '{ a: spend(calls: 5) b: spend(calls: 1) }' });
    expect([data, errors[0].extensions.code]).toEqual([{ a: 5, b: null }, 'LIMIT_EXCEEDED']);
    expect((await ask(url, { query: '{ spend(calls: 5) }' })).data).toEqual({ spend: 5 });
  });

  it('the deadline aborts upstream work and keeps the fields that arrived', async () => {
    const { url, probe } = await startServer({ env: { OPERATION_TIMEOUT_MS: '10' } });
    const { data, errors } = await ask(url, { query: '{ hello held }' });
    expect(data).toEqual({ hello: 'world', held: null });
    expect([errors[0].extensions, probe.aborted]).toEqual([{ code: 'LIMIT_EXCEEDED', retryable: true }, 1]);
  });

  it('the deadline holds against a resolver that ignores it', async () => {
    const { url } = await startServer({ env: { OPERATION_TIMEOUT_MS: '10' } });
    expect((await ask(url, { query: '{ deaf }' })).errors[0].message).toContain('OPERATION_TIMEOUT_MS');
  });

  it("one caller's rate runs out alone, and comes back", async () => {
    const clock = frozenClock();
    const { url, keys } = await startServer({ clock, env: { RATE_LIMIT_PER_MINUTE: '1' } });
    const [key, wider] = [await keys.create(), await keys.create('--rate', '2')];
    const codeOf = async (key) => (await ask(url, { query: hello }, { key })).errors?.[0].extensions;

    expect(await codeOf(key)).toBeUndefined();
    expect(await codeOf(key)).toEqual({ code: 'RATE_LIMITED', retryable: true, retryAfterSeconds: expect.any(Number) });
    expect([await codeOf(wider), await codeOf(wider), (await codeOf(wider)).code]).toEqual([
      undefined,
      undefined,
      'RATE_LIMITED',
    ]);
    clock.jump(120_000);
    expect(await codeOf(key)).toBeUndefined();
  });

  it('a monthly budget is spent by cost, and renews with the month', async () => {
    const clock = frozenClock('2026-03-31T23:00:00Z');
    const { url, keys } = await startServer({ clock });
    const sender = { key: await keys.create('--budget', '20') };
    const costsTwelve = { query: '{ items(first: 10) { nodes { id } } }' };

    expect((await ask(url, costsTwelve, sender)).errors).toBeUndefined();
    const [refusal] = (await ask(url, costsTwelve, sender)).errors;
    expect(refusal).toMatchObject({
      message: expect.stringContaining('8 left'),
      extensions: { code: 'RATE_LIMITED', retryAfterSeconds: 3600 },
    });
    clock.jump(3_600_000);
    expect((await ask(url, costsTwelve, sender)).errors).toBeUndefined();
  });
});

it('servers on one store share a rate', async () => {
  const env = { RATE_LIMIT_PER_MINUTE: '1' };
  const first = await startServer({ env });
  const second = await startServer({ env, store: first.store });
  expect((await TRANSPORTS.http(first.url, { query: hello })).status).toBe(200);
  const refused = await TRANSPORTS.http(second.url, { query: hello });
  expect([refused.status, Number(refused.headers['retry-after']) > 0]).toEqual([429, true]);
});
