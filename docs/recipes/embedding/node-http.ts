import { createServer, type Server } from 'node:http';
import type { Gateway } from 'wickgate';

export function serve(gateway: Gateway): Server {
  const server = createServer((request, response) => {
    if (request.url?.startsWith('/market/')) gateway.handle(request, response);
    else response.end('My own page');
  });
  return server.on('upgrade', gateway.handleUpgrade);
}
