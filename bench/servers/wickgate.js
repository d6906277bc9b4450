import { createGateway } from '../../dist/index.js';
import { countingPlugin } from './peer-data.js';
import { serve } from './probe.js';

await serve(async ({ env, plugin }) =>
  (await createGateway({ env, plugins: plugin ? [countingPlugin()] : [] })).listen(),
);
