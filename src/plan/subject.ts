import type { CodepathType } from '../report/types.ts';
import type { Node } from '../syntax/ast.ts';
import type { ParsedFile } from '../syntax/parse.ts';
import { aridNodes } from './arid.ts';
import { functionName } from './names.ts';
import { controlPaths } from './paths/find.ts';
import { groupBy, isFunction, sourceOf, upFrom } from './tree.ts';
import type { ProbeKind } from './types.ts';

export interface SubjectPath {
  type: CodepathType;
  line: number;
  /** `when items is empty` */
  when: string;
  /** The path is taken when `site` does what `kind` says: a condition is `truthy`, a loop runs `none` times. */
  site: Node;
  kind: ProbeKind;
  /** The code that runs on this path only. */
  body?: Node;
}

/** The branch, error and loop paths of each outermost function, by a name such as `parse` or `Cart.add`. */
export function subjectPaths(file: ParsedFile): Map<string, SubjectPath[]> {
  const source = sourceOf(file);
  const { ignored, logging } = aridNodes(source);
  const paths = controlPaths(
    source,
    source.nodes.filter((node) => !ignored.has(node) && !logging.has(node)),
  );
  const ownerOf = ({ site }: SubjectPath): string =>
    [...upFrom(site)].filter(isFunction).map(functionName).findLast(Boolean) ?? '';
  return groupBy(
    paths.map((path) => ({ ...path, line: source.locate(path.at.start).line })),
    ownerOf,
  );
}
