import { times } from "../../lists.ts";
import { fill, h, newId } from "../dom.ts";
import { current } from "../language.ts";
import { live } from "../live.ts";
import { say } from "../words.ts";

const MOST_SHOWN = 300;
const PAUSE_MS = 120;

/** A box that narrows a long list. `onFound` is given the positions to show, at once and after. */
export function searchBox(
  count: number,
  labelOf: (index: number) => string,
  onFound: (indices: number[]) => void,
): HTMLElement {
  const input = h("input", { type: "search", id: newId(), dir: "auto", spellcheck: "false" });
  const status = h("p", { class: "hint", role: "status" });
  let index: { language: string; keys: string[] } | undefined;

  /** The labels that hold every word of `query`, in any order, with the closest first. */
  function find(query: string): number[] {
    if (!query) return times(Math.min(count, MOST_SHOWN + 1), (place) => place);
    if (index?.language !== current.tag) {
      index = { language: current.tag, keys: times(count, (place) => searchKey(labelOf(place))) };
    }
    const words = query.split(/[\s,]+/);
    const [whole, starting, inside]: [number[], number[], number[]] = [[], [], []];
    index.keys.forEach((key, place) => {
      if (words.every((word) => key.includes(word)))
        (key === query ? whole : key.startsWith(query) ? starting : inside).push(place);
    });
    return whole.concat(starting, inside);
  }

  function update(): void {
    const query = searchKey(input.value.trim());
    const found = find(query);
    onFound(found.slice(0, MOST_SHOWN));
    if (found.length > MOST_SHOWN) fill(status, say("search_more", { count: MOST_SHOWN }));
    else if (!found.length) fill(status, say("search_none"));
    else fill(status, query && say("search_found", { count: found.length }));
  }

  let timer: ReturnType<typeof setTimeout> | undefined;
  input.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(update, PAUSE_MS);
  });
  const label = h("label", { class: "hint", for: input.id }, say("search", { count }));
  return live(h("div", {}, label, input, status), update);
}

/** Without case, accents or the shape of an apostrophe, which are a chore to type on a phone. */
function searchKey(text: string): string {
  return text.normalize("NFKD").replace(/\p{M}/gu, "").replace(/[‘’]/g, "'").toLowerCase();
}
