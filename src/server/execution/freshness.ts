import { type GraphQLSchema, TypeInfo, visit, visitWithTypeInfo } from 'graphql';
import { memoizeWeakly } from '../../domain/memoize.ts';
import type { CandleList } from '../../graphql/candles/candle-connection.ts';
import type { CheckedDocument } from '../guards/documents.ts';
import type { Freshness } from './answer.ts';

/** Every field of these types follows from a page of candles alone, and is the same for every caller. */
const FROM_A_PAGE = new Set(['CandleConnection', 'CandleEdge', 'Candle', 'PageInfo', 'Provenance', 'Warning']);

/**
 * Only candles know how long they hold. A document that selects anything else, admin data included, has no
 * freshness, so nothing keeps its answers.
 */
export function freshnessReader(
  schema: GraphQLSchema,
): (document: CheckedDocument, lists: readonly CandleList[]) => Freshness | undefined {
  const readsOnlyCandles = memoizeWeakly(({ ast }: CheckedDocument): boolean => {
    const types = new TypeInfo(schema);
    let only = true;
    const Field = ({ name }: { name: { value: string } }): void => {
      const parent = types.getParentType();
      const isRoot = parent === schema.getQueryType();
      only &&= isRoot ? name.value === 'candles' || name.value === '__typename' : FROM_A_PAGE.has(parent?.name ?? '');
    };
    visit(ast, visitWithTypeInfo(types, { Field }));
    return only;
  });

  return (document, lists) => {
    if (lists.length === 0 || !readsOnlyCandles(document)) return undefined;
    const checks = lists.map(({ page }) => page.isOvertaken);
    return { untilMs: Math.min(...lists.map(({ page }) => page.freshUntilMs)), isOvertaken: anyOf(checks) };
  };
}

/** A function of its own, so that a kept answer holds on to the checks and not to the pages. */
function anyOf(checks: readonly (() => boolean)[]): () => boolean {
  return () => checks.some((check) => check());
}
