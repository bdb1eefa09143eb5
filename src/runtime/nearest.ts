/** The number of characters to add, drop or change to get from one text to the other. */
export function editDistance(from: string, to: string): number {
  let previous = [...Array(to.length + 1).keys()];
  for (let row = 0; row < from.length; row++) {
    const current = [row + 1];
    for (let column = 0; column < to.length; column++) {
      const changed = (previous[column] as number) + (from[row] === to[column] ? 0 : 1);
      current.push(Math.min(changed, (previous[column + 1] as number) + 1, (current[column] as number) + 1));
    }
    previous = current;
  }
  return previous[to.length] as number;
}

/** The name that is the fewest slips of the finger away, if any is within two. */
export function nearestName(name: string, names: string[]): string | undefined {
  const distance = (other: string): number => editDistance(name.toLowerCase(), other.toLowerCase());
  return names.filter((other) => distance(other) < 3).sort((a, b) => distance(a) - distance(b))[0];
}
