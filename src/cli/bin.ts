#!/usr/bin/env node
// The executable. It is built as CommonJS, so that a hook is answered without starting the ES module loader.
import { readHookFlags, runHook } from './hook.ts';

const [command, ...flags] = process.argv.slice(2);

if (command === 'hook' && !flags.includes('--help') && !flags.includes('-h'))
  void runHook(readHookFlags(flags));
else void import('./main.ts');
