import { type GraphQLResolveInfo, getNamedType, isObjectType, responsePathAsArray } from 'graphql';
import { RESPONSE_CACHE_MB } from '../../config/fast-path-settings.ts';
import type { Settings } from '../../config/setting.ts';
import type { Candle } from '../../domain/candle.ts';
import type { CandleList } from '../../graphql/candles/candle-connection.ts';
import type { Context } from '../../graphql/context.ts';
import { createRowWriter, type RowWriter } from './row-writer.ts';

/** The rows of one list as JSON, and where in the result they belong. */
export interface WrittenRows {
  readonly path: readonly (string | number)[];
  readonly json: string;
}

/** Undefined if graphql-js has to execute the rows after all. */
export type WriteRows = (list: CandleList, context: Context, info: GraphQLResolveInfo) => WrittenRows | undefined;

/** Stands for the part of a cursor that names its list, so that all ranges share a candle's text. No answer holds it. */
const LIST_MARK = '\u0001';
/** How `LIST_MARK` reads once it is written as JSON, at the start of a string. */
const WRITTEN_MARK = JSON.stringify(LIST_MARK).slice(0, -1);
const ROW_OVERHEAD_BYTES = 60;

/** A candle never changes, so its text for a selection is written once, and a page is a join of those texts. */
export function createCandleText(settings: Settings): WriteRows {
  const maxBytes = settings.get(RESPONSE_CACHE_MB) * 2 ** 20;
  let shapes = new Map<string, WeakMap<Candle, string>>();
  let bytes = 0;

  function textsFor(shape: string): WeakMap<Candle, string> {
    // Starting afresh now and then is a bound that costs a hit nothing.
    if (bytes > maxBytes) [shapes, bytes] = [new Map(), 0];
    let texts = shapes.get(shape);
    if (!texts) {
      texts = new WeakMap();
      shapes.set(shape, texts);
      bytes += shape.length + 1000;
    }
    return texts;
  }

  function join(list: CandleList, writer: RowWriter, asEdges: boolean): string {
    const texts = textsFor(writer.shape);
    const prefix = asEdges ? list.cursorPrefix() : '';
    const unbound = { ...list, cursorAt: (ms: number) => LIST_MARK + list.cursorAt(ms).slice(prefix.length) };
    const rows = list.page.candles.map((node) => {
      let text = texts.get(node);
      if (text === undefined) {
        text = flattened(writer.write(asEdges ? { node, list: unbound } : node));
        texts.set(node, text);
        bytes += text.length + ROW_OVERHEAD_BYTES;
      }
      return text;
    });
    const json = `[${rows.join()}]`;
    return asEdges ? json.replaceAll(WRITTEN_MARK, `"${prefix}`) : json;
  }

  return (list, context, info) => {
    const type = getNamedType(info.returnType);
    const writer = isObjectType(type) ? createRowWriter(type, info.fieldNodes, context, info) : undefined;
    if (!writer) return undefined;
    try {
      return { path: responsePathAsArray(info.path), json: join(list, writer, info.fieldName === 'edges') };
    } catch {
      // graphql-js will meet the same fault, and report it with its path.
      return undefined;
    }
  };
}

/** V8 keeps a concatenation as a tree of its parts, which takes several times the memory and is slow to join. */
function flattened(text: string): string {
  return Buffer.from(text).toString();
}

/** `JSON.stringify`, with the written rows in place of the empty lists that stand for them. */
export function stringifyWithRows(value: unknown, written: readonly WrittenRows[], depth = 0): string {
  if (written.length === 0 || typeof value !== 'object' || value === null) return JSON.stringify(value);
  const here = written.find(({ path }) => path.length === depth);
  if (here) return here.json;

  const isList = Array.isArray(value);
  let json = '';
  for (const [key, inner] of Object.entries(value)) {
    const below = written.filter(({ path }) => String(path[depth]) === key);
    json += `${json && ','}${isList ? '' : `"${key}":`}${stringifyWithRows(inner, below, depth + 1)}`;
  }
  return isList ? `[${json}]` : `{${json}}`;
}
