import { type Content, h, newId } from "../dom.ts";
import { decimalMark, readings } from "../numerals.ts";
import { headed, locale, say } from "../words.ts";
import { type Field, type Framing, Notes, questionText } from "./field.ts";

export interface Numbers {
  readonly hints: Content[];
  readonly canBeNegative: boolean;
  readonly example: number;
  takes(number: number): boolean;
}

/** A text box, since `type="number"` drops a comma that it does not expect, and says nothing. */
export function numberField(framing: Framing, numbers: Numbers): Field {
  const { text, optional } = framing;
  const { hints, canBeNegative, example, takes } = numbers;
  const notes = new Notes([optional && say("optional"), ...hints]);
  const input = h("input", {
    type: "text",
    id: newId(),
    class: "number",
    dir: "ltr",
    // A phone's keypad for decimals has no minus sign.
    inputmode: !canBeNegative && "decimal",
    spellcheck: "false",
    required: !optional,
    "aria-describedby": notes.ids,
  });
  const label = h("label", { for: input.id, class: "legend" }, questionText(framing));
  const isTouched = () => input.value.trim() !== "";
  return {
    element: headed(h("div", {}, label, notes.elements, input), text),
    read() {
      if (optional && !isTouched()) return { answer: null };
      const [small, large] = readings(input.value, decimalMark([locale(), navigator.language]));
      if (small === undefined) return notes.complain(input, say("number_missing", { example }));
      if (large !== undefined)
        return notes.complain(input, say("number_unclear", { small, large }));
      return takes(small) ? { answer: small } : notes.complain(input, say("number_refused"));
    },
    isTouched,
    focus: () => input.focus({ preventScroll: true }),
  };
}

export function interval(low: number, high: number): HTMLElement {
  const key = low === -Infinity ? "bin_below" : high === Infinity ? "bin_above" : "bin_between";
  return say(key, { low, high });
}
