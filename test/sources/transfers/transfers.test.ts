import { describe, expect, it } from 'vitest';
import { frozenClock } from '../../support/clocks.ts';
import { startTestGateway } from '../../support/gateway.ts';
import { describeWithRecordings, recordedJson, recording } from '../../support/requirements.ts';

const [A, B, C] = ['a', 'b', 'c'].map((digit) => `0x${digit.repeat(40)}`);
const HISTORY = `query ($address: String!, $after: String, $token: String, $type: String) {
  account(chain: 1, address: $address) { transfers(first: 70, after: $after, token: $token, type: $type) {
    nodes { transactionHash blockNumber timestamp details chain { slug } } pageInfo { hasNextPage endCursor } warnings { code }
  } }
}`;
const LIVE = `subscription ($chain: ChainRef = 1, $addresses: [String!]!) {
  transfers(chain: $chain, addresses: $addresses) { transfer { transactionHash details } warnings { code } }
}`;
const WATCH = 'mutation ($addresses: [String!]!) { watchAddresses(chain: 1, addresses: $addresses) { address } }';
const WEBHOOK =
  'mutation ($url: String!, $secret: String!) { setTransferWebhook(url: $url, secret: $secret) { url enabled } }';

async function start(options = {}) {
  const clock = frozenClock();
  const gateway = await startTestGateway({ sources: ['TRANSFERS'], clock, ...options });
  const vendor = gateway.vendor('TRANSFERS');

  async function readAll(variables = {}) {
    const [nodes, warnings] = [[], []];
    for (let after = null, more = true; more; ) {
      const page = (await gateway.data(HISTORY, { address: A, after, ...variables })).account.transfers;
      nodes.push(...page.nodes);
      warnings.push(...page.warnings.map(({ code }) => code));
      ({ endCursor: after, hasNextPage: more } = page.pageInfo);
    }
    return { nodes, warnings };
  }

  /** Pushes markers until one arrives, which shows that the subscription is in place. */
  async function listen(addresses, chain = 'ethereum') {
    const subscription = gateway.subscribe(LIVE, { addresses, chain });
    const marker = () => push({ chain_type: chain, tx_hash: 'marker', to: addresses[0] });
    await expect.poll(() => marker() ?? subscription.messages.length).toBeGreaterThan(0);
    const heard = () =>
      subscription.messages.map(({ transfers }) => transfers.transfer?.transactionHash ?? transfers.warnings[0].code);
    return { ...subscription, heard: () => heard().filter((entry) => entry !== 'marker') };
  }

  function push(fields) {
    const data = { chain_type: 'ethereum', chain_id: 1, height: 1, tx_time: 1745000000, ...fields };
    vendor.connections[0]?.send({ type: 'transaction', code: 0, data });
  }

  return { ...gateway, clock, vendor, readAll, listen, push };
}

describe("an account's transfers", () => {
  it.each(['record', 'envelope', 'inclusive'])(
    'are paged without loss or repeat when the cursor is by %s',
    async (cursor) => {
      const { nodes } = await (await start({ readings: { 'transfers.cursor': cursor } })).readAll();
      const newestMs = Date.parse('2026-03-10T12:00:30Z');
      expect(nodes.map(({ timestamp }) => Date.parse(timestamp))).toEqual(
        Array.from({ length: 400 }, (_, i) => newestMs - i * 5000),
      );
    },
  );

  it('end with a warning when the answer shows no cursor', async () => {
    const { nodes, warnings } = await (await start({ readings: { 'transfers.cursor': 'none' } })).readAll();
    expect(nodes).toHaveLength(100);
    expect(warnings).toContain('TRUNCATED');
  });

  it("can be filtered, also on the vendor's other route", async () => {
    const { readAll } = await start({
      readings: { 'transfers.route': 'search' },
      env: { TRANSFERS_HISTORY_ROUTE: 'search' },
    });
    const usdc = '0xA0b86991c6218b36c1d19D4a2e9Eb0cE3606eB48';
    expect((await readAll({ token: usdc })).nodes.map(({ details }) => details.token)).toEqual(
      Array(100).fill(usdc.toLowerCase()),
    );
    expect((await readAll({ type: 'native' })).nodes.map(({ details }) => details.tx_type)).toEqual(
      Array(100).fill('native'),
    );
  });

  it('keep equal twins, every digit of an amount, and the rest of a list with one bad row', async () => {
    const { vendor, readAll } = await start();
    const twin = '{"chain_type":"ethereum","chain_id":1,"tx_hash":"0x01","amount":123456789012345678901234567890}';
    vendor.fail({ text: `{"code":0,"data":[${twin},${twin},{}]}` });
    expect(await readAll()).toMatchObject({
      nodes: Array(2).fill({ timestamp: null, details: { amount: '123456789012345678901234567890' } }),
      warnings: ['ROWS_DROPPED'],
    });
  });

  it('go on after a short page that names a next one, and give no block or time for a zero', async () => {
    const { vendor, readAll } = await start();
    const record = (tx_hash) => ({ chain_type: 'ethereum', chain_id: 1, tx_hash, height: 0, tx_time: 0 });
    vendor.override(({ body: { id } }) => ({ body: { code: 1, data: [record(`0x${id ?? 1}`)], next_id: id ? 0 : 2 } }));
    expect(await readAll()).toMatchObject({
      nodes: ['0x1', '0x2'].map((transactionHash) => ({ transactionHash, blockNumber: null, timestamp: null })),
      warnings: [],
    });
  });

  it('lose none of the rows that share the id at which a page ends', async () => {
    const { vendor, readAll } = await start();
    const all = Array.from({ length: 240 }, (_, i) => {
      const id = 500 - Math.floor(i / 3);
      return { chain_type: 'ethereum', chain_id: 1, tx_hash: `0x${id}`, id, leg: i };
    });
    vendor.override(({ body: { id = 501 } }) => ({
      body: { code: 1, data: all.filter((row) => row.id < id).slice(0, 100) },
    }));
    expect((await readAll()).nodes.map(({ details }) => details.leg)).toEqual(all.map(({ leg }) => leg));
  });

  it('lose only the row of another chain, and say that an empty history may be an unwatched one', async () => {
    const { vendor, readAll } = await start();
    const rows = ['ethereum', 'solana'].map((chain_type) => ({ chain_type, chain_id: 1, tx_hash: '0x01' }));
    vendor.override(({ body: { address } }) => ({ body: { code: 1, data: address === A ? rows : [] } }));
    expect(await readAll()).toMatchObject({ nodes: { length: 1 }, warnings: ['ROWS_DROPPED'] });
    expect(await readAll({ address: B })).toEqual({ nodes: [], warnings: ['NOT_INDEXED'] });
  });

  it('name the setting when the route has its other name', async () => {
    const { error } = await start({ readings: { 'transfers.route': 'search' } });
    expect((await error(HISTORY, { address: A })).message).toContain('TRANSFERS_HISTORY_ROUTE');
  });

  it.each([
    [{ status: 403, body: { code: 403 } }, 'UPSTREAM_DENIED'],
    [{ status: 504, body: { code: 504 } }, 'UPSTREAM_UNAVAILABLE'],
    [{ body: { code: 7, data: [] } }, 'UPSTREAM_BAD_RESPONSE'],
    [{ body: { code: 1, data: [{ chain_type: 'solana', chain_id: 1, tx_hash: 'x' }] } }, 'UPSTREAM_BAD_RESPONSE'],
  ])('fail on %j', async (reply, code) => {
    const { vendor, error } = await start();
    vendor.fail(reply);
    expect((await error(HISTORY, { address: A })).code).toBe(code);
  });
});

describe('the transfers subscription', () => {
  it('gives a transfer, once, only to subscribers of an address that it involves', async () => {
    const { listen, push, vendor } = await start();
    const [ofA, ofBoth, ofC] = [await listen([A]), await listen([A, B]), await listen([C])];
    push({ tx_hash: '0x01', from: `0x${'A'.repeat(40)}`, legs: [{ to: B }] });
    push({ tx_hash: '0x02', from: B, memo: C, input: C, token: C, contract_address: C, data: `pay ${C}` });
    push({ tx_hash: '0x03', chain_type: 'base', chain_id: 8453, from: A, to: C });
    push({ tx_hash: '0x04', inputs: [{ address: A }], token_transfers: [{ to: C }] });
    await expect
      .poll(() => [ofA, ofBoth, ofC].map(({ heard }) => heard()))
      .toEqual([['0x01', '0x04'], ['0x01', '0x02', '0x04'], ['0x04']]);
    expect(vendor.connections).toHaveLength(1);
    expect(vendor.requests).toEqual([]);

    for (const subscription of [ofA, ofBoth, ofC]) subscription.stop();
    await expect.poll(() => vendor.connections).toEqual([]);
  });

  it('knows an address that is padded to a word', async () => {
    const { listen, push } = await start();
    const { heard } = await listen([A]);
    push({ tx_hash: '0x01', to: `0x${A.slice(2).padStart(64, '0')}` });
    await expect.poll(heard).toEqual(['0x01']);
  });

  it('tells Solana addresses apart by case', async () => {
    const { listen, push } = await start();
    const { heard } = await listen(['aB'.repeat(20)], 'solana');
    push({ chain_type: 'solana', tx_hash: 'other', to: 'Ab'.repeat(20) });
    push({ chain_type: 'solana', tx_hash: 'Mine', to: 'aB'.repeat(20) });
    await expect.poll(heard).toEqual(['Mine']);
  });

  it('warns of a push that it cannot read, and of a lost socket', async () => {
    const { listen, vendor } = await start();
    const { heard } = await listen([A]);
    vendor.connections[0].send({ type: 'transaction', data: { to: A } });
    await expect.poll(heard).toEqual(['ROWS_DROPPED']);
    vendor.dropSockets();
    await expect.poll(heard).toEqual(['ROWS_DROPPED', 'SOURCE_SKIPPED', 'GAP']);
  });

  it.each(['single', 'array'])('delivers the %s pushes of an address once it is watched', async (shape) => {
    const { listen, data, clock } = await start({ readings: { 'transfers.push': shape } });
    const { heard } = await listen([A]);
    await data(WATCH, { addresses: [A] });
    clock.jump(15_000);
    await expect.poll(heard).toHaveLength(3);
  });
});

describe("changing the operator's account", () => {
  it('needs the admin scope, and makes no call without it', async () => {
    const { error, vendor } = await start({ simulated: false });
    expect((await error(WATCH, { addresses: [A] })).code).toBe('FORBIDDEN');
    expect((await error(WEBHOOK, { url: 'https://a.example', secret: 's' })).code).toBe('FORBIDDEN');
    expect(vendor.requests).toEqual([]);
  });

  it('retries the webhook, which is idempotent, but not the watch list', async () => {
    const { data, error, vendor } = await start();
    vendor.fail('server-error', { times: 2 });
    expect((await error(WATCH, { addresses: [A] })).code).toBe('UPSTREAM_UNAVAILABLE');
    await data(WEBHOOK, { url: 'https://a.example', secret: 's' });
    expect(vendor.requests.map(({ method }) => method)).toEqual(['POST', 'PUT', 'PUT']);
  });

  it("never gives the webhook's secret back, even when the vendor quotes it", async () => {
    const { query, vendor, logs } = await start();
    vendor.fail({ status: 400, body: { code: 400, msg: 'bad secret hunter2' } });
    const { errors } = await query(WEBHOOK, { url: 'https://a.example', secret: 'hunter2' });
    expect(errors[0].extensions.code).toBe('BAD_USER_INPUT');
    expect(JSON.stringify([errors, logs])).not.toContain('hunter2');
  });
});

describeWithRecordings("the transfer monitor on the vendor's examples", () => {
  const example = (name: string) => recordedJson(`transfers/${name}.json`);

  it('sends the requests that the vendor shows', async () => {
    const { data, vendor, readAll } = await start();
    const { address } = example('history-request');
    const { webhook_url: url, webhook_secret: secret } = example('webhook-config-request');
    vendor.fail({ text: `${recording('transfers/history-response-fragment.txt')}: "0xAB"}]}` }, { path: 'query' });
    vendor.fail({ body: example('add-addresses-response') }, { path: 'addresses' });

    expect((await readAll({ address })).nodes).toEqual([
      {
        transactionHash: '0xab',
        blockNumber: '21000000',
        timestamp: '2025-04-18T18:13:20.000Z',
        details: {},
        chain: { slug: 'ethereum' },
      },
    ]);
    await data(WATCH, { addresses: [address] });
    await data(WEBHOOK, { url, secret });
    expect(vendor.requests.map(({ body }) => body)).toEqual([
      { ...example('history-request'), limit: 100 },
      example('add-addresses-request'),
      example('webhook-config-request'),
    ]);
  });

  it('takes the greeting for no transfer, and maps the error', async () => {
    const { listen, push, vendor, error } = await start();
    const { heard } = await listen([A]);
    vendor.connections[0].send(example('ws-connected'));
    push({ tx_hash: '0x01', to: A });
    await expect.poll(heard).toEqual(['0x01']);
    vendor.fail({ status: 400, body: example('error-400') });
    expect(await error(HISTORY, { address: A })).toMatchObject({
      code: 'BAD_USER_INPUT',
      message: expect.stringContaining('Invalid request'),
    });
  });
});
