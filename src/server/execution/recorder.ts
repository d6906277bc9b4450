import type { GraphQLSchema } from 'graphql';
import { FAST_PATHS } from '../../config/fast-path-settings.ts';
import type { Settings } from '../../config/setting.ts';
import type { CandleList } from '../../graphql/candles/candle-connection.ts';
import type { CandleTap } from '../../graphql/context.ts';
import { createCandleText, stringifyWithRows, type WrittenRows } from '../fast/candle-text.ts';
import type { CheckedDocument } from '../guards/documents.ts';
import { type Answer, toAnswer } from './answer.ts';
import type { Result } from './errors.ts';
import { freshnessReader } from './freshness.ts';

/** Follows one execution's pages of candles, and turns its result into an answer. */
export interface Recorder extends CandleTap {
  answer(result: Result): Answer;
}

export function recorderFactory(schema: GraphQLSchema, settings: Settings): (document: CheckedDocument) => Recorder {
  const writeRows = settings.get(FAST_PATHS).includes('candle-text') ? createCandleText(settings) : undefined;
  const freshnessOf = freshnessReader(schema);

  return (document) => {
    const lists: CandleList[] = [];
    const written: WrittenRows[] = [];
    return {
      onPage: (list) => void lists.push(list),
      takeRows(list, context, info) {
        const rows = writeRows?.(list, context, info);
        if (rows) written.push(rows);
        return rows !== undefined;
      },
      answer: (result) =>
        toAnswer(result, stringifyWithRows(result, written), result.errors ? undefined : freshnessOf(document, lists)),
    };
  };
}
