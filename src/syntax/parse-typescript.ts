// The slower parser, for platforms where oxc has no binary and for files that it rejects.
import Module, { createRequire } from 'node:module';
import type * as Estree from '@typescript-eslint/typescript-estree';
import { messageOf } from '../base/errors.ts';
import { forEachChild, type Comment, type Node, type Program } from './ast.ts';
import type { Attempt } from './tree.ts';

type Located = { range?: [number, number]; loc?: unknown; start: number; end: number };

let estree: typeof Estree | undefined;

/**
 * npm may hoist the parser's own dependencies to where `typescript` is the project's copy, and version 7 has no
 * API for them to call. While they load, that name means the copy that testaudit depends on.
 */
function load(): typeof Estree {
  const require = createRequire(import.meta.url);
  const ours = require.resolve('typescript');
  const loader = Module as unknown as { _resolveFilename(request: string, ...rest: unknown[]): string };
  const resolve = loader._resolveFilename;
  loader._resolveFilename = (request, ...rest) =>
    request === 'typescript' ? ours : resolve.call(Module, request, ...rest);
  try {
    return require('@typescript-eslint/typescript-estree') as typeof Estree;
  } finally {
    loader._resolveFilename = resolve;
  }
}

export function parseWithTypeScript(path: string, text: string): Attempt {
  estree ??= load();
  const isPlainTs = /\.[cm]?ts$/.test(path);
  try {
    const { comments, ...program } = estree.parse(text.replace(/^#!/, '//'), {
      filePath: isPlainTs ? 'file.ts' : 'file.tsx',
      comment: true,
      range: true,
      loggerFn: false,
      jsDocParsingMode: 'none',
      suppressDeprecatedPropertyWarnings: true,
    });
    const kept = comments.slice(text.startsWith('#!') ? 1 : 0);
    return {
      program: withOffsets(program as unknown as Program),
      comments: kept.map((comment) => locate(comment as unknown as Comment)),
    };
  } catch (error) {
    return { offset: (error as { index?: number }).index ?? 0, message: messageOf(error) };
  }
}

function locate<T extends Located>(node: T): T {
  if (node.range) [node.start, node.end] = node.range;
  delete node.range;
  delete node.loc;
  return node;
}

/** Gives the tree oxc's shape: `start` and `end`, and `null` for a child that is absent. */
function withOffsets(program: Program): Program {
  const pending: Node[] = [program];
  for (const node of pending) {
    const fields = locate(node) as unknown as Record<string, unknown>;
    for (const key in fields) if (fields[key] === undefined) fields[key] = null;
    forEachChild(node, (child) => pending.push(child));
  }
  return program;
}
