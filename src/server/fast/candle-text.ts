import { type GraphQLResolveInfo, getNamedType, isObjectType, responsePathAsArray } from 'graphql';
import { RESPONSE_CACHE_MB } from '../../config/fast-path-settings.ts';
import type { Settings } from '../../config/setting.ts';
import type { CandleList } from '../../graphql/candles/candle-connection.ts';
import type { Context } from '../../graphql/context.ts';
import { copyRows, createRowStore, type Row, sizeOf } from './row-store.ts';
import { createRowWriter } from './row-writer.ts';

/** The rows of one list, and where in the result they belong. */
export interface WrittenRows {
  readonly path: readonly (string | number)[];
  readonly rows: readonly Row[];
  readonly cursorPrefix: string;
}

/** Undefined if graphql-js has to execute the rows after all. */
export type WriteRows = (list: CandleList, context: Context, info: GraphQLResolveInfo) => WrittenRows | undefined;

/** Stands for the part of a cursor that names its list, so that all ranges share a candle's text. No candle holds it. */
const LIST_MARK = '\u0001';
const LIST_MARK_IN_JSON = JSON.stringify(LIST_MARK).slice(1, -1);

/** A candle never changes, so its text for a selection is written once, and a page is a copy of those texts. */
export function createCandleText(settings: Settings): WriteRows {
  const rowsOf = createRowStore(settings.get(RESPONSE_CACHE_MB) * 2 ** 20);

  return (list, context, info) => {
    const { candles } = list.page;
    const type = getNamedType(info.returnType);
    const writer = isObjectType(type) ? createRowWriter(type, info.fieldNodes, context, info) : undefined;
    if (!writer || candles.length === 0) return undefined;

    const known = rowsOf(writer.shape);
    const asEdges = info.fieldName === 'edges';
    const cursorPrefix = asEdges ? list.cursorPrefix() : '';
    const anyList = { ...list, cursorAt: (ms: number) => LIST_MARK + list.cursorAt(ms).slice(cursorPrefix.length) };
    try {
      const rows = candles.map((node) => {
        const row = known.get(node);
        if (row) return row;
        const text = `,${writer.write(asEdges ? { node, list: anyList } : node)}`;
        return known.add(node, text.split(LIST_MARK_IN_JSON), cursorPrefix.length);
      });
      return { path: ['data', ...responsePathAsArray(info.path)], rows, cursorPrefix };
    } catch {
      // graphql-js will meet the same fault, and report it with its path.
      return undefined;
    }
  };
}

/** `JSON.stringify`, with the written rows in place of the empty lists that stand for them. */
export function stringifyWithRows(result: unknown, allWritten: readonly WrittenRows[]): string | Buffer {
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
  if (lists.length === 0) return text;
  const sizes = lists.map(({ before, written }) => Buffer.byteLength(before) + sizeOf(written.rows));
  const json = Buffer.allocUnsafe(sizes.reduce((a, b) => a + b, Buffer.byteLength(text)));
  let offset = 0;
  for (const { before, written } of lists) {
    const listStart = offset + json.write(before, offset);
    offset = copyRows(written.rows, Buffer.from(written.cursorPrefix), json, listStart);
    // Over the comma in front of the first row.
    json.write('[', listStart);
  }
  json.write(text, offset);
  return json;
}
