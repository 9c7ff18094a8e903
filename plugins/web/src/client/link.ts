import { VldpError } from "../errors.ts";
import { hostOf } from "../ledger/hosts.ts";
import { BLANK } from "../tokens.ts";
import { findInvitation, type Invitation, unescaped } from "./invitation.ts";

const MAX_URL_LENGTH = 8192;

export interface Link {
  /** The collector's URL, with no slash at its end. */
  readonly url: string;
  readonly invitation: Invitation;
}

/**
 * Reads `URL/#TOKEN` and `PAGE#TOKEN&collector=URL`, however a mail program has mangled them.
 * Errors leave the link out: it is secret.
 */
export function parseLink(link: string, allowHttp = false): Link {
  const [page, fragment = ""] = cut(link, link.includes("#") ? /#/ : /%23/);
  const [token, named] = cut(unescaped(fragment), /&(?:amp;)?collector=/);
  const invitation = findInvitation(token);
  // The page's own query is ignored, since mailers add one to the links that they send.
  const collector = parseUrl(
    named === undefined
      ? trimmed(cut(page, /\?/)[0], `(<"'`, "/")
      : trimmed(cut(named, /[&?#]/)[0], "", `)>"'.,;:!/`),
  );
  if (!/^https?:$/.test(collector.protocol) || collector.username || collector.password) {
    throw new VldpError("link", "the collector's URL must be like https://survey.example.org");
  }
  const url = collector.origin + collector.pathname.replace(/\/+$/, "");
  if (collector.protocol === "http:" && hostOf(url) !== "localhost" && !allowHttp) {
    throw new VldpError("insecure", "plain HTTP would let others take the invitation; use https");
  }
  return { url, invitation };
}

function parseUrl(text: string): URL {
  try {
    return new URL(text);
  } catch {
    throw new VldpError("link", "the link is not a URL; copy it again, whole");
  }
}

/** What comes before the first `mark`, and what comes after it if there is one. */
function cut(text: string, mark: RegExp): [before: string, after?: string] {
  const found = mark.exec(text);
  return found ? [text.slice(0, found.index), text.slice(found.index + found[0].length)] : [text];
}

/** Without blanks at either end, nor any of `opening` at the start or of `closing` at the end. */
function trimmed(text: string, opening: string, closing: string): string {
  const inner = new RegExp(`[^${BLANK}${opening}].*[^${BLANK}${closing}]`, "s");
  return (text.length <= MAX_URL_LENGTH && inner.exec(text)?.[0]) || "";
}
