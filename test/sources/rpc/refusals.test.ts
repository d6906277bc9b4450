import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readRefusal } from '../../../src/sources/rpc/node/refusals.ts';

describe("a node's refusal", () => {
  it.each([
    [-32_602, 'eth_getLogs is limited to 0 - 50 blocks range', 'range', 50],
    [
      -32_600,
      'Under the Free tier plan, you can make eth_getLogs requests with up to a 10 block range. Based on your parameters, this block range should work: [0x1, 0xa]',
      'range',
      10,
    ],
    [-32_602, 'range 1000000 exceeds limit of 10000', 'range', 10_000],
    [-32_614, 'eth_getLogs is limited to a 10,000 range', 'range', 10_000],
    [35, 'ranges over 10000 blocks are not supported on freetier', 'range', 10_000],
    [-32_701, 'exceed maximum block range: 50000', 'range', 50_000],
    [-32_602, 'query exceeds max block range 100000', 'range', 100_000],
    [-32_000, 'requested too many blocks from 0 to 16777216, maximum is set to 2048', 'range', 2048],
    [-32_000, 'block range is limited to 5k blocks', 'range', 5000],
    [-32_000, 'Block range is too large', 'range'],
    [-32_005, 'query returned more than 10000 results. Try with this block range [0x1, 0x2].', 'size'],
    [-32_602, 'Log response size exceeded. You can make eth_getLogs requests with up to a 2K block range', 'size'],
    [-32_020, 'backend response too large', 'size'],
    [-32_602, 'query exceeds max results 20000, retry with the range 1-2', 'size'],
    [-32_000, 'logs matched by query exceeds limit of 10000', 'size'],
    [-32_005, 'limit exceeded', 'unknown'],
    [-32_602, 'Archive requests require a personal token', 'history'],
    [4444, 'pruned history unavailable', 'history'],
    [-32_000, 'missing trie node 1f2e (path )', 'history'],
    [-32_603, 'state at block #123 is pruned', 'history'],
    [-32_016, 'over rate limit', 'rate'],
    [-32_007, '15/second request limit reached - reduce calls per second', 'rate'],
    [429, 'Your app has exceeded its compute units per second capacity.', 'rate'],
    [-32_005, 'project ID request rate exceeded', 'rate'],
    [-32_005, 'daily request count exceeded, request rate limited', 'rate'],
    [-32_014, 'maximum 10 calls in 1 batch', 'batch', 10],
    [31, 'Batch of more than 3 requests are not allowed on free tier', 'batch', 3],
    [-32_000, 'header not found', 'lag'],
    [-32_000, 'header for hash not found', 'lag'],
    [-32_000, 'unknown block', 'lag'],
    [-32_602, 'block range extends beyond current head block', 'lag'],
    [-32_000, 'out of gas', 'execution'],
    [-32_000, 'execution aborted (timeout = 5s)', 'busy'],
    [-32_000, 'Unauthorized: You must authenticate your request with an API key', 'denied'],
    [-32_601, 'the method eth_getLogs does not exist/is not available', 'method'],
    [-32_000, 'upstream https://archive.example/range failed', 'unknown'],
  ])('%i %j is about %s', (code, message, kind, limit = undefined) => {
    expect(readRefusal({ code, message })).toEqual({ kind, code, limit });
  });

  it('is read from any value, and never states a limit below 1', () => {
    const wording = fc
      .tuple(fc.constantFrom('range limit of ', 'batch over '), fc.string())
      .map((parts) => parts.join(''));
    fc.assert(
      fc.property(fc.oneof(fc.jsonValue(), wording), (error) => (readRefusal(error).limit ?? 1) >= 1),
      { seed: 12, numRuns: 300 },
    );
  });
});
