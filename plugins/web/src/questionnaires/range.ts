import { fromDouble, fromInteger, join } from "../bytes.ts";
import { insist, integer, list, object } from "../json.ts";
import { randomIndex } from "../random.ts";
import { numeric, PROMPT_KEYS, type Prompt, prompt, readBound } from "./question.ts";

const RESOLUTION = 2 ** 53;

/** A number, which is clipped and then rounded at random, without bias, to one of `levels`. */
export interface Range extends Prompt<"range"> {
  readonly low: number;
  readonly high: number;
  readonly levels: number;
}

export function readRange(data: unknown): Range {
  const question = object(data, "a question", [...PROMPT_KEYS, "range", "levels"]);
  const [low = 0, high = 0] = list(question.range, "a range", 2, 2).map(readBound);
  insist(low < high, "a range is empty");
  const levels = integer(question.levels, "levels", 2, 256);
  const compiled = prompt("range", question, {
    sizes: [levels],
    hashed: [join([fromDouble(low), fromDouble(high)]), fromInteger(levels, 4)],
    encode(answer) {
      const clipped = Math.min(high, Math.max(low, numeric(answer)));
      const place = ((clipped - low) / (high - low)) * (levels - 1);
      return [Math.floor(place) + Number(randomIndex(RESOLUTION) < (place % 1) * RESOLUTION)];
    },
  });
  return { ...compiled, low, high, levels };
}
