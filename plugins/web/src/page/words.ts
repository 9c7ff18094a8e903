/** Text on the page: its own words, the survey's, and numbers. Each follows the language. */

import { type Content, fill, h } from "./dom.ts";
import { current, lookUp, type Word } from "./language.ts";
import { live } from "./live.ts";
import { directionOf, localeOf } from "./locales.ts";

/** Returns a text as it is in the language of the moment. */
export type Text = () => string;
/** Takes one of the survey's texts, as it is written. */
export type Translate = (text: string) => Text;
type Fillings = Readonly<Record<string, Content | Text | number>>;

/** One of the page's words, with its `{gaps}` filled. Each filling keeps its own direction. */
export function say(key: Word, fillings: Fillings = {}): HTMLElement {
  return live(h("span"), (span) => {
    const { text, lang } = lookUp(key);
    const parts = text.split(/\{(\w+)\}/);
    const around = parts.filter((_, index) => index % 2 === 0).join(" ");
    Object.assign(span, { lang, dir: directionOf(around, current.direction) });
    fill(
      span,
      parts.map((part, index) => (index % 2 ? h("bdi", {}, filled(fillings[part])) : part)),
    );
  });
}

function filled(filling: Fillings[string]): Content {
  if (typeof filling === "number") return numeral(filling);
  return typeof filling === "function" ? filling() : filling;
}

/** One of the page's words, where an element will not do. */
export function word(key: Word): Text {
  return () => lookUp(key).text;
}

/** Put `text` in `element`. */
export function written<E extends HTMLElement>(element: E, text: Text): E {
  return live(element, () => {
    element.textContent = text();
    element.dir = directionOf(text(), current.direction);
  });
}

/** Lay `element` out in the direction of `text`, which heads it. */
export function headed<E extends HTMLElement>(element: E, text: Text): E {
  return live(element, () => {
    element.dir = directionOf(text(), current.direction);
  });
}

/** Four digits are not grouped, since they are often a year. */
export function numeral(number: number): string {
  const useGrouping = Math.abs(number) >= 10_000;
  return number.toLocaleString(locale(), { maximumSignificantDigits: 17, useGrouping });
}

export function percentage(share: number): Text {
  return () => share.toLocaleString(locale(), { style: "percent", maximumFractionDigits: 6 });
}

/** In the device's time zone. */
export function moment(date: Date): Text {
  return () => date.toLocaleString(locale(), { dateStyle: "full", timeStyle: "short" });
}

export function locale(): string {
  return localeOf(current.tag)?.toString() ?? "en";
}
