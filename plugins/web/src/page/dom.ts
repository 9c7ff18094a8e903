export type Content = Node | string | false | undefined | readonly Content[];
export type Attributes = Readonly<Record<string, string | boolean | undefined>>;

/** Make an element. Strings become text nodes, so nothing is ever parsed as markup. */
export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...content: Content[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value) element.setAttribute(name, value === true ? "" : value);
  }
  fill(element, content);
  return element;
}

export function fill(element: Element, content: Content): void {
  element.replaceChildren(...flatten(content));
}

let ids = 0;

export function newId(): string {
  return `id${++ids}`;
}

function flatten(content: Content): (Node | string)[] {
  if (!content) return [];
  return typeof content === "string" || content instanceof Node
    ? [content]
    : content.flatMap(flatten);
}
