// What users saved with a release has to open in every later one. Add to fixtures/stored; never edit it.
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { audit, testaudit } from './support/cli.ts';
import { checkout, tempFolder } from './support/repo.ts';

const stored = path.join(checkout, 'fixtures/stored');

describe.each(readdirSync(stored))('files stored in format %s', (version) => {
  function project() {
    const root = tempFolder();
    cpSync(path.join(stored, version), root, { recursive: true });
    return root;
  }

  test('the config and the baseline still apply', async () => {
    const { report } = await audit(project(), ['scan']);
    expect(report.gate).toEqual({ failUnder: 70, perFile: false, failOn: 'error' });
    expect(report.files[0].findings).toMatchObject([{ rule: 'tautology', introduced: false }]);
  });

  test('the saved report opens whole', async () => {
    const root = project();
    const { report } = await audit(root, ['report', 'report.json']);
    expect(report).toMatchObject(JSON.parse(readFileSync(path.join(root, 'report.json'), 'utf8')));
  });
});

test('a saved report with a severity that none has is refused, and not passed', async () => {
  const report = JSON.parse(readFileSync(path.join(stored, 'v1/report.json'), 'utf8'));
  report.files.find(({ findings }) => findings.length > 0).findings[0].severity = 'Error';
  const root = tempFolder({ 'report.json': JSON.stringify(report) });
  const { status, stderr } = await testaudit(root, ['report', 'report.json', '--fail-on', 'error']);
  expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringContaining('findings.0.severity') });
});
