import { readFileSync } from "node:fs";

/** A JSON file under the repository's tests/. */
export function vectors<T>(
  path: string,
  parse = (bytes: Buffer): unknown => JSON.parse(`${bytes}`),
): T {
  return parse(readFileSync(new URL(`../../../../tests/${path}`, import.meta.url))) as T;
}

export interface Exchanges {
  good: {
    name: string;
    survey: { protocol: string };
    digest: string;
    participant: string;
    value: number;
    messages: string[];
    x?: string;
    c?: string;
  }[];
  bad: {
    from: string;
    reason: string;
    message: number;
    offset: number;
    bytes: string;
    tag: string;
  }[];
}

/** A survey of format 1, with `changes`. */
export function surveyData(changes: Record<string, unknown> = {}): Record<string, unknown> {
  return {
    format: 1,
    id: "test",
    categories: ["red", "green", "blue"],
    epsilon: 1,
    mechanism: "krr",
    protocol: "compact",
    group: "ristretto255",
    table: { high: 8, low: 3 },
    ...changes,
  };
}
