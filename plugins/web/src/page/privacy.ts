/** What is sent, in plain words, with odds worked out from the tables themselves. */

import type { Visit } from "../client/visit.ts";
import { at } from "../lists.ts";
import { descending, epsilonOf, exceeds, type Ratio } from "../mechanisms/epsilon.ts";
import type { Prompt } from "../questionnaires/question.ts";
import type { Questionnaire } from "../questionnaires/questionnaire.ts";
import { type Content, h } from "./dom.ts";
import { icon } from "./icons.ts";
import type { Word } from "./language.ts";
import { oddsOf, shownEpsilon, shownRatio } from "./odds.ts";
import { percentage, say, type Translate, written } from "./words.ts";

/** The ratio at which a guess can be right 19 times in 20. */
const LIGHT_ABOVE: Ratio = [19n, 1n];
const CONSENT_ABOVE = 5;
/** Above this ε, the total is no limit that a person could use. */
const UNLIMITED_ABOVE = 10;

/** What can be learned of the answer to one prompt, through all the items and under any key. */
interface Exposure {
  readonly prompt: Prompt;
  readonly ratio: Ratio;
  readonly sent: "itself" | "summed" | "never";
}

/** The card above the form, and the warning that a person must accept, if there is one. */
export function privacyOf(
  { questionnaire, epsilon: exact, groups }: Visit,
  spent: number,
  translate: Translate,
): { card: HTMLElement; warning: Content } {
  const { ask, items, ratio, waves } = questionnaire;
  const exposures = exposuresOf(questionnaire);
  const ranked = [...exposures].sort((a, b) => descending(a.ratio, b.ratio));
  const worst = at(ranked, 0);
  const { right, wrong } = oddsOf(worst.ratio);
  const light = exposures.filter((each) => descending(each.ratio, LIGHT_ABOVE) < 0).length;
  const lightTitle = light < exposures.length ? "privacy_title_some" : "privacy_title_light";
  const isEven = ranked.every((each) => oddsOf(each.ratio).right === right);
  const isSeveral = exposures.length > 1;
  const epsilon = shownEpsilon(exact);
  const nameOf = ({ prompt }: Exposure) => translate(prompt.text || prompt.name);

  const paragraphs = (...all: Content[]) => all.map((each) => each && h("p", {}, each));
  const counted = groups.map(({ name, label }) =>
    h("li", {}, written(h("bdi"), translate(name)), ": ", written(h("b"), translate(label))),
  );
  const answers = alike(exposures).map((same) =>
    h(
      "div",
      { class: "odds" },
      h("p", {}, explain(at(same, 0))),
      isSeveral &&
        h(
          "ul",
          {},
          same.map((each) => h("li", {}, written(h("bdi"), nameOf(each)))),
        ),
    ),
  );
  const card = h(
    "section",
    { class: "card privacy" },
    h("h2", {}, icon("die"), say(light ? lightTitle : "privacy_title")),
    paragraphs(
      say("privacy_lead"),
      isEven
        ? say("privacy_example_single")
        : say("privacy_example", { question: written(h("q"), nameOf(worst)) }),
    ),
    h("ul", { class: "bars" }, bar("privacy_true", right), bar("privacy_other", wrong)),
    paragraphs(
      waves && say("privacy_waves", { each: waves.each, count: waves.count, epsilon }),
      isSeveral && say("privacy_together", { each: shownEpsilon(epsilonOf(worst.ratio)), epsilon }),
      ask < items.length && say("privacy_sample", { ask, items: items.length }),
      exposures.some(({ sent }) => sent === "summed") && say("privacy_scores"),
      say("privacy_seen"),
      spent > 0 && say("privacy_total", { epsilon: shownEpsilon(spent + exact) }),
    ),
    groups.length > 0 && [paragraphs(say("privacy_groups")), h("ul", { class: "groups" }, counted)],
    h(
      "details",
      {},
      h("summary", {}, say("privacy_more")),
      paragraphs(
        say(questionnaire.prompts.some(({ fact }) => fact) ? "voucher_proof" : "privacy_proof"),
        exceeds(ratio, UNLIMITED_ABOVE)
          ? say("privacy_unlimited", { epsilon })
          : say("privacy_limit", { ratio: shownRatio(ratio), epsilon }),
      ),
      answers,
    ),
  );
  const warning =
    exceeds(ratio, CONSENT_ABOVE) && say(light ? "consent_text" : "consent_many", { epsilon });
  return { card, warning };
}

function exposuresOf(questionnaire: Questionnaire): Exposure[] {
  const sources = new Set(
    questionnaire.items.flatMap((item) => item.variables.map(({ question }) => question.dependsOn)),
  );
  return questionnaire.prompts.map((prompt) => {
    const own = [...sources].filter((names) => names.includes(prompt.name));
    // A score of one answer is that answer.
    const isSummed = own.every((names) => names.length > 1);
    const sent = !own.length ? "never" : isSummed ? "summed" : "itself";
    return { prompt, ratio: questionnaire.ratioOf(prompt), sent };
  });
}

/** Answers of which the same would be said, so that it is said once. */
function alike(exposures: readonly Exposure[]): Exposure[][] {
  const sets = new Map<string, Exposure[]>();
  for (const each of exposures) {
    const key = `${each.sent} ${shownEpsilon(epsilonOf(each.ratio))} ${oddsOf(each.ratio).right}`;
    sets.set(key, [...(sets.get(key) ?? []), each]);
  }
  return [...sets.values()];
}

function explain({ ratio, sent }: Exposure): Content {
  if (sent === "never") return h("b", {}, say("privacy_unsent"));
  const { right, wrong } = oddsOf(ratio);
  return [
    h("b", {}, say("privacy_epsilon", { epsilon: shownEpsilon(epsilonOf(ratio)) })),
    " ",
    sent === "summed" && [h("b", {}, say("privacy_scored")), " "],
    say("privacy_odds", { p: percentage(right), q: percentage(wrong) }),
  ];
}

function bar(label: Word, share: number): HTMLElement {
  const filled = h("span");
  filled.style.width = `${100 * share}%`;
  const often = say("privacy_chance", { chance: written(h("b"), percentage(share)) });
  return h("li", {}, h("span", {}, say(label), " "), often, h("span", { class: "bar" }, filled));
}
