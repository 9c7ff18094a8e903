import type { TextForm } from "../../questionnaires/question.ts";
import { h, newId } from "../dom.ts";
import { say } from "../words.ts";
import { boxed, PRIVATE } from "./box.ts";
import type { Field, Framing } from "./field.ts";

/** A text box, with what counts of it below. */
export function textField(framing: Framing, { normalise }: TextForm): Field {
  const counted = h("bdi", { translate: "no" });
  const caption = [say("text_counted"), " "];
  const preview = h("p", { id: newId(), class: "counted", hidden: true }, caption, counted);
  const attributes = { ...PRIVATE, dir: "auto" };
  const { input, complain, ...box } = boxed(framing, [say("text_hint")], attributes, preview);
  const isTouched = () => normalise(input.value) !== "";
  input.addEventListener("input", () => {
    counted.textContent = normalise(input.value);
    preview.hidden = !isTouched();
  });
  return {
    ...box,
    read: () =>
      framing.optional || isTouched() ? { answer: input.value } : complain(say("text_missing")),
    isTouched,
  };
}
