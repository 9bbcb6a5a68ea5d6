import { expect, test } from 'vitest';
import { scanInParallel, scanSelection, selectPaths } from '../../src/commands/scan.ts';
import { tempFolder } from '../support/repo.ts';
import { discount, strongTests, weakTests } from '../support/shop.ts';

test('a scan on several threads gives the report that one thread gives', async () => {
  const kinds = [strongTests, weakTests, 'test("cut short", () => {'];
  const tests = Array.from({ length: 600 }, (_, index) => [`test/${index}.test.js`, kinds[index % 3]]);
  const cwd = tempFolder({ 'package.json': '{}', 'src/discount.js': discount, ...Object.fromEntries(tests) });

  const report = await scanInParallel(selectPaths({ cwd }));

  expect([report.files.length, report.skipped.length]).toEqual([400, 200]);
  expect(report).toEqual(scanSelection(selectPaths({ cwd })));
});
