import { Visit } from "../client/visit.ts";
import { VldpError } from "../errors.ts";
import { browserStore } from "../ledger/browser-store.ts";
import { MAX_TOTAL_EPSILON } from "../questionnaires/questionnaire.ts";
import { failureOf, showFailure } from "./failures.ts";
import { askQuestions } from "./form.ts";
import { offerLanguages } from "./language.ts";
import {
  askWhoIsHere,
  showAccepted,
  showOpening,
  showRetrying,
  showSending,
  showWaiting,
} from "./notices.ts";

const TIMEOUT_SECONDS = 40;

/** Take the link in the address bar as far as it can go. All that lasts is in the ledger. */
export async function run(saved = false): Promise<void> {
  let blocked = false;
  document.onsecuritypolicyviolation = ({ effectiveDirective, blockedURI }) => {
    blocked ||= effectiveDirective === "connect-src" && blockedURI.endsWith("/v1/survey");
  };
  window.ononline = null;
  function onRetry(): void {
    if (blocked) throw new Error("the page's Content-Security-Policy forbids this collector");
    showRetrying();
  }

  try {
    showOpening();
    // The form asks for consent in place of a limit.
    const options = {
      store: browserStore,
      maxEpsilon: MAX_TOTAL_EPSILON,
      timeout: TIMEOUT_SECONDS,
      onRetry,
    };
    const visit = await Visit.open(location.href, options);
    offerLanguages(visit.questionnaire.languages);
    const caughtUp = await visit.catchUp();
    const status = await visit.status();
    const { answer, others, next } = status;
    if (status.waiting) return caughtUp ? showAccepted("done", visit, next) : showWaiting(next);
    if (answer === "accepted") return showAccepted("answered", visit, next);

    let overruled = false;
    if (answer === "wanted") {
      const anotherPerson = others !== "none" && (await askWhoIsHere(others));
      // Once the form is painted. Whatever stops the rehearsal is reported for the real answer.
      requestAnimationFrame(() => setTimeout(() => void visit.rehearse().catch(() => {})));
      overruled = !(await visit.answer(await askQuestions(visit, status), { anotherPerson }));
    }
    saved = true;
    await visit.send(showSending());
    showAccepted("done", visit, next, overruled);
  } catch (error) {
    // Another link was answered while this form was open.
    if (error instanceof VldpError && error.reason === "second") return run();
    const failure = blocked ? "blocked" : failureOf(error);
    const retry = () => void run(saved);
    if (failure === "offline") window.ononline = retry;
    showFailure(failure, { error, saved, retry });
  }
}
