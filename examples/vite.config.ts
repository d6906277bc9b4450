import { defineConfig } from 'vite';

export default defineConfig({
  // Here `wickgate` is a link to the repository, which has a React of its own. An installed package needs no such line.
  resolve: { dedupe: ['react'] },
});
