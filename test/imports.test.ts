import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { checkout } from './support/repo.ts';

const read = (file) => readFileSync(path.join(checkout, file), 'utf8');
const folderOf = (file) => /^(rules|src\/[^/]+)\//.exec(file)?.[1];

test('imports follow the order of the folders in the manual', () => {
  const rows = read('docs/architecture.md').match(/^\| `(src|rules).*?\|/gm);
  const rankOf = (folder) => rows.findIndex((row) => row.includes(`\`${folder}\``));
  const files = ['src', 'rules'].flatMap((top) =>
    readdirSync(path.join(checkout, top), { recursive: true }).map((file) => `${top}/${file}`),
  );
  const backwards = files
    .filter((file) => file.endsWith('.ts') && folderOf(file))
    .flatMap((file) =>
      [...read(file).matchAll(/(?:from |import\()'(\.[^']+\.ts)'/g)]
        .map(([, specifier]) => path.posix.join(file, '..', specifier))
        .filter((target) => rankOf(folderOf(file)) < Math.max(0, rankOf(folderOf(target))))
        .map((target) => `${file} → ${target}`),
    );
  expect(backwards).toEqual([]);
});
