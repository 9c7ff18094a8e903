// This compiles only if a program written against the old types compiles against the new.

import type * as New from "new";
import type * as Old from "old";

type Fits<Given extends Wanted, Wanted> = Given;
type Tail<List> = List extends [unknown, unknown, ...infer Rest] ? Rest : never;

/** The tables and the encoding are the client's own business. */
type Internal = "items" | "sizes" | "hashed" | "encode";

/** What a program can read, at any depth. A class's private members drop out. */
type Readable<T> = T extends Uint8Array | ((...given: never) => unknown)
  ? T
  : T extends readonly (infer Member)[]
    ? readonly Readable<Member>[]
    : T extends object
      ? { readonly [Key in Exclude<keyof T, Internal>]: Readable<T[Key]> }
      : T;
type Kind = Old.Question["kind"];
type Cross = { kind: "cross" };
type OldKinds<Question> = Extract<Question, { kind: Exclude<Kind, "cross"> }>;
type Methods = "status" | "answer" | "send" | "epsilon" | "url";

export type WhatAProgramGives = [
  Fits<Old.Options, New.Options>,
  Fits<Old.Store, New.Store>,
  Fits<Old.Answer, New.Answer>,
  Fits<Old.Answers, New.Answers>,
  Fits<Old.Reason, New.Reason>,
  Fits<keyof Old.Options, keyof New.Options>,
  Fits<Tail<Parameters<typeof Old.respond>>, Tail<Parameters<typeof New.respond>>>,
  Fits<Parameters<typeof Old.Visit.open>, Parameters<typeof New.Visit.open>>,
  Fits<Parameters<typeof Old.fileStore>, Parameters<typeof New.fileStore>>,
  Fits<ConstructorParameters<typeof Old.VldpError>, ConstructorParameters<typeof New.VldpError>>,
];

export type WhatAProgramGets = [
  Fits<New.Status, Old.Status>,
  Fits<Omit<New.Receipt, "questionnaire">, Omit<Old.Receipt, "questionnaire">>,
  Fits<Pick<New.Visit, Methods>, Pick<Old.Visit, Methods>>,
  Fits<keyof Old.Visit, keyof New.Visit>,
  Fits<keyof Old.Receipt, keyof New.Receipt>,
  Fits<keyof Old.Questionnaire, keyof New.Questionnaire>,
  Fits<New.Questionnaire, Readable<Omit<Old.Questionnaire, "format" | "questions">>>,
  Fits<OldKinds<New.Question>, Readable<Old.Question>>,
  Fits<OldKinds<Old.Question>["kind"], OldKinds<Extract<New.Question, Cross>["axes"][0]>["kind"]>,
  Fits<keyof Extract<Old.Question, Cross>, keyof Extract<New.Question, Cross> | Internal>,
  Fits<Kind, New.Question["kind"]>,
  Fits<typeof New.browserStore, Old.Store>,
  Fits<ReturnType<typeof New.fileStore>, Old.Store>,
];
