import type { Server } from 'node:http';
import Fastify from 'fastify';
import type { Gateway } from 'wickgate';

export async function serve(gateway: Gateway): Promise<Server> {
  const app = Fastify();
  app.all('/market/*', (request, reply) => {
    reply.hijack();
    // Fastify has read the body by now, so hand it on.
    gateway.handle(Object.assign(request.raw, { body: request.body }), reply.raw);
  });
  app.get('/', () => 'My own page');
  await app.ready();
  return app.server.on('upgrade', gateway.handleUpgrade);
}
