import { fromInteger } from "../../bytes.ts";
import { VldpError } from "../../errors.ts";
import { insist } from "../../json.ts";
import { times } from "../../lists.ts";
import { Categories } from "../../matching/categories.ts";
import { type Kind, MAX_VARIABLES, PROMPT_KEYS, type Prompt, prompt } from "../question.ts";

/** Any of the labels. Each tick is a variable, and its number is how many there are. */
export interface Multiple extends Prompt<"multiple"> {
  readonly choices: Categories;
}

export const multiple: Kind<Multiple> = {
  name: "multiple",
  keys: [...PROMPT_KEYS, "choices", "none"],
  read(data) {
    const choices = new Categories(data.choices);
    const { count } = choices;
    insist(count <= MAX_VARIABLES, "it has too many variables");
    const none = data.none === undefined ? undefined : choices.place(data.none);
    const compiled = prompt("multiple", data, {
      form: { type: "several", choices, none },
      bounds: { low: 0, high: count - Number(none !== undefined) },
      sizes: times(count, () => 2),
      hashed: () => ({ choices: [fromInteger(count, 4), ...choices.labels] }),
      read(answer) {
        if (!Array.isArray(answer)) throw new VldpError("input", "it is not a list of choices");
        const ticked = new Set<number | undefined>(answer.map((choice) => choices.index(choice)));
        const number = ticked.size - Number(ticked.has(none));
        if (number && ticked.has(none)) {
          throw new VldpError("input", "one of its choices excludes the others");
        }
        return { number, levels: times(count, (choice) => Number(ticked.has(choice))) };
      },
    });
    return { ...compiled, choices };
  },
};
