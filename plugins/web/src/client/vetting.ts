/** What is checked before a question is shown, or the invitation. */

import { equalBytes, fromHex } from "../bytes.ts";
import { VldpError } from "../errors.ts";
import { insist, integer, object, parseJson, Unacceptable } from "../json.ts";
import { epsilonOf, exceeds } from "../mechanisms/epsilon.ts";
import { type Questionnaire, readQuestionnaire } from "../questionnaires/questionnaire.ts";
import { waveAt } from "../questionnaires/waves.ts";
import type { Invitation } from "./invitation.ts";

export interface Served {
  readonly questionnaire: Questionnaire;
  /** The key that signed the invitation, in hex. */
  readonly key: string;
  /** The wave that is open, by the collector's word. No bound rests on that. */
  readonly wave: number;
}

export interface Limits {
  readonly maxEpsilon: number;
  readonly maxBytes: number;
}

/** Read what a collector serves, which must be what the invitation names. */
export function vet(document: Uint8Array, invitation: Invitation, limits: Limits): Served {
  const { maxEpsilon, maxBytes } = limits;
  const served = read(document);
  const { questionnaire, key } = served;
  if (!equalBytes(questionnaire.digest, invitation.digest)) {
    throw new VldpError("survey", "the invitation is for another survey than this URL serves");
  }
  if (!invitation.isSignedBy(fromHex(key))) {
    throw new VldpError("link", "this collector did not sign the invitation; copy it again, whole");
  }
  const { format, groups } = questionnaire;
  const { segment } = invitation;
  const fits = groups.every(({ labels }, index) => (segment[index] ?? Infinity) < labels.count);
  if (invitation.format !== (format < 3 ? 1 : 2) || segment.length !== groups.length || !fits) {
    throw new VldpError("link", "the invitation does not fit the survey's format and groups");
  }
  if (!invitation.holder.length && questionnaire.prompts.some(({ fact }) => fact)) {
    throw new VldpError("link", "the survey takes vouchers, but the invitation names no person");
  }
  if (exceeds(questionnaire.ratio, maxEpsilon)) {
    const epsilon = epsilonOf(questionnaire.ratio).toPrecision(4);
    throw new VldpError("epsilon", `the true ε is ${epsilon}, above the limit of ${maxEpsilon}`);
  }
  if (questionnaire.mostBytes > maxBytes) {
    const size = `an answer takes up to ${questionnaire.mostBytes} bytes`;
    throw new VldpError("size", `${size}, above the limit of ${maxBytes} (maxBytes)`);
  }
  return served;
}

function read(document: Uint8Array): Served {
  try {
    const { survey, invitation_key: key, now } = object(parseJson(document), "it");
    insist(typeof key === "string" && /^[0-9a-f]{64}$/i.test(key), "it has no invitation key");
    const questionnaire = readQuestionnaire(survey);
    const { waves } = questionnaire;
    const wave = waves ? waveAt(waves, integer(now, "the time", 0, 2 ** 40)) : 0;
    return { questionnaire, key: key.toLowerCase(), wave };
  } catch (error) {
    if (!(error instanceof Unacceptable)) throw error;
    throw new VldpError("survey", `the collector's survey is unacceptable: ${error.message}`);
  }
}
