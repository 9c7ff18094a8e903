import { type Reason, VldpError } from "../errors.ts";
import { AnsweredElsewhere } from "../ledger/ledger.ts";
import { h } from "./dom.ts";
import type { Icon } from "./icons.ts";
import { address, button, showNotice } from "./screen.ts";
import { say } from "./words.ts";

/** `expected` ones need no details, and `passing` ones may go away. */
const FAILURES = {
  used: { icon: "stop", expected: true },
  begun: { icon: "clock", expected: true },
  expired: { icon: "clock", expected: true },
  revoked: { icon: "stop", expected: true },
  closed: { icon: "clock", expected: true },
  wave: { icon: "clock", expected: true, passing: true },
  offline: { icon: "signal", passing: true },
  link: { icon: "alert" },
  insecure: { icon: "alert" },
  framed: { icon: "alert" },
  blocked: { icon: "stop" },
  unsupported: { icon: "alert" },
  size: { icon: "stop" },
  survey: { icon: "alert" },
  storage: { icon: "alert", passing: true },
  changed: { icon: "stop" },
  elsewhere: { icon: "alert" },
  refused: { icon: "alert", passing: true },
  failed: { icon: "alert", passing: true },
} as const;

export type Failure = keyof typeof FAILURES;

const ALIASES: Partial<Record<Reason, Failure>> = { unavailable: "offline", protocol: "refused" };

export function failureOf(error: unknown): Failure {
  if (!(error instanceof VldpError)) return "failed";
  const { reason } = error;
  return reason in FAILURES ? (reason as Failure) : (ALIASES[reason] ?? "failed");
}

interface Circumstances {
  readonly error?: unknown;
  /** Whether the ledger holds answers that are yet to be accepted. */
  readonly saved?: boolean;
  readonly retry?: () => void;
}

export function showFailure(failure: Failure, { error, saved, retry }: Circumstances = {}): void {
  const look: { icon: Icon; expected?: boolean; passing?: boolean } = FAILURES[failure];
  const text = say(failure === "offline" && saved ? "offline_saved_text" : `${failure}_text`, {
    collector: error instanceof AnsweredElsewhere && address(error.url),
  });
  const detail = !look.expected && error instanceof Error && error.message;
  showNotice(
    failure,
    look.icon,
    say(`${failure}_title`),
    h("p", {}, text),
    look.passing && retry && button(say("retry"), retry),
    detail &&
      h(
        "details",
        {},
        h("summary", {}, say("details")),
        h("p", { lang: "en", dir: "ltr" }, detail),
      ),
  );
}
