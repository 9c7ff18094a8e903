import type { Answer } from "../../questionnaires/question.ts";
import { type Content, fill, h, newId } from "../dom.ts";
import { numeral, type Text, written } from "../words.ts";

/** How a question is put, whatever the form of its answer. */
export interface Framing {
  readonly text: Text;
  readonly optional: boolean;
  /** Its number, in a long form. */
  readonly place: number | undefined;
  readonly isRow: boolean;
}

/** One question's controls. */
export interface Field {
  readonly element: HTMLElement;
  /** Shows what is wrong, and returns `undefined`, if the controls hold no answer that will do. */
  read(): { answer: Answer } | undefined;
  /** Whether anything has been entered. */
  isTouched(): boolean;
  focus(): void;
}

/** The hint and the complaint under a question, which describe its controls to a screen reader. */
export class Notes {
  readonly elements: Content;
  readonly ids: string;
  readonly #complaint = h("p", { id: newId(), class: "complaint" });

  constructor(hints: Content[]) {
    const given = hints.filter(Boolean).map((hint) => [hint, " "]);
    const hint = h("p", { id: newId(), class: "hint", hidden: !given.length }, given);
    this.elements = [hint, this.#complaint];
    this.ids = `${hint.id} ${this.#complaint.id}`;
  }

  /** Mark `control` as wrong, until something is entered in it. */
  complain(control: HTMLElement, complaint: Content): undefined {
    fill(this.#complaint, complaint);
    control.setAttribute("aria-invalid", "true");
    const relent = () => {
      fill(this.#complaint, []);
      control.removeAttribute("aria-invalid");
    };
    control.addEventListener("input", relent, { once: true });
  }
}

/** A box or a radio button, inside its label. */
export function option(input: HTMLInputElement, label: HTMLElement, kind = ""): HTMLElement {
  return h("label", { class: `option ${kind}` }, input, label);
}

export function questionText({ text, place }: Framing): Content {
  const number = place !== undefined && written(h("bdi", { class: "place" }), () => numeral(place));
  return [number && [number, " "], written(h("span"), text)];
}
