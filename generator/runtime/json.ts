// How the text of decimals is recorded when JSON is read.
export {
  deferDigits,
  linkChildren,
  recordDigits,
  recordText,
} from "../../packages/runtime/src/json/record-digits.js";
