// Reads the examples out of a rule's page.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { checkout } from '../support/repo.ts';

const EXAMPLE = 'example.test.ts';

function filesIn(markdown) {
  const blocks = [...markdown.matchAll(/^```\w+(?: (\S+))?\n([^]*?)^```$/gm)];
  return Object.fromEntries(blocks.map(([, file = EXAMPLE, text]) => [file, text]));
}

/** The files that both examples share, and those of each. */
export function examplesOf({ family, id }) {
  const page = readFileSync(path.join(checkout, 'rules', family, `${id}.md`), 'utf8');
  const [intro, ...sections] = page.split(/^## /m);
  const section = (name) => filesIn(sections.find((text) => text.startsWith(`${name}\n`)));
  return { shared: filesIn(intro), bad: section('Bad'), good: section('Good') };
}

export function testFileIn(files) {
  return Object.keys(files).find((file) => /\.(test|spec)\.\w+$/.test(file));
}
