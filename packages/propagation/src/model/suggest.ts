/** The Levenshtein distance. */
function editsBetween(from: string, to: string): number {
  let above = Array.from({ length: to.length + 1 }, (_, index) => index);
  for (let i = 0; i < from.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < to.length; j++) {
      row.push(Math.min(row[j]! + 1, above[j + 1]! + 1, above[j]! + Number(from[i] !== to[j])));
    }
    above = row;
  }
  return above[to.length]!;
}

/** A sentence that offers the name nearest to a mistyped one, with a space before it, or nothing if none is near. */
export function didYouMean(typed: string, names: readonly string[]): string {
  const edits = names.map((name) => editsBetween(typed.slice(0, 60).toLowerCase(), name));
  const fewest = Math.min(...edits);
  return fewest <= Math.max(2, typed.length / 3) ? ` Did you mean "${names[edits.indexOf(fewest)]}"?` : '';
}
