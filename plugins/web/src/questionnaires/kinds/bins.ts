import { fromDouble, join } from "../../bytes.ts";
import { numeric, readBins } from "../numbers.ts";
import { type Kind, PROMPT_KEYS, type Prompt, prompt } from "../question.ts";

/** A number, of which only its interval `[edges[i], edges[i + 1])` is sent. */
export interface Bins extends Prompt<"bins"> {
  readonly edges: readonly number[];
}

export const bins: Kind<Bins> = {
  name: "bins",
  keys: [...PROMPT_KEYS, "bins"],
  read(data) {
    const { edges, low, high, size, level } = readBins(data.bins);
    const compiled = prompt("bins", data, {
      form: { type: "number", low, high, edges, isSummed: false },
      bounds: { low, high },
      sizes: [size],
      hashed: () => ({ bins: [join(edges.map(fromDouble))] }),
      read(answer) {
        const number = numeric(answer);
        return { number, levels: [level(number)] };
      },
    });
    return { ...compiled, edges };
  },
};
