import Fastify from 'fastify';
import mercurius from 'mercurius';
import cache from 'mercurius-cache';
import { createQueries, typeDefs } from './peer-data.js';
import { serve } from './probe.js';

await serve(async (options) => {
  const app = Fastify();
  const candleUpdates = { subscribe: (_, __, { pubsub }) => pubsub.subscribe('ticks') };
  const resolvers = { Query: createQueries(options), Subscription: { candleUpdates } };
  app.register(mercurius, { schema: typeDefs, resolvers, jit: 1, subscription: true });
  if (options.cache) app.register(cache, { ttl: 3600, policy: { Query: { candles: true } } });
  await app.listen({ port: 0, host: '127.0.0.1', backlog: 4096 });
  return {
    port: app.server.address().port,
    publish: (update) => app.graphql.pubsub.publish({ topic: 'ticks', payload: { candleUpdates: update } }),
  };
});
