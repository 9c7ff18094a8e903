import { times } from "../../lists.ts";
import type { Answer, LabelsForm } from "../../questionnaires/question.ts";
import { fill, h, newId } from "../dom.ts";
import { live } from "../live.ts";
import { headed, say, type Translate, written } from "../words.ts";
import { type Field, type Framing, Notes, option, questionText } from "./field.ts";
import { searchBox } from "./search.ts";

const MOST_UNSEARCHED = 12;

export interface Options {
  readonly count: number;
  readonly multiple?: boolean;
  /** The option that excludes the others. */
  readonly none?: number | undefined;
  /** Whether they are the values of a short scale. */
  readonly numbers?: boolean;
  labelOf(index: number): string;
  answerOf(index: number): string | number;
}

export function labelsField(framing: Framing, form: LabelsForm, translate: Translate): Field {
  const { type, choices, none } = form;
  const answerOf = (index: number) => choices.label(index);
  return optionsField(framing, {
    count: choices.count,
    multiple: type === "several",
    none,
    labelOf: choices.labels.length ? (index) => translate(answerOf(index))() : answerOf,
    answerOf,
  });
}

/** Radio buttons or boxes. A long list shows what a search finds, under whatever is chosen. */
export function optionsField(framing: Framing, options: Options): Field {
  const { text, optional, isRow } = framing;
  const { count, multiple, none, numbers, labelOf, answerOf } = options;
  const attributes = { type: multiple ? "checkbox" : "radio", name: newId() };
  const notes = new Notes([
    optional && !isRow && say("optional"),
    multiple && say(none === undefined ? "multiple_hint" : "multiple_some"),
  ]);
  const isLong = count > MOST_UNSEARCHED;
  const pinned = h("div", { class: "options" });
  const list = h("div", {
    class: numbers ? "buttons numbers" : isLong ? "options long" : "options",
  });
  const abstain = h("input", attributes);
  let shown = new Map<number, HTMLInputElement>();
  const chosen = () => [...shown].filter(([, input]) => input.checked).map(([index]) => index);

  function showOptions(found: number[]): void {
    const kept = chosen();
    const inputOf = (index: number) => shown.get(index) ?? h("input", attributes);
    shown = new Map([...kept, ...found].map((index) => [index, inputOf(index)]));
    const labelled = Array.from(shown, ([index, input]) =>
      option(
        input,
        written(h("bdi"), () => labelOf(index)),
      ),
    );
    fill(pinned, labelled.slice(0, kept.length));
    fill(list, labelled.slice(kept.length));
    list.scrollTop = 0;
  }

  if (!isLong) showOptions(times(count, (index) => index));
  if (isRow && !isLong && !multiple && !numbers) sideBySide(list);
  const element = h(
    "fieldset",
    { role: !multiple && "radiogroup", "aria-describedby": notes.ids },
    h("legend", {}, questionText(framing)),
    notes.elements,
    isLong && [pinned, searchBox(count, labelOf, showOptions)],
    list,
    optional && option(abstain, say("no_answer"), "abstain"),
  );
  element.addEventListener("change", ({ target }) => {
    if (!(target instanceof HTMLInputElement && target.checked)) return;
    const exclusive = [abstain, none !== undefined && shown.get(none)];
    for (const input of [abstain, ...shown.values()]) {
      if (input !== target && (exclusive.includes(input) || exclusive.includes(target)))
        input.checked = false;
    }
  });

  return {
    element: headed(element, text),
    read(): { answer: Answer } | undefined {
      const answers = chosen().map(answerOf);
      // Where "none" can be ticked, no tick at all is a question passed over.
      if (multiple && !abstain.checked && (answers.length || none === undefined))
        return { answer: answers };
      if (answers.length || optional) return { answer: answers[0] };
      return notes.complain(element, say("choice_missing"));
    },
    isTouched: () => abstain.checked || chosen().length > 0,
    focus: () => element.querySelector("input")?.focus({ preventScroll: true }),
  };
}

/** Make a row of buttons of `list`, whenever the screen is wide enough for its labels. */
function sideBySide(list: HTMLElement): void {
  function fit(): void {
    list.className = "buttons";
    if (list.scrollWidth > list.clientWidth) list.className = "options";
  }
  // An observer may not resize what it observes, so that waits for the next frame.
  const fitSoon = () => requestAnimationFrame(fit);
  list.className = "buttons";
  new ResizeObserver(fitSoon).observe(live(list, fitSoon));
}
