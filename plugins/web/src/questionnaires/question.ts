import { type Field, fields } from "../bytes.ts";
import { VldpError } from "../errors.ts";
import { flag, insist, type Keyed, number } from "../json.ts";
import { prose } from "../matching/spelling.ts";

const MAX_MAGNITUDE = 1e15;

/** A label, a number, the ticked labels of a `multiple`, or null for no answer. */
export type Answer = string | number | readonly (string | number)[] | null | undefined;

/** By the name of the question. */
export type Answers = Readonly<Record<string, Answer>>;

/** What every kind of question has. */
export interface Compiled<Kind extends string> {
  readonly kind: Kind;
  readonly name: string;
  readonly text: string;
  /** The number of categories in each of its items. */
  readonly sizes: readonly number[];
  /** Its part of the questionnaire's digest. */
  readonly hashed: Uint8Array;
  /** A category for each of its items. */
  encode(answers: Answers): number[];
}

/** A question that the respondent answers, as against one derived from others. */
export interface Prompt<Kind extends string> extends Compiled<Kind> {
  readonly optional: boolean;
}

export const PROMPT_KEYS = ["name", "kind", "text", "optional"] as const;

export function readWording(data: Keyed<"name" | "text">): { name: string; text: string } {
  const name = prose(data.name, "a question's name", 100);
  insist(name !== "" && !name.includes("="), "a question's name is empty, or has an =");
  return { name, text: prose(data.text, "a question's text", 1000) };
}

/** Add the wording, and "no answer" where that is allowed, to what is particular to a kind. */
export function prompt<Kind extends string>(
  kind: Kind,
  data: Keyed<"name" | "text" | "optional">,
  own: { sizes: number[]; hashed: Field[]; encode(answer: NonNullable<Answer>): number[] },
): Prompt<Kind> {
  const { name, text } = readWording(data);
  const optional = flag(data.optional, "optional");
  return {
    kind,
    name,
    text,
    optional,
    sizes: own.sizes.map((size) => size + Number(optional)),
    hashed: fields([kind, name, text, Uint8Array.of(Number(optional)), ...own.hashed]),
    encode(answers) {
      const answer = Object.hasOwn(answers, name) ? answers[name] : undefined;
      try {
        if (answer !== null && answer !== undefined) return own.encode(answer);
        if (optional) return [...own.sizes];
        throw new VldpError("input", "there is none");
      } catch (error) {
        if (!(error instanceof VldpError)) throw error;
        throw new VldpError("input", `cannot take the answer to '${name}': ${error.message}`);
      }
    },
  };
}

/** An end of a range, or an edge of a bin. Adding 0 turns −0 into 0. */
export function readBound(data: unknown): number {
  return number(data, "a bound", -MAX_MAGNITUDE, MAX_MAGNITUDE) + 0;
}

export function numeric(answer: Answer): number {
  if (typeof answer === "number" && Number.isFinite(answer)) return answer;
  throw new VldpError("input", "it is not a finite number");
}
