import { fromInteger } from "../../bytes.ts";
import { insist, type Keyed, list } from "../../json.ts";
import { at } from "../../lists.ts";
import { Categories } from "../../matching/categories.ts";
import { readBound, readLevels } from "../numbers.ts";
import { type Kind, PROMPT_KEYS, type Prompt, prompt } from "../question.ts";

/** One label. What is sent is which, or its value, or whether it is among those reported. */
export interface Choices extends Prompt<"choices"> {
  readonly choices: Categories;
}

export const choices: Kind<Choices> = {
  name: "choices",
  keys: [...PROMPT_KEYS, "choices", "values", "levels"],
  read: (data) => readChoices(data, new Categories(data.choices)),
};

/** The question that a survey of format 1 stands for. */
export function soleQuestion(categories: Categories): Choices {
  return readChoices({ name: "answer", text: "", optional: false }, categories);
}

function readChoices(data: Keyed<string>, choices: Categories): Choices {
  const { count } = choices;
  const values =
    data.values === undefined
      ? undefined
      : list(data.values, "values", count, count).map(readBound);
  const bounds = {
    low: values?.reduce((a, b) => Math.min(a, b)) ?? 0,
    high: values?.reduce((a, b) => Math.max(a, b)) ?? count - 1,
  };
  insist(bounds.low < bounds.high, "a question's values are all equal");

  const isMean = data.report === "mean";
  insist(isMean || data.levels === undefined, "only a mean has levels");
  const scale = isMean ? readLevels(data.levels, bounds) : undefined;
  const counted = Array.isArray(data.report) ? readCounted(data.report, choices) : undefined;
  const compiled = prompt("choices", scale || counted ? { ...data, report: undefined } : data, {
    form: { type: "one", choices },
    bounds,
    sizes: [scale?.size ?? (counted ? 2 : count)],
    hashed: () => ({ choices: [fromInteger(count, 4), ...choices.labels] }),
    read(answer) {
      const index = choices.index(answer);
      const number = values?.[index] ?? index;
      return { number, levels: [scale?.level(number) ?? counted?.[index] ?? index] };
    },
  });
  return { ...compiled, choices };
}

/** 1 for each choice that `report` lists, and 0 for the others. */
function readCounted(report: unknown, choices: Categories): Uint8Array {
  const places = list(report, "a report", 1, choices.count - 1).map((label) =>
    choices.place(label),
  );
  const counted = new Uint8Array(choices.count);
  places.forEach((place, index) => {
    insist(!index || place > at(places, index - 1), "a report's choices are out of order");
    counted[place] = 1;
  });
  return counted;
}
