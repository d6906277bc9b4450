import Fastify from 'fastify';
import mercurius from 'mercurius';
import { createQueries, typeDefs } from './peer-data.js';
import { serve } from './probe.js';

await serve(async (options) => {
  const app = Fastify();
  if (options.bytesCache) addBytesCache(app);
  const candleUpdates = { subscribe: (_, __, { pubsub }) => pubsub.subscribe('ticks') };
  const resolvers = { Query: createQueries(options), Subscription: { candleUpdates } };
  app.register(mercurius, { schema: typeDefs, resolvers, jit: 1, subscription: true });
  await app.listen({ port: 0, host: '127.0.0.1', backlog: 4096 });
  return {
    port: app.server.address().port,
    publish: (update) => app.graphql.pubsub.publish({ topic: 'ticks', payload: { candleUpdates: update } }),
  };
});

function addBytesCache(app) {
  const answers = new Map();
  app.addHook('preValidation', (request, reply, done) => {
    request.key = JSON.stringify(request.body);
    if (answers.has(request.key)) reply.type('application/json').send(answers.get(request.key));
    else done();
  });
  app.addHook('onSend', (request, _, payload, done) => {
    if (!answers.has(request.key)) answers.set(request.key, Buffer.from(payload));
    done(null, payload);
  });
}
