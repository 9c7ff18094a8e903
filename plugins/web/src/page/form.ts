import type { Visit } from "../client/visit.ts";
import { exceeds } from "../mechanisms/epsilon.ts";
import type { Answers } from "../questionnaires/question.ts";
import { h } from "./dom.ts";
import { consentField } from "./fields/consent.ts";
import { questionField } from "./fields/questions.ts";
import { privacyCard } from "./privacy.ts";
import { address, show } from "./screen.ts";
import { say, word } from "./words.ts";

const CONSENT_ABOVE = 5;

/** Show every question, whichever will be sent, and resolve once all have answers. */
export function askQuestions(visit: Visit, spent: number): Promise<Answers> {
  const { format, title, intro, prompts, ratio } = visit.questionnaire;
  const asked = prompts.map((question) =>
    questionField(
      question,
      format === 1 ? word("question_single") : question.text || question.name,
    ),
  );
  const consent = exceeds(ratio, CONSENT_ABOVE) ? [consentField(visit.epsilon)] : [];
  const fields = [...consent, ...asked];
  const form = h(
    "form",
    // Without autocomplete, a browser keeps no copy of the answers for reloads or suggestions.
    { novalidate: true, autocomplete: "off" },
    fields.map((field) => field.element),
    h("button", { type: "submit", class: "primary" }, word("submit")),
    h("p", { class: "hint last" }, word("submit_note")),
  );
  show(
    "form",
    h(
      "header",
      {},
      h("h1", { dir: "auto" }, title || word("title")),
      h("p", { class: "hint" }, say("recipient", { collector: address(visit.url) })),
      intro !== "" &&
        intro.split(/\n{2,}/).map((paragraph) => h("p", { class: "intro" }, paragraph)),
    ),
    privacyCard(visit, spent),
    form,
  );

  // An answer is final, so a phone's "Go" key must not send a form that is half read.
  form.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && event.target instanceof HTMLInputElement) event.preventDefault();
  });
  return new Promise((resolve) => {
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      const given = fields.map((field) => field.read());
      const wrong = fields.find((_, index) => !given[index]);
      if (wrong) {
        wrong.element.scrollIntoView();
        wrong.focus();
      } else {
        const answers = given.slice(consent.length).map((read) => read?.answer);
        resolve(Object.fromEntries(prompts.map(({ name }, index) => [name, answers[index]])));
      }
    });
  });
}
