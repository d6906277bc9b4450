import { ZERO_ADDRESS } from '../../domain/address.ts';
import { andThen } from '../../domain/eventually.ts';
import { hookPermissions, type HookPermission as Permission } from '../../domain/uniswap/hooks.ts';
import { builder } from '../builder.ts';
import { readerOf } from '../onchain/reader.ts';
import { Pool } from './pool.ts';

const V4_POOL_ID = /^0x[\da-f]{64}$/;

const PERMISSIONS: Readonly<Record<Permission, { description: string }>> = {
  BEFORE_INITIALIZE: { description: 'It runs before the pool is made.' },
  AFTER_INITIALIZE: { description: 'It runs after the pool is made.' },
  BEFORE_ADD_LIQUIDITY: { description: 'It runs before a deposit.' },
  AFTER_ADD_LIQUIDITY: { description: 'It runs after a deposit.' },
  BEFORE_REMOVE_LIQUIDITY: { description: 'It runs before a withdrawal, and so can block one.' },
  AFTER_REMOVE_LIQUIDITY: { description: 'It runs after a withdrawal.' },
  BEFORE_SWAP: { description: 'It runs before a swap.' },
  AFTER_SWAP: { description: 'It runs after a swap.' },
  BEFORE_DONATE: { description: 'It runs before a donation.' },
  AFTER_DONATE: { description: 'It runs after a donation.' },
  BEFORE_SWAP_RETURNS_DELTA: {
    description: "It can fill part of a swap itself, which the swap's amounts do not show.",
  },
  AFTER_SWAP_RETURNS_DELTA: {
    description: "It can take from or add to a swap's result, which its amounts do not show.",
  },
  AFTER_ADD_LIQUIDITY_RETURNS_DELTA: { description: 'It can change what a deposit costs.' },
  AFTER_REMOVE_LIQUIDITY_RETURNS_DELTA: { description: 'It can change what a withdrawal pays.' },
};

const HookPermission = builder.enumType('HookPermission', {
  description: 'Something that a Uniswap v4 hook may do.',
  values: PERMISSIONS,
});

const Hook = builder.objectRef<string>('Hook').implement({
  description: 'A contract that a Uniswap v4 pool calls at set points.',
  fields: (t) => ({
    address: t.string({ description: 'In lower case.', resolve: (address) => address }),
    permissions: t.field({
      type: [HookPermission],
      description: 'Read from the lowest 14 bits of its address, so they never change.',
      resolve: (address) => hookPermissions(address),
    }),
  }),
});

builder.objectField(Pool, 'hook', (t) =>
  t.field({
    type: Hook,
    nullable: true,
    description:
      'Null if it has none or is no Uniswap v4 pool. Also null if no source knows, and then `tickSpacing` is null too.',
    resolve(pool, _, context) {
      if (!V4_POOL_ID.test(pool.address)) return null;
      return andThen(readerOf(context).pools.read(pool, 'hook'), (hook) => (hook === ZERO_ADDRESS ? null : hook));
    },
  }),
);
