#!/usr/bin/env node
// The executable. It is built as CommonJS, so that a hook or a scan starts without the ES module loader.
import { createRequire } from 'node:module';
import { readHookFlags, runHook } from './hook.ts';

const [command, ...flags] = process.argv.slice(2);

if (command === 'hook' && !flags.includes('--help') && !flags.includes('-h'))
  void runHook(readHookFlags(flags));
else if (command === undefined || command === 'scan') createRequire(import.meta.url)('./scan.cjs');
else void import('./main.ts');
