// Bundles the chart page into dist/web, from where the gateway serves it.
import { build } from 'esbuild';

await build({
  entryPoints: ['src/web/main.ts', 'src/web/style.css', 'src/web/index.html', 'src/web/icon.svg'],
  loader: { '.html': 'copy', '.svg': 'copy' },
  outdir: 'dist/web',
  bundle: true,
  minify: true,
  format: 'esm',
  target: 'es2022',
  logLevel: 'warning',
});
