import type { GraphQLResolveInfo } from 'graphql';
import type { CandleHistory, CandleStream } from '../candles/types.ts';
import type { Runtime } from '../config/runtime.ts';
import type { Call } from '../domain/call.ts';
import { GatewayError } from '../domain/errors.ts';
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

/** Lives for one query, one mutation or one event of a subscription, and so do the loaders that hang on it. */
export interface Context {
  readonly services: Services;
  readonly call: Call;
  readonly scopes: readonly Scope[];
  readonly candleTap: CandleTap;
}

/** Lets the server see an operation's pages of candles, to learn how long its answer holds and to write it faster. */
export interface CandleTap {
  onPage(list: CandleList): void;
  /** True if the server writes these rows itself. The field then resolves to none. */
  takeRows(list: CandleList, context: Context, info: GraphQLResolveInfo): boolean;
}

/** Makes a value, such as a loader, on first use in each context. */
export function perContext<T>(create: (context: Context) => T): (context: Context) => T {
  return memoizeWeakly(create);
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
