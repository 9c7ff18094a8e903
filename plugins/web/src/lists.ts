/** `list[index]`, which must exist. */
export function at<T>(list: ArrayLike<T>, index: number): T {
  const entry = list[index];
  if (entry === undefined) throw new RangeError("an index is outside its list");
  return entry;
}

export function times<T>(count: number, make: (index: number) => T): T[] {
  return Array.from({ length: count }, (_, index) => make(index));
}

/** From first to last, which matters in doubles. */
export function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, next) => total + next, 0);
}
