// Builds and starts java/Reference.java, and remembers its answers on disk.
import { execFileSync, spawn, type ChildProcessByStdio } from "node:child_process";
import { createHash } from "node:crypto";
import { appendFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, delimiter, join } from "node:path";
import { createInterface } from "node:readline";
import type { Readable, Writable } from "node:stream";
import { gunzipSync, gzipSync } from "node:zlib";
import { repository } from "../support/shared.js";
import { WORK } from "./packages.js";

export interface TheirError {
  /** Empty for most faults of the JSON itself. */
  id: string;
  path: string;
  message: string;
}

export interface Answer {
  errors?: TheirError[];
  snapshot?: string;
  milliseconds?: number;
  /** The exception that it threw in place of an answer. */
  crash?: string;
}

type Question = { validate: string } | { snapshot: string } | { time: readonly string[] };

const SOURCE = join(repository, "test", "reference", "java", "Reference.java");
const POM = join(repository, "test", "reference", "java", "pom.xml");

const hashOf = (...texts: string[]): string =>
  createHash("sha1").update(texts.join("\n")).digest("hex").slice(0, 20);

function runTool(tool: string, args: string[]): void {
  try {
    execFileSync(tool, args, { stdio: ["ignore", 2, 2] });
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code !== "ENOENT") throw cause;
    throw new Error(`${tool} was not found. HL7's validator needs Maven and a JDK, 17 or later.`, { cause });
  }
}

/** Gives the class path. */
function build(folder: string): string {
  const jars = join(WORK, `classpath-${hashOf(readFileSync(POM, "utf8"))}.txt`);
  if (!existsSync(jars))
    runTool("mvn", ["-B", "-q", "-f", POM, "dependency:build-classpath", `-Dmdep.outputFile=${jars}`]);
  const classPath = [folder, readFileSync(jars, "utf8").trim()].join(delimiter);
  if (!existsSync(join(folder, "Reference.class")))
    runTool("javac", ["-proc:none", "-nowarn", "-cp", classPath, "-d", folder, SOURCE]);
  return classPath;
}

export class Hl7Validator {
  readonly #folder = join(WORK, `java-${hashOf(readFileSync(SOURCE, "utf8"), readFileSync(POM, "utf8"))}`);
  readonly #file = join(this.#folder, "answers.tsv");
  readonly #known = new Map<string, string>();
  readonly #waiting: { resolve(line: string): void; reject(error: Error): void }[] = [];
  #process: ChildProcessByStdio<Writable, Readable, Readable> | undefined;

  /** `flags` are for the JVM. */
  constructor(readonly flags: readonly string[] = []) {
    mkdirSync(this.#folder, { recursive: true });
    if (!existsSync(this.#file)) writeFileSync(this.#file, "");
    // A line that an interrupted run left unfinished has no second tab.
    for (const [, key, answer] of readFileSync(this.#file, "utf8").matchAll(/(\w{20})\t([^\t\n]*)\t\n/g))
      this.#known.set(key!, answer!);
  }

  /** Java starts only when a question is new. */
  async ask(packages: readonly string[], question: Question, tries = 4): Promise<Answer> {
    const key = hashOf(...packages.map((folder) => basename(folder)), JSON.stringify(question));
    // Snapshots are long, and each has a file of its own so that the others stay few enough to read at once.
    const own = "snapshot" in question && join(this.#folder, `${key}.json.gz`);
    const known = own && existsSync(own) ? String(gunzipSync(readFileSync(own))) : this.#known.get(key);
    if (known) return JSON.parse(known);
    const { stdin } = (this.#process ??= this.#start());
    const answer = await new Promise<string>((resolve, reject) => {
      this.#waiting.push({ resolve, reject });
      stdin.write(`${JSON.stringify({ packages, ...question })}\n`);
    });
    // It gives each regular expression half a second, which a busy machine can miss.
    if (tries > 1 && /REGEX_EXCEPTION|TimeoutException/.test(answer))
      return this.ask(packages, question, tries - 1);
    if (own) writeFileSync(own, gzipSync(answer, { level: 1 }));
    else if ("validate" in question) {
      this.#known.set(key, answer);
      appendFileSync(this.#file, `${key}\t${answer}\t\n`);
    }
    return JSON.parse(answer);
  }

  close(): void {
    this.#process?.stdin.end();
  }

  #start() {
    const flags = ["-XX:+UseSerialGC", "-Xss8m", ...this.flags];
    const java = spawn("java", [...flags, "-cp", build(this.#folder), "Reference"]);
    let log = "";
    java.stderr.on("data", (chunk) => (log = (log + chunk).slice(-4000)));
    createInterface(java.stdout).on("line", (line) => this.#waiting.shift()?.resolve(line));
    const fail = (reason: unknown) => {
      const error = new Error(`HL7's validator stopped: ${reason}\n${log}`);
      for (const { reject } of this.#waiting.splice(0)) reject(error);
    };
    java.on("error", fail).on("close", (code) => fail(`exit code ${code}`));
    // A broken pipe is reported by the exit that caused it.
    java.stdin.on("error", () => {});
    return java;
  }
}
