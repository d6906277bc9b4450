import { createGateway } from '../../dist/index.js';
import { serve } from './probe.js';

await serve(async ({ env }) => (await createGateway({ env })).listen());
