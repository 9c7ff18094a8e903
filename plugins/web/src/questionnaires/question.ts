/** What all kinds of question have in common. Each kind is a file in kinds/. */

import type { Field } from "../bytes.ts";
import { VldpError } from "../errors.ts";
import { flag, insist, type Keyed } from "../json.ts";
import type { Categories } from "../matching/categories.ts";
import { prose } from "../matching/spelling.ts";
import type { Parameters } from "../protocols/exchange.ts";

/** A label or text, a number, a list of ticked labels, or null for no answer. */
export type Answer = string | number | readonly (string | number)[] | null | undefined;

/** By the name of the question. */
export type Answers = Readonly<Record<string, Answer>>;

/** What an answer looks like, which is all that a page needs to ask for one. */
export type Form = LabelsForm | NumberForm | TextForm | VoucherForm;

export interface LabelsForm {
  readonly type: "one" | "several";
  readonly choices: Categories;
  /** The position of the choice that excludes the others. */
  readonly none?: number;
}

export interface NumberForm extends Bounds {
  readonly type: "number";
  readonly step?: number;
  /** With edges, the number must be below `high`, and only its interval counts… */
  readonly edges?: readonly number[];
  /** …unless a score adds it up. */
  isSummed?: boolean;
}

export interface TextForm {
  readonly type: "text";
  /** How many bytes of UTF-8 are kept. */
  readonly bytes: number;
  readonly keepCase: boolean;
  /** All of `text` that counts, as it is counted. */
  normalise(text: string): string;
}

export interface VoucherForm {
  readonly type: "voucher";
  /** `issuer` is a public key. It and the `digest` are in hex. */
  readonly fact: { readonly name: string; readonly issuer: string; readonly digest: string };
  /** Of the bins, if the fact is a number. */
  readonly edges?: readonly number[];
  /** @internal The voucher in `text` that is for this fact and `holder`. */
  open(text: string, holder: Uint8Array): Opened;
}

/** A voucher that has passed its checks. */
export interface Opened {
  readonly token: string;
  readonly value: string | number;
  /** The position of the value's bin, or of its label. */
  readonly level: number;
}

export interface Bounds {
  readonly low: number;
  readonly high: number;
}

/** What one answer comes to: a level for each of its variables, and the number that scores add. */
export interface Reading {
  readonly levels: number[];
  readonly number?: number;
}

/** By the name of the prompt, so that each answer is read once, and rounded once. */
export type Readings = Map<string, Reading>;

/** What every question has. */
export interface Compiled<Name extends string = string> {
  readonly kind: Name;
  readonly name: string;
  readonly text: string;
  /** @internal */
  readonly isReported: boolean;
  /** @internal The names of the prompts whose answers it is worked out from. */
  readonly dependsOn: readonly string[];
  /** The number of levels in each of its variables, with "no answer". */
  readonly sizes: readonly number[];
  /** If it only asks for other questions' variables to be sent together. It then owns none. */
  readonly axes?: readonly Compiled[];
  /** @internal Whether each of its variables must have one item, to itself. */
  readonly isAlone?: boolean;
  /** @internal Its fact's digest, if a voucher answers it. Questions on a fact have one answer. */
  readonly fact?: string;
  /** @internal Its item as it is sent, if that differs from any other's. */
  bind?<Item extends Parameters>(item: Item): Item;
  /** @internal Ample time to read its answer, if that takes longer than matching a label. */
  readonly msToRead?: number;
  /** @internal What format 2's digest holds of each key of its kind, if that format can have it. */
  hashed?(): Record<string, Field[]>;
  /** A level for each of `sizes`. `digest` is the questionnaire's. */
  encode(answers: Answers, readings?: Readings, digest?: Uint8Array): number[];
}

/** A question that the respondent answers, as against one derived from others. */
export interface Prompt<Name extends string = string> extends Compiled<Name> {
  readonly optional: boolean;
  readonly form: Form;
  /** Prompts that follow one another with the same grid are its rows. */
  readonly grid?: { readonly name: string; readonly heading: string };
  /** @internal Of its number. */
  readonly bounds: Bounds;
  /** @internal */
  read(answers: Answers, readings?: Readings): Reading;
}

export interface Kind<Question extends Compiled = Compiled> {
  readonly name: string;
  /** Those that it may have beside `name`, `kind` and `text`. */
  readonly keys: readonly string[];
  /** `find` gives the question of a name. */
  read(data: Keyed<string>, find: (name: unknown) => Compiled): Question;
}

export const MAX_VARIABLES = 1024;
export const PROMPT_KEYS = ["optional", "report", "grid", "heading"];

export function isPrompt<Question extends Compiled>(
  question: Question,
): question is Question & Prompt {
  return "form" in question;
}

export function readName(data: unknown): string {
  const name = prose(data, "a name", 100);
  insist(name !== "" && !name.includes("="), "a name is empty, or has an =");
  return name;
}

export function readText(data: unknown): string {
  return prose(data, "a text", 1000);
}

/** A kind that has other reports than "nothing" reads those itself, and leaves `report` out here. */
export function readCommon<Name extends string>(kind: Name, { name, text, report }: Keyed<string>) {
  insist(report === undefined || report === "nothing", "a question's report is unknown");
  return { kind, name: readName(name), text: readText(text), isReported: !report };
}

/** What is particular to a kind of prompt. `sizes` leave out "no answer". */
interface Particulars {
  readonly form: Form;
  readonly bounds: Bounds;
  readonly sizes: number[];
  hashed?(): Record<string, Field[]>;
  /** Throws a `VldpError` that leaves the answer out. */
  read(answer: NonNullable<Answer>): Required<Reading>;
}

export function prompt<Name extends string>(
  kind: Name,
  data: Keyed<string>,
  own: Particulars,
): Prompt<Name> {
  const common = readCommon(kind, data);
  const { name } = common;
  const optional = flag(data.optional, "optional");
  const isRow = data.grid !== undefined || data.heading !== undefined;
  const grid = isRow ? { name: readName(data.grid), heading: readText(data.heading) } : undefined;
  insist(grid?.heading !== "", "a grid's heading is empty");

  function read(answers: Answers, readings?: Readings): Reading {
    const reading =
      readings?.get(name) ??
      about(name, () => {
        const answer = answerTo(name, answers);
        if (answer !== undefined) return own.read(answer);
        if (optional) return { levels: [...own.sizes] };
        throw new VldpError("input", "there is none");
      });
    readings?.set(name, reading);
    return reading;
  }

  return {
    ...own,
    ...common,
    optional,
    grid,
    dependsOn: [name],
    sizes: own.sizes.map((size) => size + Number(optional)),
    read,
    encode: (answers, readings) => read(answers, readings).levels,
  };
}

export function answerTo(name: string, answers: Answers): NonNullable<Answer> | undefined {
  return Object.hasOwn(answers, name) ? (answers[name] ?? undefined) : undefined;
}

/** Name the question in any complaint that `action` makes of its answer. */
export function about<T>(name: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof VldpError)) throw error;
    throw new VldpError(error.reason, `cannot take the answer to '${name}': ${error.message}`);
  }
}
