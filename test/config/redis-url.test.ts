import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parseRedisUrl } from '../../src/config/redis-url.ts';

const PLAIN = { tls: false, host: 'cache', port: 6379, database: 0 };

describe('a Redis URL', () => {
  it.each([
    ['redis://cache', {}],
    ['REDISS://Cache:6380/', { tls: true, port: 6380 }],
    ['redis://me:p@ss:word@cache/12', { username: 'me', password: 'p@ss:word', database: 12 }],
    ['redis://[::1]:1', { host: '::1', port: 1 }],
    ['redis://cache?db=3&family=6&password=a+b%26', { database: 3, family: 6, password: 'a+b&' }],
  ])('%s is read as typed', (url, expected) => {
    expect(parseRedisUrl(url)).toEqual({ ...PLAIN, ...expected });
  });

  it.each([
    ['canary:6379', 'starts with redis://'],
    ['redis://:canary@x#y@cache', 'Percent-encode'],
    ['redis://:canary@x?y@cache', 'Percent-encode'],
    ['redis://:canary@x/1@cache', 'Percent-encode'],
    ['redis://:canary%@cache', 'Percent-encode'],
    ['redis://:canary', 'port'],
    ['redis://cache:65536', 'port'],
    ['redis://:canary@', 'one host'],
    ['redis://one,canary', 'one host'],
    ['redis://cache/canary', "database's number"],
    ['redis://cache/1canary', "database's number"],
    ['redis://cache/-1', "database's number"],
    ['redis://cache/1?db=2', 'twice'],
    ['redis://cache?ssl=canary', 'rediss://'],
  ])('%s is refused with a remedy, and is not quoted', (url, remedy) => {
    expect(() => parseRedisUrl(url)).toThrow(remedy);
    expect(() => parseRedisUrl(url)).not.toThrow('canary');
  });

  it('keeps any encoded password, and no raw one changes the host or the database', () => {
    fc.assert(
      fc.property(fc.string({ minLength: 1, unit: fc.constantFrom(...'a1@:/?#%&=. ') }), (password) => {
        expect(parseRedisUrl(`redis://:${encodeURIComponent(password)}@cache`)).toEqual({ ...PLAIN, password });
        let address = PLAIN;
        try {
          address = parseRedisUrl(`redis://:${password}@cache`);
        } catch (error) {
          expect(error.name).toBe('StartupError');
        }
        expect(address).toMatchObject(PLAIN);
      }),
      { seed: 1, numRuns: 500 },
    );
  });
});
