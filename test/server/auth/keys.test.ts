import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { createSettings } from '../../../src/config/setting.ts';
import { createLogger } from '../../../src/server/logger.ts';
import { manualClock } from '../../support/clocks.ts';
import { openSocket, openStream, post } from '../clients.ts';
import { startServer, temporaryKeys } from '../test-server.ts';

const hello = { query: '{ hello }' };
const ticks = 'subscription { ticks { n } }';

describe('wickgate keys', () => {
  it('prints a key once, and keeps only its hash in a private, versioned file', async () => {
    const keys = temporaryKeys();
    const key = await keys.create('--name', 'web', '--ips', '10.0.0.1', '--ips', '::1', '--expires', '90d');
    const secret = key.split('_')[2];
    const text = readFileSync(keys.path, 'utf8');

    expect(JSON.parse(text)).toMatchObject({
      version: 1,
      keys: [
        {
          sha256: createHash('sha256').update(key).digest('hex'),
          scopes: ['read', 'subscribe'],
          ipRanges: ['10.0.0.1/32', '::1/128'],
        },
      ],
    });
    expect(statSync(keys.path).mode & 0o777).toBe(0o600);
    const listing = (await keys.run('list')).join('\n');
    expect(listing).toMatch(/web +active +read,subscribe/);
    expect(text + listing).not.toContain(secret);
    await keys.run('revoke', key.split('_')[1]);
    expect((await keys.run('list'))[1]).toMatch(/web +revoked/);
  });

  it('loses nothing when run many times at once, and never shows a partial file', async () => {
    const keys = temporaryKeys();
    const first = await keys.create();
    const readBack = () => JSON.parse(readFileSync(keys.path, 'utf8')).keys;
    const reader = setInterval(readBack, 1);
    await Promise.all([keys.run('revoke', first), ...Array.from({ length: 12 }, () => keys.create())]);
    clearInterval(reader);
    expect(readBack().map((key) => 'revokedAt' in key)).toEqual([true, ...Array(12).fill(false)]);
    expect(readdirSync(keys.folder)).toEqual(['keys.json']);
  });

  it.each([
    [[], /create, list or revoke/],
    [['create', '--scopes', 'root'], /--scopes must be/],
    [['create', '--origins', ''], /--origins needs a value/],
    [['create', '--origins', 'app.example'], /--origins must be/],
    [['create', '--ips', '10.1'], /--ips must be/],
    [['create', '--expires', '2001-01-01'], /--expires must be a future/],
    [['create', '--colour'], /Unknown option '--colour'/],
    [['revoke'], /Name one key/],
    [['revoke', 'abc'], /has no key "abc"/],
  ])('refuses %j in one line, and leaves no file', async (args, message) => {
    const keys = temporaryKeys();
    await expect(keys.run(...args)).rejects.toMatchObject({
      name: 'StartupError',
      message: expect.stringMatching(message),
    });
    expect(readdirSync(keys.folder)).toEqual([]);
  });

  it('reads a file that an editor saved as UTF-16, with a local time and a line break in a name', async () => {
    const keys = temporaryKeys();
    await keys.create();
    const file = JSON.parse(readFileSync(keys.path, 'utf8'));
    const inAnHourUtc = new Date(Date.now() + 3_600_000).toISOString();
    Object.assign(file.keys[0], { name: 'Café\nweb', expiresAt: inAnHourUtc.replace('Z', '+05:30') });
    writeFileSync(keys.path, Buffer.from(`\ufeff${JSON.stringify(file)}`, 'utf16le'));
    expect((await keys.run('list'))[1]).toMatch(/Café ?web +expired/);
  });

  it('writes through a symlink', async () => {
    const [shared, linked] = [temporaryKeys(), temporaryKeys()];
    const key = await shared.create();
    symlinkSync(shared.path, linked.path);
    await linked.run('revoke', key);
    expect((await shared.run('list'))[1]).toContain('revoked');
  });

  it('explains itself', async () => {
    expect((await temporaryKeys().run('create', '--help'))[0]).toContain('--scopes');
  });
});

describe('a damaged keys file', () => {
  it.each([
    ['is empty', () => '', 'it is empty'],
    ['is cut short', (text) => text.slice(0, 60), 'not JSON at line 5'],
    ['is in a legacy code page', (text) => text.replace('"id"', '"name": "Café", "id"'), 'line 5 is not UTF-8'],
    ['is of a later format', (text) => text.replace('"version": 1', '"version": 2'), 'only format version 1'],
    ['has a misspelt restriction', (text) => text.replace('"scopes"', '"ipRange": [], "scopes"'), 'ipRange'],
  ])('that %s stops the start and is not overwritten', async (_, damage, cause) => {
    const keys = temporaryKeys();
    await keys.create();
    const damaged = damage(readFileSync(keys.path, 'utf8'));
    writeFileSync(keys.path, damaged, 'latin1');
    await expect(startServer({ keys })).rejects.toThrow(/API_KEYS_FILE .* is damaged/);
    await expect(keys.create()).rejects.toThrow(cause);
    expect(readFileSync(keys.path, 'latin1')).toBe(damaged);
  });

  it('leaves a running gateway shut to others, as does a deleted one', async () => {
    const clock = manualClock();
    const keys = temporaryKeys();
    const headers = { 'x-api-key': await keys.create() };
    const { url, logs } = await startServer({ keys, clock });
    const statuses = async () => [(await post(url, hello)).status, (await post(url, hello, headers)).status];

    writeFileSync(keys.path, '{');
    await clock.advance(5000);
    expect(await statuses()).toEqual([401, 200]);
    expect(logs.filter((line) => line.includes('unusable'))).toHaveLength(1);
    rmSync(keys.path);
    await clock.advance(5000);
    expect(await statuses()).toEqual([401, 401]);
  });
});

describe('within five seconds', () => {
  it.each(['revoked', 'expired'])("a %s key's connections end, and no others", async (how) => {
    const clock = manualClock(Date.now());
    const { url, keys, probe } = await startServer({ clock });
    const expiry = how === 'expired' ? ['--expires', new Date(clock.now() + 30_000).toISOString()] : [];
    const [key, other] = [await keys.create(...expiry), await keys.create()];
    const socket = await openSocket(url, { init: { apiKey: key } });
    const bystander = await openSocket(url, { init: { Authorization: `Bearer ${other}` } });
    const stream = await openStream(url, { query: ticks }, { 'x-api-key': key });
    for (const client of [socket, bystander]) client.start('1', ticks);
    await clock.advance(29_000);
    await expect.poll(() => probe.mailboxes.size).toBe(3);

    if (how === 'revoked') await keys.run('revoke', key);
    await clock.advance(5000);

    expect(probe.mailboxes.size).toBe(1);
    await expect.poll(() => socket.closed).toEqual({ code: 4401, reason: expect.stringContaining(how) });
    await expect.poll(() => stream.ended).toBe(true);
    expect(stream.results[0].errors[0].extensions.code).toBe('UNAUTHENTICATED');
    expect((await post(url, hello, { 'x-api-key': key })).status).toBe(401);
    expect(bystander.closed).toBeUndefined();
  });

  it('the first key ends anonymous access', async () => {
    const clock = manualClock();
    const { url, keys } = await startServer({ clock });
    const socket = await openSocket(url);
    await keys.create();
    await clock.advance(5000);
    await expect.poll(() => socket.closed?.code).toBe(4401);
  });
});

it("the log strikes vendors' secrets and callers' keys, however they are spelt or nested", async () => {
  const key = await temporaryKeys().create();
  const secret = 'p@ss"word';
  const lines = [];
  const logger = createLogger(createSettings({}), ['', secret], { write: (line) => lines.push(line) });
  const error = new Error('outer', { cause: new Error(`redis://:${encodeURIComponent(secret)}@host`) });
  logger.warn({ error, nested: { secret, key } }, 'Trouble');
  expect(JSON.parse(lines[0])).toMatchObject({
    level: 'warn',
    error: { cause: { message: 'redis://:[redacted]@host' } },
    nested: { secret: '[redacted]', key: '[redacted]' },
  });
});
