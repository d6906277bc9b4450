import { type GraphQLResolveInfo, type GraphQLSchema, getNamedType, isObjectType, responsePathAsArray } from 'graphql';
import { RESPONSE_CACHE_MB } from '../../config/fast-path-settings.ts';
import type { Settings } from '../../config/setting.ts';
import { andThen, type Eventually } from '../../domain/eventually.ts';
import type { CandleList } from '../../graphql/candles/candle-connection.ts';
import type { Context, TakeRows } from '../../graphql/context.ts';
import type { Answer } from '../execution/answer.ts';
import type { Operation } from '../execution/operation.ts';
import type { PacedContext } from '../guards/pacing.ts';
import { TURN_COST } from '../guards/shares.ts';
import { type Borrowed, createBufferPool } from './buffer-pool.ts';
import { copyRows, createRowStore, type Rows, sizeOf, type WriteRow } from './row-store.ts';
import { createRowWriter } from './row-writer.ts';

/** The rows of one list, and where in the result they belong. */
export interface WrittenRows {
  readonly path: readonly (string | number)[];
  readonly rows: readonly Rows[];
  readonly cursorPrefix: string;
}

/** Of a row that is already written, where a field costs 1. */
const COPY_COST = 0.05;

export interface CandleText {
  /** For the context of a query. An answer in parts must do without, since Yoga serialises each part by itself. */
  takeRowsFor(operation: Operation): TakeRows;
  /** Makes the answer of a concluded operation, if any of its rows were taken. */
  writeAnswer(operation: Operation): void;
}

/** A candle never changes, so its text for a selection is written once, and a page is a copy of those texts. */
export function createCandleText(schema: GraphQLSchema, settings: Settings): CandleText {
  const takeFromStore = createRowStore(settings.get(RESPONSE_CACHE_MB) * 2 ** 20);
  const borrow = createBufferPool();

  function writeRows(
    list: CandleList,
    context: Context & Partial<PacedContext>,
    info: GraphQLResolveInfo,
  ): Eventually<WrittenRows | undefined> {
    const { candles } = list.page;
    // The plain schema's type, since the resolvers of a large operation's copy may wait for a turn.
    const type = schema.getType(getNamedType(info.returnType).name);
    const writer = isObjectType(type) ? createRowWriter(type, context, { ...info, schema }) : undefined;
    if (!writer || candles.length === 0) return undefined;

    const asEdges = info.fieldName === 'edges';
    const cursorPrefix = asEdges ? list.cursorPrefix() : '';
    const write: WriteRow = (node, out) => writer.write(asEdges ? { node, list } : node, out);
    const maxNew = Math.ceil(TURN_COST / Math.max(1, writer.fields));
    const request = { shape: writer.shape, candles, cursorPrefix, maxNew, write };
    const rows: Rows[] = [];
    let taken = 0;

    const writeOn = (): Eventually<WrittenRows | undefined> => {
      try {
        while (taken < candles.length) {
          const next = takeFromStore(request, taken);
          const count = next.to - next.from;
          rows.push(next);
          taken += count;
          const turn = context.pacer?.pace(count * (next.isNew ? writer.fields : COPY_COST));
          if (turn) return turn.then(writeOn);
        }
      } catch {
        // The executor will meet the same fault, and report it with its path.
        return undefined;
      }
      return { path: ['data', ...responsePathAsArray(info.path)], rows, cursorPrefix };
    };
    return context.pacer?.pace(TURN_COST)?.then(writeOn) ?? writeOn();
  }

  return {
    takeRowsFor: (operation) => (list, context, info, plain) =>
      andThen(writeRows(list, context, info), (written) => {
        if (!written) return plain();
        operation.writtenRows ??= [];
        operation.writtenRows.push(written);
        return [];
      }),
    writeAnswer(operation) {
      if (!operation.writtenRows) return;
      operation.answer = stringifyWithRows(operation.result, operation.writtenRows, borrow);
      operation.writtenRows = undefined;
    },
  };
}

/** `JSON.stringify`, with the written rows in place of the empty lists that stand for them. */
function stringifyWithRows(
  result: unknown,
  allWritten: readonly WrittenRows[],
  borrow: (size: number) => Borrowed,
): Answer {
  const lists: { before: string; written: WrittenRows }[] = [];
  let text = '';

  function add(value: unknown, written: readonly WrittenRows[], depth: number): void {
    const here = written.find(({ path }) => path.length === depth);
    if (written.length === 0 || typeof value !== 'object' || value === null) {
      text += JSON.stringify(value);
    } else if (here) {
      lists.push({ before: text, written: here });
      text = ']';
    } else {
      const isList = Array.isArray(value);
      let separator = isList ? '[' : '{';
      for (const [key, inner] of Object.entries(value)) {
        text += isList ? separator : `${separator}"${key}":`;
        add(
          inner,
          written.filter(({ path }) => String(path[depth]) === key),
          depth + 1,
        );
        separator = ',';
      }
      text += isList ? ']' : '}';
    }
  }

  add(result, allWritten, 0);
  if (lists.length === 0) return { json: text };
  const sizes = lists.map(({ before, written }) => Buffer.byteLength(before) + sizeOf(written.rows));
  const { bytes: json, release } = borrow(sizes.reduce((a, b) => a + b, Buffer.byteLength(text)));
  let offset = 0;
  for (const { before, written } of lists) {
    const listStart = offset + json.write(before, offset);
    offset = copyRows(written.rows, Buffer.from(written.cursorPrefix), json, listStart);
    // Over the comma in front of the first row.
    json.write('[', listStart);
  }
  json.write(text, offset);
  return { json, release };
}
