import { createServer } from 'node:http';
import { useGraphQlJit } from '@envelop/graphql-jit';
import { createSchema, createYoga } from 'graphql-yoga';
import { countingPlugin, createQueries, typeDefs } from './peer-data.js';
import { listen, serve } from './probe.js';

await serve(async (options) => {
  const yoga = createYoga({
    schema: createSchema({ typeDefs, resolvers: { Query: createQueries(options) } }),
    plugins: [useGraphQlJit({ customJSONSerializer: !options.plugin }), ...(options.plugin ? [countingPlugin()] : [])],
    maxRequestBodySize: false,
    maskedErrors: false,
    multipart: false,
    landingPage: false,
    logging: false,
    graphiql: false,
    cors: false,
  });
  return { port: await listen(createServer(options.bytesCache ? withBytesCache(yoga) : yoga)) };
});

function withBytesCache(yoga) {
  const answers = new Map();
  const headers = { 'content-type': 'application/json' };
  return (request, response) => {
    let body = '';
    request.setEncoding('utf8').on('data', (chunk) => {
      body += chunk;
    });
    request.on('end', async () => {
      if (!answers.has(body)) {
        const reply = await yoga.fetch('http://yoga/graphql', { method: 'POST', headers, body });
        answers.set(body, Buffer.from(await reply.arrayBuffer()));
      }
      const bytes = answers.get(body);
      response.writeHead(200, { ...headers, 'content-length': bytes.length }).end(bytes);
    });
  };
}
