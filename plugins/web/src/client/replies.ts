import { join } from "../bytes.ts";
import { VldpError } from "../errors.ts";
import { object, parseJson } from "../json.ts";

const ERROR_BYTES = 4096;

export interface Reply {
  readonly status: number;
  readonly body: Uint8Array;
  readonly retryAfterMs: number;
}

/** Reads no more than `limit` bytes of a success, and little of a failure. */
export async function readReply(response: Response, limit: number): Promise<Reply> {
  const { status } = response;
  const most = status === 200 ? limit : ERROR_BYTES;
  const reader = response.body?.getReader();
  const chunks: Uint8Array[] = [];
  let size = 0;
  while (reader && size <= most) {
    const chunk = await reader.read();
    if (chunk.done) break;
    chunks.push(chunk.value);
    size += chunk.value.length;
  }
  if (size > most) {
    await reader?.cancel();
    if (status === 200) {
      throw new VldpError("protocol", `the collector's reply is longer than ${limit} bytes`);
    }
  }
  return { status, body: join(chunks), retryAfterMs: retryAfterMs(response.headers) };
}

/** The text under `key` in a reply that may or may not be JSON. */
export function textIn(reply: Reply, key: string): string | undefined {
  try {
    const value = object(parseJson(reply.body), "the reply")[key];
    return typeof value === "string" ? value : undefined;
  } catch {
    return undefined;
  }
}

function retryAfterMs(headers: Headers): number {
  const asked = headers.get("Retry-After") ?? "";
  if (/^\d+$/.test(asked)) return 1000 * Number(asked);
  const now = Date.parse(headers.get("Date") ?? "") || Date.now();
  return Math.max(0, Date.parse(asked) - now) || 0;
}
