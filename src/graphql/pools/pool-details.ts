import type * as domain from '../../domain/onchain.ts';
import { builder } from '../builder.ts';
import { poolFact } from '../onchain/facts.ts';
import { Pool } from './pool.ts';
import { type Part, partField, readPart } from './pool-part.ts';

type Details<Kind> = Extract<domain.PoolDetails, { kind: Kind }>;
type V4 = Details<'V4'>;
type Algebra = Details<'ALGEBRA'>;

export const PoolKind = builder.enumType('PoolKind', {
  description: 'The design of a concentrated-liquidity pool, which many exchanges may share.',
  values: {
    V3: { description: 'Uniswap v3 and its forks.' },
    V4: { description: 'Uniswap v4: one contract holds all pools, and a pool may have a hook.' },
    ALGEBRA: { description: 'Algebra: a dynamic fee, and a pool may have a plugin.' },
    SLIPSTREAM: { description: 'Slipstream, as on Aerodrome and Velodrome.' },
  } as const,
});

const TYPE_NAMES: Readonly<Record<domain.PoolKind, string>> = {
  V3: 'V3PoolDetails',
  V4: 'V4PoolDetails',
  ALGEBRA: 'AlgebraPoolDetails',
  SLIPSTREAM: 'SlipstreamPoolDetails',
};

const PoolDetails = builder.interfaceRef<Part<domain.PoolDetails>>('PoolDetails').implement({
  description: 'The contracts and settings of a concentrated-liquidity pool.',
  resolveType: ({ facts }) => TYPE_NAMES[facts.kind],
  fields: (t) => ({
    kind: t.field({ type: PoolKind, description: 'Its design.', resolve: ({ facts }) => facts.kind }),
    positionManager: t.string({
      ...partField<domain.PoolDetails, 'positionManager'>('positionManager'),
      description: 'The contract that mints its positions as NFTs. Null if unknown.',
    }),
  }),
});

builder
  .objectRef<Part<domain.PoolDetails>>(TYPE_NAMES.V3)
  .implement({ description: 'A pool of Uniswap v3 or a fork.', interfaces: [PoolDetails] });

builder
  .objectRef<Part<domain.PoolDetails>>(TYPE_NAMES.SLIPSTREAM)
  .implement({ description: 'A Slipstream pool.', interfaces: [PoolDetails] });

const v4Contract = partField<V4, 'poolManager' | 'permit2' | 'stateView'>;

builder.objectRef<Part<V4>>(TYPE_NAMES.V4).implement({
  description: 'A Uniswap v4 pool. Its hook is `Pool.hook`.',
  interfaces: [PoolDetails],
  fields: (t) => ({
    poolManager: t.string({
      ...v4Contract('poolManager'),
      description: 'The contract that holds it. Null if unknown.',
    }),
    permit2: t.string({ ...v4Contract('permit2'), description: 'The contract for token approvals. Null if unknown.' }),
    stateView: t.string({
      ...v4Contract('stateView'),
      description: 'The contract that reads its state. Null if there is none, or it is unknown.',
    }),
  }),
});

const AlgebraPlugin = builder.objectRef<NonNullable<Algebra['plugin']>>('AlgebraPlugin').implement({
  description: 'A contract that an Algebra pool calls at set points.',
  fields: (t) => ({
    address: t.exposeString('address', { description: 'In lower case.' }),
    config: t.exposeInt('config', {
      nullable: true,
      description: 'One bit for each point that is on. Null if unknown.',
    }),
  }),
});

builder.objectRef<Part<Algebra>>(TYPE_NAMES.ALGEBRA).implement({
  description: 'An Algebra pool.',
  interfaces: [PoolDetails],
  fields: (t) => ({
    deployer: t.string({
      ...partField<Algebra, 'deployer'>('deployer'),
      description: 'Who deployed a custom pool; the zero address for a standard one. Null if unknown.',
    }),
    version: t.string({
      ...partField<Algebra, 'version'>('version'),
      description: 'The release of Algebra that it runs. Null if unknown.',
    }),
    communityFeeRate: t.field({
      ...partField<Algebra, 'communityFeeRate'>('communityFeeRate'),
      type: 'Decimal',
      description: "The protocol's share of each swap fee, from 0 to 1. Null if unknown.",
    }),
    plugin: t.field({
      ...partField<Algebra, 'plugin'>('plugin'),
      type: AlgebraPlugin,
      description: 'Null if it has none.',
    }),
  }),
});

builder.objectFields(Pool, (t) => ({
  kind: t.field({
    ...poolFact('kind'),
    type: PoolKind,
    description: 'Null if unknown, or if it is of none of these designs.',
  }),
  details: t.field({
    type: PoolDetails,
    nullable: true,
    description: 'What is particular to its `kind`. Null if unknown, or if it is of none of these designs.',
    resolve: (pool, _, context, info) => readPart(pool, 'details', context, info, ({ kind }) => TYPE_NAMES[kind]),
  }),
}));
