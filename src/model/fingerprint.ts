import { walk, type Node } from '../syntax/ast.ts';

type Marks = { operator?: string; kind?: string } & Partial<
  Record<'computed' | 'optional' | 'prefix' | 'async', boolean>
>;

function tokenOf(node: Node): string {
  if (node.type === 'Literal')
    return 'regex' in node || 'bigint' in node ? String(node.raw) : JSON.stringify(node.value);
  if (node.type === 'TemplateElement') return JSON.stringify(node.value.cooked);
  if (node.type === 'JSXText') return node.value.replace(/\s+/g, ' ').trim();
  if ('name' in node && typeof node.name === 'string') return node.name;
  const { operator = '', kind = '', computed, optional, prefix, async } = node as Marks;
  return node.type + operator + kind + (computed || prefix || async ? '+' : '') + (optional ? '?' : '');
}

/** Equal for code that differs only in formatting, quotes and comments. */
export function fingerprintOf(nodes: (Node | undefined)[]): string {
  const tokens: string[] = [];
  const open: Node[] = [];
  for (const root of nodes) {
    if (!root) continue;
    walk(root, (node, parent) => {
      for (; open.length > 0 && open.at(-1) !== parent; open.pop()) tokens.push(')');
      const isPlainTemplate = node.type === 'TemplateLiteral' && node.expressions.length === 0;
      const isKey =
        parent?.type === 'Property' && parent.key === node && !parent.computed && node.type === 'Literal';
      const token = isKey ? String(node.value) : tokenOf(isPlainTemplate ? node.quasis[0]! : node);
      if (token === '') return false;
      tokens.push(token);
      open.push(node);
      return !isPlainTemplate;
    });
  }
  return tokens.join(' ');
}
