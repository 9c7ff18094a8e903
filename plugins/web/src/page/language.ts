/** The language that the page is in, and the switch. It is never stored or sent. */

import type english from "../../vldp_web/languages/en.json";
import { fill, h } from "./dom.ts";
import { icon } from "./icons.ts";
import { live, redraw } from "./live.ts";
import { bestLanguage, type Direction, directionOfLanguage, localeOf } from "./locales.ts";

export type Word = keyof typeof english | "credit";
type Words = Partial<Record<Word, string>> & { language: string; direction?: Direction };

const embedded = (id: string) => JSON.parse(document.getElementById(id)?.textContent ?? "");
const main: Words & { translations?: Record<string, Words> } = embedded("words");
const tables = [main, ...Object.values(main.translations ?? {})];
const carried = tables.map((table) => table.language);
/** The words that some table lacks. */
const fallback: Partial<Record<Word, string>> = embedded("english");

const nav = h("nav");
/** The one that the person picked with the switch. */
let picked: string[] = [];

/** `words` are in another language than `tag` if the page does not carry that one. */
export const current = { tag: main.language, direction: "ltr" as Direction, words: main };

/** One of the page's own words, and its language. */
export function lookUp(key: Word): { text: string; lang: string } {
  const text = current.words[key];
  return text ? { text, lang: current.words.language } : { text: fallback[key] ?? "", lang: "en" };
}

/** Open in the best of the survey's languages, or if it names none, of those that the page has. */
export function offerLanguages(ofSurvey: readonly string[] = []): void {
  const offered = ofSurvey.length ? ofSurvey : carried;
  use(bestLanguage(offered, [...picked, ...navigator.languages]) ?? offered[0] ?? main.language);
  nav.remove();
  if (offered.length < 2) return;

  const options = offered.map((tag) => h("option", { value: tag, lang: tag }, nameOf(tag)));
  const select = live(h("select", {}, options), (element) =>
    element.setAttribute("aria-label", lookUp("switch").text),
  );
  select.value = current.tag;
  select.addEventListener("change", () => {
    picked = [select.value];
    use(select.value);
  });
  fill(nav, [icon("globe"), select]);
  document.body.prepend(nav);
}

function use(tag: string): void {
  const own = tables.find((table) => table.language === bestLanguage(carried, [tag]));
  const direction = own?.direction ?? directionOfLanguage(tag);
  Object.assign(current, { tag, direction, words: own ?? main });
  Object.assign(document.documentElement, { lang: tag, dir: direction });
  redraw();
}

/** A language's name for itself. */
function nameOf(tag: string): string {
  const name = localeOf(tag) && new Intl.DisplayNames(tag, { type: "language" }).of(tag);
  return name?.replace(/^./u, (first) => first.toLocaleUpperCase(tag)) ?? tag;
}
