import { ApolloServer } from '@apollo/server';
import { ApolloServerPluginCacheControl } from '@apollo/server/plugin/cacheControl';
import {
  ApolloServerPluginCacheControlDisabled,
  ApolloServerPluginInlineTraceDisabled,
} from '@apollo/server/plugin/disabled';
import { startStandaloneServer } from '@apollo/server/standalone';
import responseCache from '@apollo/server-plugin-response-cache';
import { createQueries, typeDefs } from './peer-data.js';
import { serve } from './probe.js';

await serve(async (options) => {
  const caching = options.bytesCache
    ? [ApolloServerPluginCacheControl({ defaultMaxAge: 3600 }), responseCache()]
    : [ApolloServerPluginCacheControlDisabled()];
  const plugins = [...caching, ApolloServerPluginInlineTraceDisabled()];
  const server = new ApolloServer({ typeDefs, resolvers: { Query: createQueries(options) }, plugins });
  const { url } = await startStandaloneServer(server, { listen: { port: 0, host: '127.0.0.1' } });
  return { port: Number(new URL(url).port) };
});
