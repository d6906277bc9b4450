import { assertEnumType, GraphQLError, type GraphQLSchema, print } from 'graphql';
import { quoted } from '../../domain/errors.ts';
import { INTERVALS } from '../../domain/grid.ts';
import { findInterval } from '../../domain/typed-interval.ts';

function refusal(typed: string): string {
  const meant = findInterval(typed);
  const remedy = meant ? `Write ${meant}` : `Write one of ${INTERVALS.join(', ')}`;
  return `${quoted(typed)} is not a value of the enum "Interval". ${remedy}: as a string in variables, and without quotes in the query.`;
}

/** An enum takes only its own names, and graphql-js suggests none for `1h`. This makes its refusal name the one meant. */
export function adviseOnIntervals(schema: GraphQLSchema): GraphQLSchema {
  const type = assertEnumType(schema.getType('Interval'));
  const parseValue = type.parseValue.bind(type);
  const parseLiteral = type.parseLiteral.bind(type);

  type.parseValue = (input) => {
    const isWritten = typeof input === 'string' || typeof input === 'number';
    if (isWritten && !type.getValue(String(input))) throw new GraphQLError(refusal(String(input)));
    return parseValue(input);
  };
  type.parseLiteral = (node, variables) => {
    if (!('value' in node) || type.getValue(print(node))) return parseLiteral(node, variables);
    throw new GraphQLError(refusal(String(node.value)), { nodes: node });
  };
  return schema;
}
