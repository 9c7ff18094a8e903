/** What is sent, in plain words, with odds worked out from the tables themselves. */

import type { Visit } from "../client/visit.ts";
import { at } from "../lists.ts";
import { descending, epsilonOf } from "../mechanisms/epsilon.ts";
import type { Table } from "../mechanisms/table.ts";
import type { Question } from "../questionnaires/kinds.ts";
import type { Questionnaire } from "../questionnaires/questionnaire.ts";
import { type Content, h } from "./dom.ts";
import { icon } from "./icons.ts";
import { numeral, percentage, say, type Word, word } from "./words.ts";

/** The ε of one item at which a yes or a no is sent unchanged 19 times in 20. */
const LIGHT_ABOVE = Math.log(19);

interface Odds {
  readonly question: Question;
  readonly table: Table;
}

export function privacyCard({ questionnaire, epsilon }: Visit, spent: number): HTMLElement {
  const { ask, items, format } = questionnaire;
  const odds = oddsOf(questionnaire);
  const { question, table } = exampleOf(odds);
  const isLight = Math.max(...odds.map(epsilonIn)) > LIGHT_ABOVE;
  const example = odds.length > 1 ? "privacy_example" : "privacy_example_single";
  const limit = { ratio: numeral(roundedUp(Math.exp(epsilon))), epsilon: numeral(epsilon, 3) };
  return h(
    "section",
    { class: "card privacy" },
    h("h2", {}, icon("die"), word(isLight ? "privacy_title_light" : "privacy_title")),
    h("p", {}, word("privacy_lead")),
    h("p", {}, say(example, { question: nameOf(question) })),
    h("ul", { class: "bars" }, bar("privacy_true", table.p), bar("privacy_other", table.q)),
    h("p", {}, word("privacy_seen")),
    spent > 0 && h("p", {}, say("privacy_total", { epsilon: numeral(spent + epsilon, 3) })),
    h(
      "details",
      {},
      h("summary", {}, word("privacy_more")),
      h("p", {}, word("privacy_proof")),
      ask < items.length && h("p", {}, say("privacy_sample", { ask, items: items.length })),
      h("p", {}, say("privacy_limit", limit)),
      odds.map((each) =>
        h("p", { class: "odds" }, format === 2 && h("b", {}, nameOf(each.question)), explain(each)),
      ),
    ),
  );
}

/** For each question, the item that gives away the most. */
function oddsOf({ questions, items }: Questionnaire): Odds[] {
  const tables = items.map((item) => item.table);
  return questions.map((question) => ({
    question,
    table: at(
      tables.splice(0, question.sizes.length).sort((a, b) => descending(a.ratio, b.ratio)),
      0,
    ),
  }));
}

/** Of the questions that give away about the most, the easiest to picture. */
function exampleOf(odds: readonly Odds[]): Odds {
  const most = Math.max(...odds.map(epsilonIn));
  const candidates = odds.filter((each) => epsilonIn(each) >= 0.9 * most);
  const isPlain = ({ question }: Odds) => question.kind === "choices" || question.kind === "bins";
  return candidates.find(isPlain) ?? at(candidates, 0);
}

function epsilonIn({ table }: Odds): number {
  return epsilonOf(table.ratio);
}

function explain({ question, table }: Odds): Content {
  const sentences = [
    question.kind === "multiple" && word("privacy_each"),
    question.kind === "range" && say("privacy_rounded", { levels: question.levels }),
    say("privacy_odds", { p: percentage(table.p), q: percentage(table.q) }),
    table.mechanism !== "krr" && word("privacy_several"),
  ];
  return sentences.map((sentence) => sentence && [sentence, " "]);
}

/** A cross is named by what it joins, since its own text could say anything. */
function nameOf(question: Question): Content {
  if (question.kind !== "cross") return h("q", { dir: "auto" }, question.text || question.name);
  const [first, second] = (question.axes as readonly Question[]).map(nameOf);
  return say("privacy_pair", { first, second });
}

function bar(label: Word, chance: number): HTMLElement {
  const filled = h("span");
  filled.style.width = `${100 * chance}%`;
  const often = h("span", {}, say("privacy_chance", { chance: h("b", {}, percentage(chance)) }));
  return h("li", {}, h("span", {}, word(label), " "), often, h("span", { class: "bar" }, filled));
}

/** To a tenth, or a whole number from 100. */
function roundedUp(ratio: number): number {
  const parts = ratio < 100 ? 10 : 1;
  return Math.ceil(ratio * parts - 1e-9) / parts;
}
