/** Parts of the page that are drawn again in place when the language changes, so no answer is lost. */

const drawings = new WeakMap<Element, () => void>();

/** Call `draw` now, and at each `redraw` while `element` is on the page. */
export function live<E extends Element>(element: E, draw: (element: E) => void): E {
  drawings.set(element, () => draw(element));
  draw(element);
  return element;
}

export function redraw(): void {
  for (const element of document.querySelectorAll("*")) drawings.get(element)?.();
}
