// What users saved with a release has to open in every later one. Add to fixtures/stored; never edit it.
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { audit } from './support/cli.ts';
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
