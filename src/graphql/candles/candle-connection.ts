import type { ArgBuilder, ArgumentRef } from '@pothos/core';
import { z } from 'zod';
import { checkPaging, DEFAULT_CANDLES, MAX_CANDLES } from '../../candles/paging.ts';
import type { CandlePage } from '../../candles/types.ts';
import { reportingTo } from '../../domain/call.ts';
import type * as domain from '../../domain/candle.ts';
import { type CursorCodec, cursorCodec } from '../../domain/cursor.ts';
import type { Interval as IntervalName } from '../../domain/grid.ts';
import { MAX_TIME_MS } from '../../domain/time.ts';
import { builder } from '../builder.ts';
import type { Types } from '../connection.ts';
import type { Context, TakeRows } from '../context.ts';
import { Provenance, Warning } from '../provenance.ts';
import { Candle, Interval } from './candle.ts';
import { withTradeCountWarnings } from './trade-count.ts';

/** A page, and the means to make its cursors if any are selected. */
export interface CandleList {
  readonly page: CandlePage;
  cursorAt(openTimeMs: number): string;
  cursorPrefix(): string;
}

const CandleEdge = builder.objectRef<{ node: domain.Candle; list: CandleList }>('CandleEdge').implement({
  description: 'One candle and its place in a list.',
  fields: (t) => ({
    cursor: t.string({
      description: 'Opaque. Valid with the same market, `interval`, `from`, `to` and `fillGaps`.',
      resolve: ({ node, list }) => list.cursorAt(node.openTimeMs),
    }),
    node: t.expose('node', { type: Candle, description: 'The candle itself.' }),
  }),
});

const rowsOf: TakeRows = (list, context, info, plain) => context.takeRows?.(list, context, info, plain) ?? plain();

export const CandleConnection = builder.objectRef<CandleList>('CandleConnection').implement({
  description: 'A page of candles, oldest first, one per open time.',
  fields: (t) => ({
    edges: t.field({
      type: [CandleEdge],
      description: 'The candles with their cursors.',
      resolve: (list, _, context, info) =>
        rowsOf(list, context, info, () => list.page.candles.map((node) => ({ node, list }))),
    }),
    nodes: t.field({
      type: [Candle],
      description: 'The candles alone.',
      resolve: (list, _, context, info) => rowsOf(list, context, info, () => list.page.candles),
    }),
    pageInfo: t.field({
      type: builder.pageInfoRef(),
      description: 'Whether the range holds older and newer candles, and the cursors that lead to them.',
      resolve({ page, cursorAt }) {
        const startMs = page.resumeBeforeMs ?? page.candles[0]?.openTimeMs;
        const endMs = page.resumeAfterMs ?? page.candles.at(-1)?.openTimeMs;
        return {
          hasNextPage: page.hasNextPage,
          hasPreviousPage: page.hasPreviousPage,
          startCursor: startMs === undefined ? undefined : cursorAt(startMs),
          endCursor: endMs === undefined ? undefined : cursorAt(endMs),
        };
      },
    }),
    provenance: t.field({
      type: [Provenance],
      description: 'The sources of this page.',
      resolve: ({ page }) => page.provenance,
    }),
    warnings: t.field({
      type: [Warning],
      description: 'What this page lacks. Empty when it is whole.',
      resolve: ({ page }) => withTradeCountWarnings(page.warnings, page.candles),
    }),
  }),
});

export interface CandleArguments {
  readonly interval: IntervalName;
  readonly from?: number | null;
  readonly to?: number | null;
  readonly fillGaps?: boolean | null;
  readonly first?: number | null;
  readonly after?: string | null;
  readonly last?: number | null;
  readonly before?: string | null;
}

type CandleArgumentRefs = { [Name in keyof Required<CandleArguments>]: ArgumentRef<Types, CandleArguments[Name]> };

/** The arguments of every `candles` field. Pass their values to `resolveCandles`. */
export function candleArguments(arg: ArgBuilder<Types>): CandleArgumentRefs {
  return {
    interval: arg({ type: Interval, required: true, description: "One of the market's `intervals`." }),
    from: arg({ type: 'DateTime', description: 'Only candles that open at or after this time.' }),
    to: arg({ type: 'DateTime', description: 'Only candles that open before this time.' }),
    fillGaps: arg.boolean({
      defaultValue: false,
      description: 'Put a flat candle at the previous close in each past period that has none.',
    }),
    first: arg.int({
      description:
        `The oldest so many, up to ${MAX_CANDLES}; without \`from\` or \`after\`, the latest so many. ` +
        `${DEFAULT_CANDLES} if \`last\` is left out too.`,
    }),
    after: arg.string({ description: 'Only candles newer than the one at this cursor.' }),
    last: arg.int({ description: `The latest so many, up to ${MAX_CANDLES}, however far apart they lie.` }),
    before: arg.string({ description: 'Only candles older than the one at this cursor.' }),
  };
}

const OPEN_TIME = z.int().min(0).max(MAX_TIME_MS);

export async function resolveCandles(context: Context, symbol: string, args: CandleArguments): Promise<CandleList> {
  const { services, call } = context;
  const { interval, after, before } = args;
  const filters = { fromMs: args.from ?? undefined, toMs: args.to ?? undefined, fillGaps: args.fillGaps ?? false };
  const sizes = { first: args.first ?? undefined, last: args.last ?? undefined };
  checkPaging({ ...filters, ...sizes });

  // The page says how long it holds, which is often far longer than the list that led to it.
  const market = await services.markets.resolve(symbol, reportingTo(call, undefined));
  let codec: CursorCodec<number> | undefined;
  const cursors = (): CursorCodec<number> => {
    codec ??= cursorCodec(JSON.stringify(['candles', market.symbol, interval, filters]), OPEN_TIME);
    return codec;
  };
  const afterMs = typeof after === 'string' ? cursors().decode(after) : undefined;
  const beforeMs = typeof before === 'string' ? cursors().decode(before) : undefined;

  const page = await services.history.page({ market, interval, ...filters, ...sizes, afterMs, beforeMs }, call);
  return {
    page,
    cursorAt: (openTimeMs) => cursors().encode(openTimeMs),
    cursorPrefix: () => cursors().prefix,
  };
}

builder.queryField('candles', (t) =>
  t.field({
    type: CandleConnection,
    nullable: true,
    description: 'The candles of any market, oldest first. Null only with an error.',
    args: {
      market: t.arg.string({
        required: true,
        description: 'A symbol such as `binance:BTC/USDT` or `pool:ethereum:<address>`. `markets` finds them.',
      }),
      ...candleArguments(t.arg),
    },
    resolve: (_, args, context) => resolveCandles(context, args.market, args),
  }),
);
