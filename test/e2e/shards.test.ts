import path from 'node:path';
import { expect, test } from 'vitest';
import { audit, testaudit } from '../support/cli.ts';
import { tempFolder, write } from '../support/repo.ts';
import { shopWith, weakTests } from '../support/shop.ts';

test('merged shards give the report of one run, and a missing or foreign shard is refused', async () => {
  const root = shopWith(weakTests);
  const saved = tempFolder();
  const run = ['diff', '--base', 'HEAD~1', '--fail-under', '70', '--no-cache'];
  const [first, second, foreign] = ['1.json', '2.json', 'foreign.json'].map((name) => path.join(saved, name));
  const shard = (share, file, ...flags) =>
    testaudit(root, [...run, '--shard', share, '--format', 'json', '--output', file, ...flags]);

  expect((await shard('1/2', first)).status).toBe(0);
  await shard('2/2', second);
  const whole = await audit(root, run);
  const merged = await audit(root, ['report', second, first]);
  expect(merged.report).toEqual(whole.report);
  expect(merged.status).toBe(1);

  write(root, { 'src/other.js': 'export const other = 1;' });
  await shard('2/2', foreign, '--static');
  expect(await testaudit(root, ['report', first])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('Shard 2/2 is missing'),
  });
  expect(await testaudit(root, ['report', first, foreign])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('not a shard of the same audit'),
  });
});

test('a saved report opens unchanged, and takes a new gate', async () => {
  const root = shopWith(weakTests);
  const { stdout } = await audit(root, ['scan']);
  write(root, { 'saved.json': Buffer.from(`\ufeff${stdout}`, 'utf16le') });
  expect((await audit(root, ['report', 'saved.json'])).stdout).toBe(stdout);
  expect((await testaudit(root, ['report', 'saved.json', '--fail-under', '70'])).status).toBe(1);
});

test.each([
  ['{"schemaVersion": 1, "pass', 'Could not read the report'],
  ['[]', 'is not a testaudit report'],
  ['{"schemaVersion": 2}', 'Upgrade testaudit'],
  ['{"schemaVersion": 1, "passed": true}', '"verdict" is missing or wrong'],
])('the saved report %s is refused', async (text, cause) => {
  const result = await testaudit(tempFolder({ 'saved.json': text }), ['report', 'saved.json']);
  expect(result).toEqual({ status: 2, stdout: '', stderr: expect.stringContaining(cause) });
});
