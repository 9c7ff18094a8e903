import { type Answers, about, answerTo, type Prompt } from "../questionnaires/question.ts";

/**
 * Check a voucher for every fact, whichever items are asked. Return the answers with each voucher's
 * value in its place, and the tokens by their facts' digests. One question on a fact may hold the
 * voucher for all.
 */
export function redeem(prompts: readonly Prompt[], given: Answers, holder: Uint8Array) {
  const tokens = new Map<string | undefined, string>();
  let answers = given;
  for (const { name, form, fact } of prompts) {
    if (form.type !== "voucher") continue;
    const texts = prompts.flatMap((other) =>
      other.fact === fact ? (answerTo(other.name, given ?? {}) ?? []) : [],
    );
    // `encode` says that it is missing.
    if (!texts.length) continue;
    const { token, value } = about(name, () => form.open(texts.join(), holder));
    tokens.set(fact, token);
    answers = { ...answers, [name]: value };
  }
  return { answers, tokens };
}
