import { createServer, type Server } from 'node:http';
import express from 'express';
import type { Gateway } from 'wickgate';

export function serve(gateway: Gateway): Server {
  const app = express();
  app.use(express.json()); // Optional. The gateway takes a body that is already parsed, or reads it itself.
  app.use('/market', gateway.handle);
  app.get('/', (_, response) => response.send('My own page'));
  return createServer(app).on('upgrade', gateway.handleUpgrade);
}
