import { expect, test } from 'vitest';
import { quickInvocation } from '../../src/cli/quick-arguments.ts';

test.each([
  [
    'a b --per-file --fail-under=70',
    'scan',
    { operands: ['a', 'b'], perFile: true, failUnder: 70, format: 'text' },
  ],
  ['diff --no-cache --base x --base 1234567', 'diff', { cache: false, base: '1234567' }],
  ['diff', 'diff', { cache: true, operands: [] }],
])('"%s" is read without yargs', (line, name, args) => {
  expect(quickInvocation(line.split(' '))).toMatchObject({ command: { name }, args });
});

test.each([
  '--help',
  'help',
  '--version',
  'diff extra',
  '--format pdf',
  '--per-file false',
  '--debug diff',
  '--output',
  '--fail-under=',
])('"%s" is left to yargs', (line) => {
  expect(quickInvocation(line.split(' '))).toBeUndefined();
});
