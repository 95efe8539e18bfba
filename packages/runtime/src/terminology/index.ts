// What igsmith itself needs in order to talk to a terminology server. Apps import from the package root.
export * from "./answers.js";
export * from "./server.js";
export * from "./validate-async.js";
export * from "./validate-code.js";
