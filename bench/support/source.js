import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { ownFile } from './checkout.js';

/** The exports of modules that the package keeps to itself, given by their paths from `src`. */
export async function importSource(...modules) {
  const outfile = ownFile(`bench/.cache/source-${process.pid}.js`);
  await build({
    stdin: {
      contents: modules.map((name) => `export * from './${name}.ts';`).join('\n'),
      resolveDir: ownFile('src'),
    },
    bundle: true,
    platform: 'node',
    format: 'esm',
    packages: 'external',
    outfile,
  });
  return import(pathToFileURL(outfile).href);
}
