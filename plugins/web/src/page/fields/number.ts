/** Asking for a number: by its interval, by a button for each step, or in a box. */

import { VldpError } from "../../errors.ts";
import { at, times } from "../../lists.ts";
import type { NumberForm, Prompt } from "../../questionnaires/question.ts";
import { decimalMark, readings } from "../numerals.ts";
import { locale, numeral, say } from "../words.ts";
import { boxed } from "./box.ts";
import type { Field, Framing } from "./field.ts";
import { type Options, optionsField } from "./options.ts";

const MOST_BUTTONS = 11;

export function numberField(framing: Framing, form: NumberForm, prompt: Prompt): Field {
  const options = intervals(form) ?? buttons(form, prompt);
  return options ? optionsField(framing, options) : numberBox(framing, form, prompt);
}

export function interval(low: number, high: number): HTMLElement {
  const key = low === -Infinity ? "bin_below" : high === Infinity ? "bin_above" : "bin_between";
  return say(key, { low, high });
}

/** Where only the interval counts, the page does not ask for the number. */
function intervals({ edges, isSummed }: NumberForm): Options | undefined {
  if (!edges || isSummed) return undefined;
  return {
    count: edges.length - 1,
    labelOf: (index) => interval(at(edges, index), at(edges, index + 1)).textContent,
    answerOf: (index) => Math.max(at(edges, index), -Number.MAX_VALUE),
  };
}

/** A button for each step, if there are few and no button would be refused. */
function buttons({ low, high, step }: NumberForm, prompt: Prompt): Options | undefined {
  if (!step) return undefined;
  const count = Math.round((high - low) / step) + 1;
  const answerOf = (index: number) => low + index * step;
  if (count > MOST_BUTTONS) return undefined;
  if (!times(count, answerOf).every((number) => takes(prompt, number))) return undefined;
  // In doubles, three steps of 0.1 are 0.30000000000000004.
  const decimals = Math.min(100, Math.max(0, 6 - Math.floor(Math.log10(step))));
  const labelOf = (index: number) => numeral(Number(answerOf(index).toFixed(decimals)) + 0);
  return { count, numbers: true, labelOf, answerOf };
}

/** A text box, since `type="number"` drops a comma that it does not expect, and says nothing. */
function numberBox(framing: Framing, form: NumberForm, prompt: Prompt): Field {
  const { low, high, step, edges } = form;
  const hints = [
    edges ? interval(low, high) : say("range_hint", { low, high }),
    step !== undefined && say("range_step", { step }),
  ];
  const { input, complain, ...box } = boxed(framing, hints, {
    class: "number",
    dir: "ltr",
    // A phone's keypad for decimals has no minus sign.
    inputmode: low >= 0 && "decimal",
    spellcheck: "false",
  });
  const example = edges ? at(edges, 1) : high;
  const isTouched = () => input.value.trim() !== "";
  return {
    ...box,
    read() {
      if (framing.optional && !isTouched()) return { answer: null };
      const [small, large] = readings(input.value, decimalMark([locale(), navigator.language]));
      if (small === undefined) return complain(say("number_missing", { example }));
      if (large !== undefined) return complain(say("number_unclear", { small, large }));
      return takes(prompt, small) ? { answer: small } : complain(say("number_refused"));
    },
    isTouched,
  };
}

function takes(prompt: Prompt, number: number): boolean {
  try {
    prompt.encode({ [prompt.name]: number });
    return true;
  } catch (error) {
    if (error instanceof VldpError) return false;
    throw error;
  }
}
