import type { Range } from "../../questionnaires/kinds/range.ts";
import { h, newId } from "../dom.ts";
import { decimalMark, readings } from "../numerals.ts";
import { language, say, word } from "../words.ts";
import { type Field, Notes } from "./field.ts";

/** A text box, since `type="number"` drops a comma that it does not expect, and says nothing. */
export function numberField(text: string, { optional, low, high }: Range): Field {
  const notes = new Notes([optional && word("optional"), say("range_hint", { low, high })]);
  const input = h("input", {
    type: "text",
    id: newId(),
    class: "number",
    dir: "ltr",
    // A phone's keypad for decimals has no minus sign.
    inputmode: low >= 0 && "decimal",
    spellcheck: "false",
    required: !optional,
    "aria-describedby": notes.ids,
  });
  const label = h("label", { for: input.id, class: "legend" }, text);
  return {
    element: h("div", { class: "card question", dir: "auto" }, label, notes.elements, input),
    read() {
      if (optional && !input.value.trim()) return { answer: null };
      const [small, large] = readings(input.value, decimalMark([language, navigator.language]));
      if (small === undefined)
        return notes.complain(input, say("number_missing", { example: high }));
      if (large === undefined) return { answer: small };
      return notes.complain(input, say("number_unclear", { small, large }));
    },
    focus: () => input.focus({ preventScroll: true }),
  };
}
