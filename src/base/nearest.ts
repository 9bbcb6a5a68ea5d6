function editDistance(a: string, b: string): number {
  let previous = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const substitution = previous[j - 1]! + (a[i - 1] === b[j - 1] ? 0 : 1);
      row[j] = Math.min(substitution, previous[j]! + 1, row[j - 1]! + 1);
    }
    previous = row;
  }
  return previous[b.length]!;
}

/** The valid name that `typed` was most likely meant to be. */
export function nearest(typed: string, names: readonly string[]): string | undefined {
  const wanted = typed.slice(0, 100).toLowerCase();
  const distances = names.map((name) => editDistance(wanted, name.toLowerCase()));
  return names[distances.indexOf(Math.min(...distances))];
}
