import { insist, list } from "../../json.ts";
import { sum } from "../../lists.ts";
import { readBins, readLevels } from "../numbers.ts";
import { type Compiled, isPrompt, type Kind, readCommon } from "../question.ts";

/** The sum of some prompts' numbers, worked out on the device. It asks nothing new. */
export type Score = Compiled<"score">;

export const score: Kind<Score> = {
  name: "score",
  keys: ["report", "score", "bins", "levels"],
  read(data, find) {
    const terms = list(data.score, "a score", 1, 256).map(find);
    insist(
      terms.every(isPrompt) && new Set(terms).size === terms.length,
      "a score is not of different prompts",
    );
    insist(!terms.some(({ isAlone }) => isAlone), "a score adds an answer that must be alone");
    for (const { form } of terms) if (form.type === "number") form.isSummed = true;
    const ends = [
      sum(terms.map(({ bounds }) => bounds.low)),
      sum(terms.map(({ bounds }) => bounds.high)),
    ];
    // In doubles, 0.7 + 0.1 is just under 0.8, and would fall in the bin below.
    const isSmall = ends.every((end) => Math.abs(end) < 1e6);
    const tidy = (total: number) => (isSmall ? Math.floor(total * 1e9 + 0.5) / 1e9 : total);
    const [low = 0, high = 0] = ends.map(tidy);
    insist(low < high && high - low < Infinity, "a score has no finite range");

    insist(
      (data.bins === undefined) !== (data.levels === undefined),
      "a score takes bins or levels",
    );
    const bins = data.bins === undefined ? undefined : readBins(data.bins);
    // A score that could not be sent would show itself by the silence.
    insist(!bins || (bins.low <= low && high < bins.high), "a possible score has no bin");
    const scale = bins ?? readLevels(data.levels, { low, high });
    return {
      ...readCommon("score", data),
      dependsOn: terms.map(({ name }) => name),
      sizes: [scale.size + Number(terms.some(({ optional }) => optional))],
      encode(answers, readings) {
        const total = sum(terms.map((term) => term.read(answers, readings).number ?? Number.NaN));
        return [Number.isNaN(total) ? scale.size : scale.level(tidy(total))];
      },
    };
  },
};
