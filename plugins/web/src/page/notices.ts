/** The screens around the form, when all goes well. */

import type { Visit } from "../client/visit.ts";
import { fill, h } from "./dom.ts";
import { address, button, HEADING, show, showNotice } from "./screen.ts";
import { moment, say, written } from "./words.ts";

export function showOpening(): void {
  const status = h("p", { role: "status" });
  show("opening", h("div", { class: "waiting" }, h("h1", {}, say("opening")), status));
}

/** Resolves to whether the person says that they are someone else. */
export function askWhoIsHere(others: "undisclosed" | "disclosed"): Promise<boolean> {
  const key = others === "disclosed" ? "second" : "second_begun";
  return new Promise((resolve) => {
    showNotice(
      "second",
      "person",
      say(`${key}_title`),
      h("p", {}, say(`${key}_text`)),
      others === "undisclosed" && button(say("second_same"), () => resolve(false), "secondary"),
      button(say("second_other"), () => resolve(true), "secondary"),
    );
  });
}

/** Returns the function that moves the bar. */
export function showSending(): (share: number) => void {
  const bar = h("progress", { value: "0", "aria-labelledby": HEADING });
  const status = h("p", { class: "hint", role: "status" });
  showNotice("sending", "die", say("sending_title"), bar, h("p", {}, say("sending_text")), status);
  return (share) => {
    bar.value = share;
    fill(status, []);
  };
}

/** On whichever screen is waiting for the collector. */
export function showRetrying(): void {
  const status = document.querySelector("main [role=status]");
  if (status && !status.textContent) fill(status, say("sending_retry"));
}

export function showAccepted(
  state: "done" | "answered",
  { url, questionnaire }: Visit,
  next: Date | null,
  overruled = false,
): void {
  showNotice(
    state,
    "tick",
    say(`${state}_title`),
    h("p", {}, say(`${questionnaire.waves ? "done" : state}_text`, { collector: address(url) })),
    overruled && h("p", {}, say("done_earlier")),
    questionnaire.waves && whatFollows(next),
  );
}

/** When no wave is due. */
export function showWaiting(next: Date | null): void {
  const state = next ? "waiting" : "finished";
  showNotice(state, next ? "clock" : "tick", say(`${state}_title`), whatFollows(next));
}

function whatFollows(next: Date | null): HTMLElement {
  if (!next) return h("p", {}, say("wave_none"));
  return h("p", {}, say("wave_next", { date: written(h("b"), moment(next)) }));
}
