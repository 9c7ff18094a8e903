import { join } from "../bytes.ts";
import { type Reason, VldpError } from "../errors.ts";
import type { Link } from "./link.ts";
import { type Reply, textIn } from "./replies.ts";
import { type Patience, send } from "./transport.ts";

const MAX_SURVEY_BYTES = 2 ** 26;
const MAX_STATE_BYTES = 4096;
const BARRIERS = ["begun", "used", "expired", "revoked", "closed"] as const;

/** What keeps an invitation from starting an answer. */
export type Barrier = (typeof BARRIERS)[number];

/** The collector's own refusal of a message, as against a proxy's page or a redirect. */
export class Refusal extends VldpError {
  /** Whether sending the earlier steps again might help, as it does after a restore. */
  readonly invitesReplay: boolean;
  readonly isFinal: boolean;

  constructor(reply: Reply) {
    const code = textIn(reply, "code");
    // A collector that gives no codes has one meaning for each of these statuses.
    const implied: Record<number, Reason> = { 403: "expired", 409: "used" };
    const stated = code === "too_early" || code === "too_late" ? "wave" : barrierOf(code);
    const reason = code ? stated : implied[reply.status];
    super(reason ?? "refused", `the collector refused the request (${complaint(reply)})`);
    this.invitesReplay = reply.status === 409 && (!code || code === "not_on_record");
    this.isFinal = code !== "not_on_record";
  }
}

/** The respondent's routes of docs/reference/http.md. */
export class Collector {
  readonly #link: Link;
  readonly #patience: Patience;

  constructor(link: Link, patience: Patience) {
    this.#link = link;
    this.#patience = patience;
  }

  /** Fetched without saying who asks. */
  async survey(): Promise<Uint8Array> {
    const request = { route: "/v1/survey", limit: MAX_SURVEY_BYTES };
    const reply = await send(this.#link.url, request, this.#patience);
    if (reply.status === 200) return reply.body;
    throw new VldpError("survey", `${this.#link.url} serves no survey (${complaint(reply)})`);
  }

  /** Spends nothing. A collector that does not say is taken to have no barrier. */
  async barrier(): Promise<Barrier | "waiting" | undefined> {
    try {
      const reply = await this.#asInvited("/v1/invitation", MAX_STATE_BYTES);
      if (reply.status === 401 && textIn(reply, "error") !== undefined) throw new Refusal(reply);
      const state = reply.status === 200 ? textIn(reply, "state") : undefined;
      return state === "waiting" ? state : barrierOf(state);
    } catch (error) {
      if (error instanceof VldpError && error.reason === "protocol") return undefined;
      throw error;
    }
  }

  /** Send all the client's frames so far. `item` is null for a survey of format 1. */
  async message(item: number | null, frames: Uint8Array[], limit: number): Promise<Uint8Array> {
    const route = `/v1${item === null ? "" : `/items/${item}`}/messages/${frames.length - 1}`;
    const reply = await this.#asInvited(route, limit, join(frames));
    if (reply.status === 200) return reply.body;
    if ([400, 401, 403, 409].includes(reply.status) && textIn(reply, "error") !== undefined) {
      throw new Refusal(reply);
    }
    throw new VldpError("protocol", `the reply is not a collector's (${complaint(reply)})`);
  }

  #asInvited(route: string, limit: number, body?: Uint8Array<ArrayBuffer>): Promise<Reply> {
    const { url, invitation } = this.#link;
    return send(url, { route, token: invitation.token, body, limit }, this.#patience);
  }
}

function barrierOf(name: string | undefined): Barrier | undefined {
  return BARRIERS.find((barrier) => barrier === name);
}

function complaint(reply: Reply): string {
  if (reply.status === 0 || (reply.status >= 300 && reply.status < 400)) return "a redirect";
  const said = textIn(reply, "error")?.slice(0, 200).replace(/\p{C}/gu, "\ufffd");
  return `status ${reply.status}${said ? `, ${said}` : ""}`;
}
