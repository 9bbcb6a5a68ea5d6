#!/usr/bin/env node
const argv = process.argv.slice(2);

const { run } = await import('./run.ts');
await run(argv);
