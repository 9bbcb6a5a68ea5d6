/** A repeatable source of randomness for property and fuzz tests. */
export function seededRandom(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) || 1;
  const next = () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
  const below = (limit) => Math.floor(next() * limit);
  const pick = (items) => items[below(items.length)];

  /** Cuts, repeats and splices parts of a text. */
  const mangle = (text, pieces = ['\n', '\r\n', '"', '`', '\\', '{', '}', '\0', '-1', 'é', ',']) => {
    for (let edits = 1 + below(4); edits > 0; edits--) {
      const from = below(text.length + 1);
      const to = from + below(20);
      const inserted = pick(['', pick(pieces), text.slice(from, to).repeat(2)]);
      text = text.slice(0, from) + inserted + (next() < 0.1 ? '' : text.slice(to));
    }
    return text;
  };
  return { next, below, pick, mangle };
}
