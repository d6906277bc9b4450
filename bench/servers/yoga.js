import { createServer } from 'node:http';
import { useResponseCache } from '@graphql-yoga/plugin-response-cache';
import SchemaBuilder from '@pothos/core';
import { createYoga } from 'graphql-yoga';
import { createQueries } from './peer-data.js';
import { listen, serve } from './probe.js';

function buildSchema(queries) {
  const builder = new SchemaBuilder({ defaultFieldNullability: false });
  for (const name of ['DateTime', 'ChainRef'])
    builder.scalarType(name, { serialize: String, parseValue: (value) => value });
  const Interval = builder.enumType('Interval', { values: ['MINUTE_1', 'DAY_1'] });
  const object = (name, types) =>
    builder.objectRef(name).implement({
      fields: (t) =>
        Object.fromEntries(
          Object.entries(types).map(([field, type]) => [field, t.expose(field, { type, nullable: true })]),
        ),
    });
  const strings = (...names) => Object.fromEntries(names.map((name) => [name, 'String']));

  const Candle = object('Candle', {
    id: 'ID',
    closed: 'Boolean',
    ...strings('openTime', 'open', 'high', 'low', 'close', 'volume'),
  });
  const PageInfo = object('PageInfo', {
    hasNextPage: 'Boolean',
    hasPreviousPage: 'Boolean',
    ...strings('startCursor', 'endCursor'),
  });
  const Connection = object('CandleConnection', {
    edges: [object('CandleEdge', { cursor: 'String', node: Candle })],
    pageInfo: PageInfo,
  });
  const Token = object('Token', strings('address', 'symbol'));
  const Pool = object('Pool', { token0: Token, token1: Token, ...strings('address', 'feeRate', 'tvlUsd') });

  builder.queryType({
    fields: (t) => ({
      candles: t.field({
        type: Connection,
        args: {
          market: t.arg.string(),
          interval: t.arg({ type: Interval }),
          from: t.arg({ type: 'DateTime' }),
          first: t.arg.int(),
        },
        resolve: queries.candles,
      }),
      pool: t.field({
        type: Pool,
        args: { chain: t.arg({ type: 'ChainRef' }), address: t.arg.string() },
        resolve: queries.pool,
      }),
    }),
  });
  return builder.toSchema();
}

await serve(async (options) => {
  const plugins = options.cache ? [useResponseCache({ session: () => null, includeExtensionMetadata: false })] : [];
  const yoga = createYoga({
    schema: buildSchema(createQueries(options)),
    plugins,
    logging: false,
    graphiql: false,
    cors: false,
  });
  return { port: await listen(createServer(yoga)) };
});
