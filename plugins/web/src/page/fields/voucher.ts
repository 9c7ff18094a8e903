/** Taking a voucher, pasted or from a file. Once it is taken, no control holds it. */

import type { Visit } from "../../client/visit.ts";
import { VldpError } from "../../errors.ts";
import { at } from "../../lists.ts";
import { MAX_TEXT_LENGTH } from "../../protocols/link/voucher.ts";
import type { Opened, VoucherForm } from "../../questionnaires/question.ts";
import { type Content, fill, h, newId } from "../dom.ts";
import { shownEpsilon } from "../odds.ts";
import { headed, say } from "../words.ts";
import { PRIVATE } from "./box.ts";
import { type Field, type Framing, Notes, questionText } from "./field.ts";
import { interval } from "./number.ts";

const COMPLAINTS = {
  damaged: "voucher_damaged",
  foreign: "voucher_foreign",
  mismatched: "voucher_mismatched",
} as const;

/** The one voucher that answers every question on a fact. */
interface Shared {
  token?: string;
  readonly views: (() => void)[];
}

/** Makes the fields of one form. `spent` is the ε in the ledger, by the digest of each fact. */
export function voucherFields(visit: Visit, spent: Readonly<Record<string, number>>) {
  const facts = new Map<string, Shared>();
  return (framing: Framing, form: VoucherForm): Field => {
    const { digest } = form.fact;
    const shared = facts.get(digest) ?? { views: [] };
    facts.set(digest, shared);
    const open = (text: string) => visit.openVoucher(form, text);
    const taking = shared.views.length ? undefined : controls(form, shared, open, spent[digest]);

    // A browser's translator would send the value to its maker.
    const held = h("div", { role: "status", translate: "no", tabindex: "-1" });
    shared.views.push(() => fill(held, shared.token && contents(form, open(shared.token))));
    const element = h(
      "fieldset",
      {},
      h("legend", {}, questionText(framing)),
      taking?.before ?? h("p", { class: "hint" }, say("voucher_same")),
      held,
      taking?.after,
    );
    if (taking) shared.views.push(() => (shared.token ? held : taking).focus());
    return {
      element: headed(element, framing.text),
      read: () => (shared.token ? { answer: shared.token } : taking?.complain()),
      isTouched: () => !!shared.token,
      focus: () => taking?.focus(),
    };
  };
}

function contents({ edges }: VoucherForm, { value, level }: Opened): Content {
  const bin = edges && interval(at(edges, level), at(edges, level + 1));
  return h(
    "div",
    { class: "held" },
    h("p", {}, h("b", {}, say("voucher_value", { value }))),
    bin && h("p", {}, say("voucher_bin", { bin })),
  );
}

function controls(
  { fact }: VoucherForm,
  shared: Shared,
  open: (text: string) => Opened,
  spent = 0,
) {
  const notes = new Notes([]);
  const box = h("input", {
    ...PRIVATE,
    type: "text",
    id: newId(),
    dir: "ltr",
    "aria-describedby": notes.ids,
  });
  const file = h("input", { type: "file", id: newId(), "aria-describedby": notes.ids });
  const inputs = h(
    "div",
    { class: "voucher" },
    h("label", { for: box.id }, say("voucher_paste")),
    box,
    notes.elements,
    h("label", { for: file.id }, say("voucher_file")),
    file,
  );
  const another = h(
    "button",
    { type: "button", class: "secondary", hidden: true },
    say("voucher_another"),
  );
  another.addEventListener("click", () => hold(undefined));

  function hold(token: string | undefined): void {
    box.value = "";
    shared.token = token;
    inputs.hidden = !!token;
    another.hidden = !token;
    for (const view of shared.views) view();
    // This clears a complaint, and moves the form's progress.
    box.dispatchEvent(new Event("input", { bubbles: true }));
  }

  /** Returns what is wrong with `text`, if it is not taken. */
  function take(text: string): Content {
    try {
      hold(open(text).token);
      return undefined;
    } catch (error) {
      if (!(error instanceof VldpError && error.reason in COMPLAINTS)) throw error;
      return say(COMPLAINTS[error.reason as keyof typeof COMPLAINTS]);
    }
  }

  const complain = (fault: Content) => (fault ? notes.complain(box, fault) : undefined);
  box.addEventListener("input", (event) => {
    const fault = box.value && take(box.value);
    // One that is being typed is not yet at fault. An earlier complaint clears itself first.
    if ((event as InputEvent).inputType?.startsWith("insertFrom"))
      setTimeout(() => complain(fault));
  });
  file.addEventListener("change", async () => {
    const [chosen] = file.files ?? [];
    if (!chosen) return;

    const text = chosen.size > MAX_TEXT_LENGTH ? "" : await chosen.text().catch(() => "");
    file.value = "";
    // Without its zeros, UTF-16 reads as a token's ASCII.
    complain(take(text.replaceAll("\0", "")));
  });

  const issuer = h("code", {}, fact.issuer);
  return {
    before: [
      h("p", {}, say("voucher_notice", { fact: fact.name })),
      h("p", { class: "hint" }, say("voucher_issuer", { issuer })),
      spent > 0 &&
        h("p", { class: "hint" }, say("voucher_spent", { epsilon: shownEpsilon(spent) })),
      inputs,
    ],
    after: another,
    complain: () => complain(box.value.trim() ? take(box.value) : say("voucher_missing")),
    focus: () => box.focus({ preventScroll: true }),
  };
}
