import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { GatewayError } from '../../../src/domain/errors.ts';
import { readSwaps } from '../../../src/sources/lp-intelligence/swap-shape.ts';

const HASH = `0x${'1'.repeat(64)}`;
const ITEM = {
  pool_id: HASH,
  transaction_hash: HASH,
  log_index: 3,
  block_number: 22_000_000,
  block_timestamp: '2025-03-01T00:00:00Z',
  token0: { raw: '-5' },
  token1: { raw: '9' },
};
const seeded = { seed: 7, numRuns: 300 };

describe('the swap decoder', () => {
  it('reads amounts of any size under one convention as their negatives under the other', () => {
    const amount = fc.bigInt({ min: 1n, max: 2n ** 127n });
    const property = fc.property(amount, amount, (paid, received) => {
      const read = (signs: 'v3' | 'v4', raw0: bigint, raw1: bigint) =>
        readSwaps([{ ...ITEM, token0: { raw: `${raw0}` }, token1: { raw: `${raw1}` } }], signs).rows;
      expect(read('v4', -paid, received)).toMatchObject([
        { zeroForOne: true, amountInRaw: paid, amountOutRaw: received },
      ]);
      expect(read('v3', paid, -received)).toEqual(read('v4', -paid, received));
    });
    fc.assert(property, { ...seeded, numRuns: 50 });
  });

  it('gives a swap or a coded error, whatever a field holds', () => {
    const field = fc.constantFrom(...Object.keys(ITEM), 'pool', 'block', 'amount0', 'tick', 'sqrt_price_x96');
    const hostile = fc.oneof(fc.jsonValue(), fc.constant({ toString: 1 }), fc.record({ raw: fc.jsonValue() }));
    const property = fc.property(fc.dictionary(field, hostile, { maxKeys: 3 }), (damage) => {
      let outcome: unknown;
      try {
        outcome = readSwaps([{ ...ITEM, ...damage }], 'v4').rows.length;
      } catch (error) {
        outcome = error instanceof GatewayError ? error.code : error;
      }
      expect([1, 'UPSTREAM_BAD_RESPONSE']).toContain(outcome);
    });
    fc.assert(property, { ...seeded, examples: [[{ token0: null, amount0: { toString: 1 } }]] });
  });
});
