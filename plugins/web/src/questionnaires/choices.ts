import { type Field, fromInteger } from "../bytes.ts";
import { VldpError } from "../errors.ts";
import { insist, object } from "../json.ts";
import { times } from "../lists.ts";
import { Categories } from "../matching/categories.ts";
import { PROMPT_KEYS, type Prompt, prompt } from "./question.ts";

export const MAX_ITEMS = 1024;

export interface Choices extends Prompt<"choices"> {
  readonly choices: Categories;
}

export interface Multiple extends Prompt<"multiple"> {
  readonly choices: Categories;
}

const KEYS = [...PROMPT_KEYS, "choices"] as const;

/** Takes `choices` if they have been read already. */
export function readChoices(data: unknown, read?: Categories): Choices {
  const question = object(data, "a question", KEYS);
  const choices = read ?? new Categories(question.choices);
  const compiled = prompt("choices", question, {
    sizes: [choices.count],
    hashed: hashed(choices),
    encode: (answer) => [choices.index(answer)],
  });
  return { ...compiled, choices };
}

export function readMultiple(data: unknown): Multiple {
  const question = object(data, "a question", KEYS);
  const choices = new Categories(question.choices);
  insist(choices.count <= MAX_ITEMS, "it has too many items");
  const compiled = prompt("multiple", question, {
    sizes: times(choices.count, () => 2),
    hashed: hashed(choices),
    encode(answer) {
      if (typeof answer !== "object") throw new VldpError("input", "it is not a list of choices");
      const ticked = new Set(answer.map((choice) => choices.index(choice)));
      return times(choices.count, (choice) => Number(ticked.has(choice)));
    },
  });
  return { ...compiled, choices };
}

function hashed(choices: Categories): Field[] {
  return [fromInteger(choices.count, 4), ...choices.labels];
}
