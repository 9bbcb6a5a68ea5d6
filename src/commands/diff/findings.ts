// The findings that come from what tests reach and how they fare, not from reading one file.
import type { AuditedFile, AuditFinding } from '../../audit/types.ts';
import type { Test } from '../../model/types.ts';
import { readFile, type Project } from '../../project/project.ts';
import type { Finding, Severity } from '../../report/types.ts';
import { parse, type ParsedFile } from '../../syntax/parse.ts';
import { suppressionsIn } from '../../syntax/suppressions.ts';
import type { SourceEvidence } from './evidence.ts';

function isSuppressed(source: ParsedFile, rule: string, line: number): boolean {
  return suppressionsIn(source).some(
    ({ rule: named, reason, comment, scope }) =>
      named === rule &&
      reason &&
      source.locate(Math.min(comment.start, scope.start)).line <= line &&
      line <= source.locate(scope.end).line,
  );
}

export function untestedFindings(
  project: Project,
  untested: SourceEvidence['untested'],
): (Finding & { file: string })[] {
  const rule = 'untested-change';
  const { severity } = project.config.rules[rule]!;
  if (severity === 'off') return [];
  return untested.flatMap(({ file, line, name }) => {
    const text = readFile(project, file) ?? '';
    if (text.includes(rule) && isSuppressed(parse(file, text), rule, line)) return [];
    const what = name ? `the changed code in \`${name}\`` : 'this changed code';
    const message = `No test runs ${what}, so it could be wrong unnoticed. Add a test that runs it and checks the result.`;
    return { file, rule, severity, line, column: 1, message, introduced: true };
  });
}

export function withGreenFindings(audited: AuditedFile, green: Set<Test>, severity: Severity): AuditedFile {
  const rule = 'passes-before-change';
  const { source, tests } = audited.model;
  const added = tests
    .filter((test) => green.has(test) && !isSuppressed(source, rule, source.locate(test.start).line))
    .map((test): AuditFinding => ({
      rule,
      severity,
      ...source.locate(test.start),
      message: `"${test.title}" also passes on the base's source, so it doesn't show what the change does. If it is meant to, check the new behaviour.`,
      introduced: true,
      test,
      identity: { rule, test: test.title, code: '' },
    }));
  return {
    ...audited,
    findings: [...audited.findings, ...added].sort((a, b) => a.line - b.line || a.column - b.column),
  };
}
