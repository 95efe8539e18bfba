import { Worker } from "node:worker_threads";
import { vendored } from "../installation.js";
import { layOut } from "./layout/declarations.js";
import { WIDTH } from "./layout/pieces.js";

// A user's own prettier settings are not read: the output is the same wherever it is generated.
// The worker is text so that it runs alike from igsmith's sources and from its build.
const WORKER = `
const { parentPort, workerData } = require("node:worker_threads");
const [{ format }, ...plugins] = workerData.map((path) => require(path));
let last = Promise.resolve();
parentPort.on("message", (text) => {
  last = last
    .then(() => format(text, { parser: "babel-ts", plugins, printWidth: ${WIDTH} }))
    .then((formatted) => parentPort.postMessage({ formatted }), (error) => parentPort.postMessage({ failure: error.message }));
});`;

const MODULES = ["prettier/standalone", "prettier/plugins/babel", "prettier/plugins/estree"];

/** Formats statements. Most are laid out at once, and prettier does the others on a thread of its own. */
export class Formatter {
  readonly #worker = new Worker(WORKER, {
    eval: true,
    execArgv: [],
    workerData: MODULES.map((name) => vendored(`${name}.js`)),
  });
  readonly #waiting: { resolve(text: string): void; reject(error: Error): void }[] = [];

  constructor() {
    this.#worker.on("message", ({ formatted, failure }: { formatted?: string; failure?: string }) => {
      const next = this.#waiting.shift();
      if (formatted === undefined)
        next?.reject(new Error(`Generated code could not be formatted: ${failure}`));
      else next?.resolve(formatted.trimEnd());
    });
    this.#worker.on("error", (error) => this.#waiting.splice(0).forEach((next) => next.reject(error)));
  }

  /** The result has no line break at its end. */
  format(text: string): Promise<string> {
    const laidOut = layOut(text);
    if (laidOut !== undefined) return Promise.resolve(laidOut);
    this.#worker.postMessage(text);
    return new Promise((resolve, reject) => this.#waiting.push({ resolve, reject }));
  }

  /** Gives `work` a formatter, and ends its thread afterwards. */
  static async use<Result>(work: (formatter: Formatter) => Promise<Result>): Promise<Result> {
    const formatter = new Formatter();
    try {
      return await work(formatter);
    } finally {
      await formatter.#worker.terminate();
    }
  }
}
