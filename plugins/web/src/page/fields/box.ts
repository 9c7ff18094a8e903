/** A box to type in. */

import { type Attributes, type Content, h, newId } from "../dom.ts";
import { headed, say } from "../words.ts";
import { type Framing, Notes, questionText } from "./field.ts";

/** Keeps a text from the browser's memory of forms, and from services that check or translate it. */
export const PRIVATE = {
  autocomplete: "off",
  autocorrect: "off",
  autocapitalize: "off",
  spellcheck: "false",
  writingsuggestions: "false",
  translate: "no",
};

/** A question with one box under it, and then perhaps something `below` that describes the box. */
export function boxed(framing: Framing, hints: Content[], attributes: Attributes, below?: Element) {
  const { text, optional } = framing;
  const notes = new Notes([optional && say("optional"), ...hints]);
  const input = h("input", {
    ...attributes,
    type: "text",
    id: newId(),
    required: !optional,
    "aria-describedby": below ? `${notes.ids} ${below.id}` : notes.ids,
  });
  const label = h("label", { for: input.id, class: "legend" }, questionText(framing));
  return {
    input,
    element: headed(h("div", {}, label, notes.elements, input, below), text),
    complain: (complaint: Content) => notes.complain(input, complaint),
    focus: () => input.focus({ preventScroll: true }),
  };
}
