import { fromDouble, fromInteger, join } from "../../bytes.ts";
import { VldpError } from "../../errors.ts";
import { insist, list } from "../../json.ts";
import { numeric, readBound, readLevels } from "../numbers.ts";
import { type Bounds, type Kind, PROMPT_KEYS, type Prompt, prompt } from "../question.ts";

const MAX_STEPS = 1e6;

/** A number, which is clipped and then rounded at random, without bias, to one of `levels`. */
export interface Range extends Prompt<"range">, Bounds {
  readonly levels: number;
}

export const range: Kind<Range> = {
  name: "range",
  keys: [...PROMPT_KEYS, "range", "levels", "step"],
  read(data) {
    const [low = 0, high = 0] = list(data.range, "a range", 2, 2).map(readBound);
    insist(low < high, "a range is empty");
    const bounds = { low, high };
    const scale = readLevels(data.levels, bounds);
    const step = data.step === undefined ? undefined : readBound(data.step);
    if (step !== undefined) {
      const steps = (high - low) / step;
      const fits = isWhole(steps) && steps > 0.5 && Math.round(steps) <= MAX_STEPS;
      insist(fits, "a step does not divide its range");
    }
    const compiled = prompt("range", data, {
      form: { type: "number", ...bounds, step },
      bounds,
      sizes: [scale.size],
      hashed: () => ({
        range: [join([low, high].map(fromDouble))],
        levels: [fromInteger(scale.size, 4)],
      }),
      read(answer) {
        const number = Math.min(high, Math.max(low, numeric(answer)));
        if (step && !isWhole((number - low) / step)) {
          throw new VldpError("input", `it is not in steps of ${step} from ${low}`);
        }
        return { number, levels: [scale.level(number)] };
      },
    });
    return { ...compiled, ...bounds, levels: scale.size };
  },
};

function isWhole(steps: number): boolean {
  return Math.abs(steps - Math.round(steps)) <= 1e-6;
}
