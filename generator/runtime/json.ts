// How the text of decimals is recorded when JSON is read.
export { deferDigits, recordDigits } from "../../packages/runtime/src/json/record-digits.js";
