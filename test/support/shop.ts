// A small change with tests of chosen quality, for end-to-end tests of `diff`.
import { commit, vitestRepo } from './repo.ts';

export const discount = `export function discount(total, code) {
  if (total < 0) throw new RangeError('negative total');
  if (code === 'HALF') return total / 2;
  return total;
}
`;

export const testFile = (body) => `import { expect, test } from 'vitest';
import { discount } from '../src/discount.js';

${body}
`;

export const strongTests = testFile(`test('halves the total for the HALF code', () => {
  expect(discount(10, 'HALF')).toBe(5);
});
test('keeps the total for another code', () => {
  expect(discount(10, 'OTHER')).toBe(10);
  expect(discount(0, 'OTHER')).toBe(0);
});
test('refuses a negative total', () => {
  expect(() => discount(-1)).toThrow('negative total');
});`);

export const weakTests = testFile(`test('gives a total for the HALF code', () => {
  expect(discount(10, 'HALF')).toBeDefined();
});`);

/** A Vitest project whose last commit adds `discount`, with these tests if any. */
export function shopWith(tests, baseFiles = {}) {
  const root = vitestRepo(baseFiles);
  commit(root, { 'src/discount.js': discount, ...(tests && { 'test/discount.test.js': tests }) });
  return root;
}
