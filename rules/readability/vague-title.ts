import { oneLine } from '../../src/base/text.ts';
import type { Test, TestFile } from '../../src/model/types.ts';
import type { FileRule } from '../rule.ts';

/** Words that would fit the title of any test. */
const FILLER = new Set(
  `a again all also an and another anything appropriately as asdf bar basic basically basics baz be behave behaves
   behavior behaviour blah bug can case cases check code correct correctly do does edge everything example
   expected expects fine first fix foo functionality good handle handled handles happy intended is
   it its job just logic main me method misc more must my new now ok okay other output pass passes path proper
   properly result results return returns right run runs sanity scenario scenarios second should simple smoke some
   something still stuff temp test testing tests that the thing things third this tmp to todo unit value
   values various verify way well will wip work working works xxx`.split(/\s+/),
);
const NUMBERED = /^(test|case|example) (one|two|three|four|five)$/i;
const CONDITION = /^(when|with|without|given|if|on|for|after|before|while)\b/i;

export const vagueTitle: FileRule = {
  id: 'vague-title',
  family: 'readability',
  severity: 'note',
  summary: 'The title would fit any test',
  *check(file) {
    for (const test of file.tests) {
      if (!test.plainTitle || !isVague(test, file) || suiteStatesTheCase(test)) continue;
      const title = test.title.trim() ? `"${oneLine(test.title)}"` : 'An empty title';
      const message = `${title} won't say what broke when this test fails. Name the input and the result that it expects.`;
      yield { at: test, test, message };
    }
  },
};

function isVague(test: Test, { source }: TestFile): boolean {
  if (NUMBERED.test(test.title)) return true;
  // Symbols, and numbers as long as a status code or a ticket's, are the very thing under test.
  if (/[^\w\s.,:!#'-]|\d{3}/.test(test.title)) return false;
  const words = test.title.toLowerCase().match(/[a-z]+/g) ?? [];
  if (words.length === 0) return /^\s*#?\d?\s*$/.test(test.title) && !/\d/.test(bodyOf(test, source.text));
  const subjects = new Set(
    test.calls.flatMap(({ subject }) => subject.names.map((name) => name.toLowerCase())),
  );
  // "add works" says no more than "works" does, while "check" alone may name the function under test.
  const said = words.filter(
    (word) => !subjects.has(word) || !words.some((each) => /^work(s|ing)?$/.test(each)),
  );
  if (!said.every((word) => FILLER.has(word))) return false;
  if (said.length < words.length) return true;
  const body = bodyOf(test, source.text).toLowerCase();
  const nouns = words.filter(
    (word) => !/^(should|a|an|the|is|be|it|to|as|and|test|tests|returns?)$/.test(word),
  );
  return (
    nouns.length !== 1 ||
    !new RegExp(`[.'"\`]${nouns[0]}\\b|\\b${nouns[0]}\\s*[(:]`).test(body.replace(/^[^{]*/, ''))
  );
}

function bodyOf({ body }: Test, text: string): string {
  return body ? text.slice(body.start, body.end) : '';
}

/** "when the list is empty > works" reads as one sentence. */
function suiteStatesTheCase({ suites }: Test): boolean {
  const innermost = suites.at(-1)?.trim() ?? '';
  return CONDITION.test(innermost) || innermost.split(/\s+/).length > 3;
}
