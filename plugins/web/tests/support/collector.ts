import { type ChildProcess, execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { times } from "../../src/lists.ts";
import { Relay } from "./relay.ts";

const [VLDP, LINKS_AT_ONCE] = [["-m", "vldp_core.cli"], 40];

/** The same command, with the time read from the file that comes first. */
const CLOCKED = `
import pathlib, runpy, sys
from vldp_core.collector import clock
file = pathlib.Path(sys.argv.pop(1))
clock.now = lambda: float(file.read_text())
runpy.run_module("vldp_core.cli", run_name="__main__")`;

export async function python(args: string[], input = ""): Promise<string> {
  const running = promisify(execFile)("python", args, { maxBuffer: 2 ** 26 });
  running.child.stdin?.end(input);
  return (await running).stdout;
}

export function toml(settings: object): string {
  const pairs = (table: object) =>
    Object.entries(table).map(([key, v]) => `${JSON.stringify(key)} = ${value(v)}`);
  const value = (data: unknown): string => {
    if (Array.isArray(data)) return `[${data.map(value).join(", ")}]`;
    if (data && typeof data === "object") return `{${pairs(data).join(", ")}}`;
    return typeof data === "number"
      ? String(data).replace("Infinity", "inf")
      : JSON.stringify(data);
  };
  return pairs(settings).join("\n");
}

export interface Results {
  accepted: number;
  respondents: number;
  estimates: { category: string; count: number }[];
  questions: { reports: number }[];
}

/** A real `vldp serve`, behind a relay whose address outlasts it. */
export class Collector {
  readonly scratch = mkdtempSync(join(tmpdir(), "vldp-web-"));
  readonly folder = join(this.scratch, "survey");
  readonly relay: Relay;
  readonly #clock = join(this.scratch, "clock");
  #process: ChildProcess | undefined;
  #links: string[] = [];

  private constructor(relay: Relay) {
    this.relay = relay;
  }

  /** `survey` holds the keys of a survey file, or is the path of one. */
  static async start(
    survey: object | string,
    { prefix = "", words = {} } = {},
  ): Promise<Collector> {
    const collector = new Collector(await Relay.start(prefix));
    try {
      const file = typeof survey === "string" ? survey : join(collector.scratch, "options.toml");
      if (typeof survey !== "string") writeFileSync(file, toml(survey));
      await collector.run("init", ["--survey", file]);
      writeFileSync(join(collector.folder, "words.toml"), toml(words));
      if (typeof survey !== "string" && "waves" in survey) collector.setClock(0);
      await collector.serve();
      return collector;
    } catch (error) {
      await collector.stop();
      throw error;
    }
  }

  run(command: string, args: string[] = [], input = ""): Promise<string> {
    return python([...VLDP, command, this.folder, ...args], input);
  }

  /** In Unix seconds. Only a collector with waves has a clock to set. */
  setClock(now: number): void {
    writeFileSync(`${this.#clock}.new`, String(now));
    renameSync(`${this.#clock}.new`, this.#clock);
  }

  /** A link that nobody has had yet. */
  async link(...args: string[]): Promise<string> {
    const invite = (more: string[]) => this.run("invite", ["--url", this.relay.url, ...more]);
    if (args.length) return (await invite(args)).trim();
    if (!this.#links.length) {
      this.#links = (await invite(["--count", `${LINKS_AT_ONCE}`])).trim().split("\n");
    }
    return this.#links.pop() ?? "";
  }

  /** Links for `count` people, who all have these labels for the survey's groups. */
  async linksIn(groups: Record<string, string>, count = 1): Promise<string[]> {
    const [people, out] = [join(this.scratch, "people.csv"), join(this.scratch, "links.csv")];
    const rows = times(count, (id) => [`person${id}`, ...Object.values(groups)]);
    writeFileSync(people, [["id", ...Object.keys(groups)], ...rows].join("\n"));
    const { url } = this.relay;
    await this.run("invite", ["--people", people, "--id", "id", "--csv", out, "--url", url]);
    return readFileSync(out, "utf8").match(/http[^\s",]+/g) ?? [];
  }

  async results(): Promise<Results> {
    return (await this.#asOperator("/v1/results")).json();
  }

  async metrics(): Promise<string> {
    return (await this.#asOperator("/metrics")).text();
  }

  #asOperator(route: string): Promise<Response> {
    const token = readFileSync(join(this.folder, "operator.token"), "utf8").trim();
    const headers = { Authorization: `Bearer ${token}` };
    return fetch(this.relay.upstream + route, { headers });
  }

  async serve(...args: string[]): Promise<void> {
    const vldp = existsSync(this.#clock) ? ["-c", CLOCKED, this.#clock] : VLDP;
    const command = [...vldp, "serve", this.folder, "--port", "0", ...args];
    const child = spawn("python", command, { stdio: ["ignore", "ignore", "pipe"] });
    this.#process = child;
    let log = "";
    this.relay.upstream = await new Promise((resolve, reject) => {
      child.on("exit", () => reject(new Error(`the collector ended: ${log}`)));
      child.stderr.on("data", (chunk) => {
        log += chunk;
        const url = /http:\/\/127\.0\.0\.1:\d+(?=\D)/.exec(log)?.[0];
        if (url) resolve(url);
      });
    });
  }

  async kill(): Promise<void> {
    const child = this.#process;
    if (child?.exitCode === null && child.kill("SIGKILL")) await once(child, "exit");
    this.#process = undefined;
  }

  async stop(): Promise<void> {
    this.relay.stop();
    await this.kill();
    rmSync(this.scratch, { recursive: true });
  }
}
