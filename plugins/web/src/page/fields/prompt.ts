/** Choosing the controls for a prompt, by the form of its answer. */

import { VldpError } from "../../errors.ts";
import { at, times } from "../../lists.ts";
import type { LabelsForm, NumberForm, Prompt } from "../../questionnaires/question.ts";
import { numeral, say, type Translate } from "../words.ts";
import type { Field, Framing } from "./field.ts";
import { interval, numberField } from "./number.ts";
import { type Options, optionsField } from "./options.ts";
import { textField } from "./text.ts";
import type { voucherFields } from "./vouched.ts";

const MOST_BUTTONS = 11;

export function promptField(
  prompt: Prompt,
  framing: Framing,
  translate: Translate,
  voucherField: ReturnType<typeof voucherFields>,
): Field {
  const { form } = prompt;
  if (form.type === "voucher") return voucherField(framing, form);
  if (form.type === "text") return textField(framing, form);
  if (form.type !== "number") return optionsField(framing, labels(form, translate));

  function takes(number: number): boolean {
    try {
      prompt.encode({ [prompt.name]: number });
      return true;
    } catch (error) {
      if (error instanceof VldpError) return false;
      throw error;
    }
  }
  const options = intervals(form) ?? buttons(form, takes);
  if (options) return optionsField(framing, options);
  const { low, high, step, edges } = form;
  return numberField(framing, {
    hints: [
      edges ? interval(low, high) : say("range_hint", { low, high }),
      step !== undefined && say("range_step", { step }),
    ],
    canBeNegative: low < 0,
    example: edges ? at(edges, 1) : high,
    takes,
  });
}

function labels({ type, choices, none }: LabelsForm, translate: Translate): Options {
  const answerOf = (index: number) => choices.label(index);
  return {
    count: choices.count,
    multiple: type === "several",
    none,
    labelOf: choices.labels.length ? (index) => translate(answerOf(index))() : answerOf,
    answerOf,
  };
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
function buttons(
  { low, high, step }: NumberForm,
  takes: (number: number) => boolean,
): Options | undefined {
  if (!step) return undefined;
  const count = Math.round((high - low) / step) + 1;
  const answerOf = (index: number) => low + index * step;
  if (count > MOST_BUTTONS || !times(count, answerOf).every(takes)) return undefined;
  // In doubles, three steps of 0.1 are 0.30000000000000004.
  const decimals = Math.min(100, Math.max(0, 6 - Math.floor(Math.log10(step))));
  const labelOf = (index: number) => numeral(Number(answerOf(index).toFixed(decimals)) + 0);
  return { count, numbers: true, labelOf, answerOf };
}
