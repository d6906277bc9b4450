import { createHash } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { post } from '../clients.ts';
import { startServer, temporaryKeys } from '../test-server.ts';

/** Both servers have seen the query, so the first runs it prepared. */
async function startBoth(warmUp: object, { env = {}, keyOptions = [] } = {}) {
  const keys = temporaryKeys();
  const other = { 'x-api-key': await keys.create() };
  const headers = { 'x-api-key': await keys.create(...keyOptions) };
  const servers = await Promise.all(
    [{}, { FAST_PATHS: 'off' }].map((own) => startServer({ keys, env: { ...env, ...own } })),
  );
  for (const { url } of servers) await post(url, warmUp, other);

  return async (params: object) => {
    const [prepared, plain] = await Promise.all(
      servers.map(async ({ url }) => {
        const { status, text, code, data } = await post(url, params, { ...headers, 'x-request-id': 'same' });
        return { status, text: text.replace(/Seconds":\d+|in \d+ s/g, ''), code, data };
      }),
    );
    expect(prepared).toEqual(plain);
    return prepared;
  };
}

describe('a query that has run before', () => {
  const ROWS = 'query Rows($first: Int!) { rows(first: $first) { nodes { id } } }';
  const rows = (first: unknown) => ({ query: ROWS, variables: { first } });

  it('has its variables checked and its size measured anew', async () => {
    const send = await startBoth(rows(1), { env: { MAX_QUERY_COST: '100' } });
    expect((await send(rows(2))).data.rows.nodes).toEqual([{ id: 0 }, { id: 1 }]);
    expect((await send(rows(200))).code).toBe('LIMIT_EXCEEDED');
    for (const bad of ['x', null, undefined]) expect((await send(rows(bad))).code).toBe('BAD_USER_INPUT');
  });

  it.each([
    [['--scopes', 'subscribe'], ['FORBIDDEN']],
    [
      ['--rate', '2'],
      [undefined, undefined, 'RATE_LIMITED'],
    ],
    [
      ['--budget', '15'],
      [undefined, undefined, 'RATE_LIMITED'],
    ],
  ])('is held to a key made with %j', async (keyOptions, codes) => {
    const send = await startBoth(rows(1), { keyOptions });
    for (const [i, code] of codes.entries()) expect((await send(rows(4 + i))).code).toBe(code);
  });

  it('runs the operation that is named, each time', async () => {
    const query = 'query A { hello } query B { half(of: 8) } mutation C { change }';
    const send = await startBoth({ query, operationName: 'A' });
    const answers = [];
    for (const operationName of ['B', 'A', 'B', 'C', 'D', '', null, 1]) {
      const { data, code } = await send({ query, operationName });
      answers.push(data ?? code);
    }
    expect(answers).toEqual([
      { half: 4 },
      { hello: 'world' },
      { half: 4 },
      'FORBIDDEN',
      ...Array(4).fill('BAD_USER_INPUT'),
    ]);
  });

  it('is found by its hash, but not by a malformed or a wrong one', async () => {
    const sha256Hash = createHash('sha256').update(ROWS).digest('hex');
    const reference = (change = {}) => ({ extensions: { persistedQuery: { version: 1, sha256Hash, ...change } } });
    const send = await startBoth({ ...rows(1), ...reference() });
    expect((await send({ variables: { first: 1 }, ...reference() })).data.rows.nodes).toEqual([{ id: 0 }]);
    expect((await send({ variables: { first: 1 }, ...reference({ version: 2 }) })).code).toBe('BAD_USER_INPUT');
    expect((await send({ ...rows(1), ...reference({ sha256Hash: '0'.repeat(64) }) })).code).toBe('BAD_USER_INPUT');
  });

  it('masks a fault of the gateway, and passes on that of a vendor', async () => {
    const params = { query: '{ hello bug vendorDown }' };
    const { text } = await (await startBoth(params))(params);
    expect(text).toMatch(/"hello":"world".*INTERNAL_SERVER_ERROR.*UPSTREAM_RATE_LIMITED/);
    expect(text).not.toContain('canary');
  });

  it('stops when its client leaves', async () => {
    const { url, probe } = await startServer();
    const send = (signal?: AbortSignal) =>
      fetch(`${url}/graphql`, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: '{"query":"{ held }"}',
        signal,
      }).catch(() => {});
    for (const aborted of [1, 2]) {
      const client = new AbortController();
      void send(client.signal);
      await expect.poll(() => probe.held.length).toBe(aborted);
      client.abort();
      await expect.poll(() => probe.aborted).toBe(aborted);
    }
  });
});
