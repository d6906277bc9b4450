import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  resolve: {
    alias: [
      // Without this, vitest loads graphql as both ESM and CommonJS, and the two copies do not know each other's errors.
      { find: /^graphql$/, replacement: 'graphql/index.js' },
      { find: /^wickgate$/, replacement: fileURLToPath(new URL('src/index.ts', import.meta.url)) },
      { find: 'wickgate/react', replacement: fileURLToPath(new URL('src/client/react/index.ts', import.meta.url)) },
      { find: 'wickgate/client', replacement: fileURLToPath(new URL('src/client/node.ts', import.meta.url)) },
    ],
  },
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: 'test/support/build-chart-page.ts',
    // No module holds state, so test files share a worker's imports instead of building the schema again.
    isolate: false,
    unstubGlobals: true,
    // The tests mostly wait on loopback sockets and child processes, so more workers than cores finish sooner.
    maxWorkers: 4,
    testTimeout: 60_000,
    hookTimeout: 60_000,
    expect: { poll: { timeout: 20_000, interval: 20 } },
  },
});
