import type { Status, Visit } from "../client/visit.ts";
import { at } from "../lists.ts";
import type { Answers, Prompt } from "../questionnaires/question.ts";
import { fill, h, newId } from "./dom.ts";
import { consentField } from "./fields/consent.ts";
import type { Field } from "./fields/field.ts";
import { numberField } from "./fields/number.ts";
import { labelsField } from "./fields/options.ts";
import { textField } from "./fields/text.ts";
import { voucherFields } from "./fields/voucher.ts";
import { current } from "./language.ts";
import { live } from "./live.ts";
import { privacyOf } from "./privacy.ts";
import { address, show } from "./screen.ts";
import { headed, say, type Text, type Translate, word, written } from "./words.ts";

/** A form with more prompts is long. */
const LONG_ABOVE = 5;

/** Show every question, whichever will be sent, and resolve once all have answers. */
export function askQuestions(visit: Visit, { spent, facts }: Status): Promise<Answers> {
  const { questionnaire } = visit;
  const { format, title, intro, prompts, languages, waves } = questionnaire;
  const translate: Translate = (text) => () =>
    languages.length ? questionnaire.translate(text, current.tag) : text;
  const isLong = prompts.length > LONG_ABOVE;
  // A script may leave vouchers out: see build.mjs.
  const voucherField = voucherFields?.(visit, facts);
  const asked = prompts.map((prompt, index) => {
    const text = format === 1 ? word("question_single") : translate(prompt.text || prompt.name);
    const place = isLong ? index + 1 : undefined;
    const framing = { text, place, optional: prompt.optional, isRow: !!prompt.grid };
    const { form } = prompt;
    if (form.type === "number") return numberField(framing, form, prompt);
    if (form.type === "text") return textField(framing, form);
    if (form.type === "voucher") return voucherField(framing, form);
    return labelsField(framing, form, translate);
  });
  const { card, warning } = privacyOf(visit, spent, translate);
  const consent = warning ? [consentField(warning)] : [];
  const fields = [...consent, ...asked];
  // Without autocomplete, a browser keeps no copy of the answers for reloads or suggestions.
  const form = h("form", { novalidate: true, autocomplete: "off" });
  fill(form, [
    consent.map((field) => field.element),
    isLong && progress(form, asked),
    cards(prompts, asked, translate),
    h("button", { type: "submit", class: "primary" }, say("submit")),
    h("p", { class: "hint last" }, say(waves ? "wave_once" : "submit_note")),
  ]);
  show(
    "form",
    h(
      "header",
      {},
      written(h("h1"), title ? translate(title) : word("title")),
      waves &&
        h("p", {}, h("b", {}, say("wave_number", { wave: visit.wave ?? 1, count: waves.count }))),
      h("p", { class: "hint" }, say("recipient", { collector: address(visit.url) })),
      intro !== "" && introduction(translate(intro)),
    ),
    card,
    form,
  );

  // An answer is final, so a phone's "Go" key must not send a form that is half read.
  form.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && event.target instanceof HTMLInputElement) event.preventDefault();
  });
  // Answers are stored nowhere until the form is sent, so leaving loses them.
  window.onbeforeunload = (event) => {
    if (!(isLong && form.isConnected && asked.some((field) => field.isTouched()))) return;
    event.preventDefault();
    event.returnValue = true;
  };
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

function introduction(text: Text): HTMLElement {
  const paragraph = (own: string) => written(h("p", { class: "intro" }), () => own);
  return live(h("div"), (all) =>
    fill(
      all,
      text()
        .split(/\n{2,}/)
        .map(paragraph),
    ),
  );
}

/** A card for each prompt, but one for all the rows of a grid. */
function cards(prompts: readonly Prompt[], fields: Field[], translate: Translate): HTMLElement[] {
  const made: HTMLElement[] = [];
  prompts.forEach(({ grid }, index) => {
    const { element } = at(fields, index);
    element.className = grid ? "question" : "card question";
    const above = prompts[index - 1]?.grid;
    if (!grid) made.push(element);
    else if (grid.name === above?.name && grid.heading === above.heading)
      made.at(-1)?.append(element);
    else {
      const heading = translate(grid.heading);
      const legend = written(h("legend"), heading);
      made.push(headed(h("fieldset", { class: "card grid" }, legend, element), heading));
    }
  });
  return made;
}

function progress(form: HTMLFormElement, fields: Field[]): HTMLElement {
  const label = h("span", { id: newId() });
  const bar = h("progress", { max: String(fields.length), "aria-labelledby": label.id });
  function update(): void {
    bar.value = fields.filter((field) => field.isTouched()).length;
    fill(label, say("progress", { done: bar.value, count: fields.length }));
  }
  // Ticking one box may clear others, which happens on `change`.
  for (const event of ["input", "change"]) form.addEventListener(event, update);
  update();
  return h("div", { class: "progress" }, bar, label);
}
