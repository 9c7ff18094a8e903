/** The keys of survey files that several tests serve. */

export const COLOURS = { categories: ["red", "green", "blue"], epsilon: 1 };

export const STAFF = {
  title: "Staff health survey",
  intro: "Run by the works council.\n\nWrite to its office with any question.",
  epsilon: 4,
  ask: "all",
  questions: [
    {
      name: "health",
      text: "How is your health?",
      choices: ["good", "fair", "poor"],
      optional: true,
    },
    { name: "visits", text: "How often did you see a doctor last year?", range: [0, 20] },
    { name: "age", text: "How old are you?", bins: [-Infinity, 30, 50, Infinity] },
    {
      name: "used",
      text: "Which have you used?",
      choices: ["counselling", "leave"],
      multiple: true,
    },
    { name: "health_by_age", cross: ["health", "age"] },
  ],
};

export const STAFF_ANSWERS = { health: "fair", visits: 0, age: 55, used: ["leave"] };

const WEEK = 604_800;
export const WEEKLY = { starts: "2030-01-07T00:00:00Z", every: "7d", count: 6, each: 3 };

/** The Unix time at which a wave of `WEEKLY` opens, counting from 0. */
export function week(wave: number): number {
  return Date.parse(WEEKLY.starts) / 1000 + wave * WEEK;
}

/** A frozen questionnaire with an item for each mechanism under each protocol. */
export function everyMethod(group: string): object {
  const tables = {
    krr: { high: 5, low: 2 },
    oue: { width: 5, hot: 2, cold: 1 },
    olh: { high: 5, low: 2, buckets: 3 },
  };
  const items = ["compact", "coin"].flatMap((protocol) =>
    Object.entries(tables).map(([mechanism, table]) => ({ mechanism, protocol, table })),
  );
  const questions = items.map((_, index) => ({
    name: `q${index}`,
    kind: "choices",
    text: "",
    optional: false,
    choices: 5,
  }));
  return {
    format: 2,
    id: "methods",
    title: "",
    intro: "",
    epsilon: 6,
    ask: 6,
    group,
    questions,
    items,
  };
}

/** A frozen questionnaire of format 2, whose `choices` questions need only a name and choices. */
export function frozen(settings: object, questions: object[], items: object[]): object {
  const isCross = (question: object) => "cross" in question;
  return {
    ...{ format: 2, id: "frozen", title: "", intro: "", group: "ristretto255", ...settings },
    questions: questions.map((question) => ({
      text: "",
      ...(isCross(question) ? { kind: "cross" } : { kind: "choices", optional: false }),
      ...question,
    })),
    items: items.map((table) => ({
      mechanism: "buckets" in table ? "olh" : "width" in table ? "oue" : "krr",
      protocol: "compact",
      table,
    })),
  };
}

/** In place of answers, where none may be asked for. */
export function unasked(): never {
  throw new Error("the questions were asked");
}
