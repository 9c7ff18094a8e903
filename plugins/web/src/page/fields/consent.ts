import { type Content, h } from "../dom.ts";
import { icon } from "../icons.ts";
import { say } from "../words.ts";
import { type Field, Notes, option } from "./field.ts";

export function consentField(warning: Content): Field {
  const notes = new Notes([warning]);
  const box = h("input", { type: "checkbox", required: true, "aria-describedby": notes.ids });
  return {
    element: h(
      "section",
      { class: "card consent" },
      h("h2", {}, icon("alert"), say("consent_title")),
      notes.elements,
      option(box, say("consent_label")),
    ),
    read: () => (box.checked ? { answer: null } : notes.complain(box, say("consent_missing"))),
    isTouched: () => box.checked,
    focus: () => box.focus({ preventScroll: true }),
  };
}
