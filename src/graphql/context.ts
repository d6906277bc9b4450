import type { GraphQLResolveInfo } from 'graphql';
import type { CandleHistory, CandleStream } from '../candles/types.ts';
import type { Runtime } from '../config/runtime.ts';
import type { Call } from '../domain/call.ts';
import { GatewayError } from '../domain/errors.ts';
import type { Eventually } from '../domain/eventually.ts';
import { memoizeWeakly } from '../domain/memoize.ts';
import type { Markets } from '../markets/index.ts';
import type { Onchain } from '../onchain/index.ts';
import type { SourceSet } from '../sources/source.ts';
import type { Store } from '../store/store.ts';
import type { CandleList } from './candles/candle-connection.ts';

export const SCOPES = ['read', 'subscribe', 'admin'] as const;
export type Scope = (typeof SCOPES)[number];

/** What resolvers work with. It lives as long as the gateway. */
export interface Services {
  readonly runtime: Runtime;
  readonly store: Store;
  readonly sources: SourceSet;
  readonly markets: Markets;
  readonly history: CandleHistory;
  readonly stream: CandleStream;
  readonly onchain: Onchain;
}

export interface Context {
  readonly services: Services;
  /** A new one for each query, mutation and event of a subscription. */
  readonly call: Call;
  /** What `perContext` has made, for as long as `call` stays. */
  readonly loaders: Map<unknown, unknown>;
  readonly scopes: readonly Scope[];
  readonly takeRows?: TakeRows;
}

/** Lets the server write a page's rows itself, which is faster. The field then resolves to none, and else to `plain`. */
export type TakeRows = <Row>(
  list: CandleList,
  context: Context,
  info: GraphQLResolveInfo,
  plain: () => readonly Row[],
) => Eventually<readonly Row[]>;

/** Makes a value, such as a loader, on first use in each query, mutation or event. */
export function perContext<T>(create: (context: Context) => T): (context: Context) => T {
  return (context) => {
    // A WeakMap would need no cast, but would carry every operation's loaders through the young generation's collections.
    let value = context.loaders.get(create) as T | undefined;
    if (value === undefined) {
      value = create(context);
      context.loaders.set(create, value);
    }
    return value;
  };
}

/** Makes a service, such as a shared feed, on first use in each gateway. */
export function perGateway<T>(create: (services: Services) => T): (context: Context) => T {
  const forServices = memoizeWeakly(create);
  return (context) => forServices(context.services);
}

export function requireAdmin(context: Context): void {
  if (context.scopes.includes('admin')) return;
  throw new GatewayError('FORBIDDEN', 'This needs a key with the admin scope: `wickgate keys create --scopes admin`.');
}
