import { fromDouble, join } from "../bytes.ts";
import { VldpError } from "../errors.ts";
import { insist, list, object } from "../json.ts";
import { at } from "../lists.ts";
import { numeric, PROMPT_KEYS, type Prompt, prompt, readBound } from "./question.ts";

/** A number, of which only its interval `[edges[i], edges[i + 1])` counts. */
export interface Bins extends Prompt<"bins"> {
  readonly edges: readonly number[];
}

export function readBins(data: unknown): Bins {
  const question = object(data, "a question", [...PROMPT_KEYS, "bins"]);
  const edges = list(question.bins, "the bins", 3, 1001).map((edge) =>
    edge === "inf" ? Infinity : edge === "-inf" ? -Infinity : readBound(edge),
  );
  const rise = edges.slice(1).every((edge, index) => edge > at(edges, index));
  insist(rise, "the edges of the bins do not rise");
  const compiled = prompt("bins", question, {
    sizes: [edges.length - 1],
    hashed: [join(edges.map(fromDouble))],
    encode(answer) {
      const above = edges.findIndex((edge) => edge > numeric(answer));
      if (above < 1) throw new VldpError("input", "it is outside the bins");
      return [above - 1];
    },
  });
  return { ...compiled, edges };
}
