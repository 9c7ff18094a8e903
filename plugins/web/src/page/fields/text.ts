import type { TextForm } from "../../questionnaires/question.ts";
import { h, newId } from "../dom.ts";
import { headed, say } from "../words.ts";
import { type Field, type Framing, Notes, questionText } from "./field.ts";

/** Keeps a text from the browser's memory of forms, and from services that check or translate it. */
const PRIVATE = {
  autocomplete: "off",
  autocorrect: "off",
  autocapitalize: "off",
  spellcheck: "false",
  writingsuggestions: "false",
  translate: "no",
};

/** A text box, with what counts of it below. */
export function textField(framing: Framing, { normalise }: TextForm): Field {
  const { text, optional } = framing;
  const notes = new Notes([optional && say("optional"), say("text_hint")]);
  const counted = h("bdi", { translate: "no" });
  const preview = h(
    "p",
    { id: newId(), class: "counted", hidden: true },
    say("text_counted"),
    " ",
    counted,
  );
  const input = h("input", {
    ...PRIVATE,
    type: "text",
    id: newId(),
    dir: "auto",
    required: !optional,
    "aria-describedby": `${notes.ids} ${preview.id}`,
  });
  const isTouched = () => normalise(input.value) !== "";
  input.addEventListener("input", () => {
    counted.textContent = normalise(input.value);
    preview.hidden = !isTouched();
  });
  const label = h("label", { for: input.id, class: "legend" }, questionText(framing));
  return {
    element: headed(h("div", {}, label, notes.elements, input, preview), text),
    read: () =>
      optional || isTouched()
        ? { answer: input.value }
        : notes.complain(input, say("text_missing")),
    isTouched,
    focus: () => input.focus({ preventScroll: true }),
  };
}
