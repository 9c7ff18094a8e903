import { type Content, fill, h } from "./dom.ts";
import { type Icon, icon } from "./icons.ts";

/** The id of each screen's heading. */
export const HEADING = "heading";

/** Replace all that the page shows. Focus goes to the heading, so that a screen reader says it. */
export function show(state: string, ...content: Content[]): void {
  const main = document.querySelector("main");
  if (!main) return;
  main.dataset.state = state;
  fill(main, content);
  const heading = main.querySelector("h1");
  if (heading) {
    heading.id = HEADING;
    heading.tabIndex = -1;
    heading.focus({ preventScroll: true });
  }
  nameTab();
  scrollTo(0, 0);
}

/** After the heading, which must be drawn first. */
export function nameTab(): void {
  document.title = document.getElementById(HEADING)?.textContent ?? document.title;
}

/** A screen with one thing to say. */
export function showNotice(
  state: string,
  image: Icon,
  title: Content,
  ...content: Content[]
): void {
  const badge = h("div", { class: `badge ${image}` }, icon(image));
  show(state, h("div", { class: "card notice" }, badge, h("h1", {}, title), content));
}

export function button(label: Content, onClick: () => void, kind = "primary"): HTMLElement {
  const element = h("button", { type: "button", class: kind }, label);
  element.addEventListener("click", onClick, { once: true });
  return element;
}

/** A collector's address, as people read one. */
export function address(url: string): HTMLElement {
  return h("strong", { class: "address" }, new URL(url).host);
}
