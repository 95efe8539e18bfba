import { Code, code, identifier, isIdentifier, join, Ref } from "../code/code.js";

const RESERVED =
  /^(arguments|await|break|case|catch|class|const|continue|debugger|default|delete|do|else|enum|eval|export|extends|false|finally|for|function|if|implements|import|in|instanceof|interface|let|new|null|package|private|protected|public|return|static|super|switch|this|throw|true|try|typeof|undefined|var|void|while|with|yield|[A-Z].*)$/;

/** A variable. It stays a symbol until the code in its scope is complete, and then gets a name that is free there. */
export class Local extends Ref {
  readonly code: Code = code`${this}`;

  constructor(name: string) {
    super(isIdentifier(name) ? name : "item", "");
  }

  isUsedIn(body: Code): boolean {
    return body.parts.includes(this);
  }
}

/** Names `local` throughout `scope`, so that it hides no import or outer variable that is used there. */
export function bind(local: Local, scope: Code): Code {
  // Inner variables have already avoided this one's own name, but not the others that it may fall back on.
  const isFree = (name: string): boolean =>
    !RESERVED.test(name) &&
    !scope.parts.some((part) =>
      part instanceof Ref ? part !== local && part.name === name : part === name && name !== local.name,
    );
  const capitalized = local.name.charAt(0).toUpperCase() + local.name.slice(1);
  let name = [local.name, `each${capitalized}`, `outer${capitalized}`].find(isFree);
  for (let number = 2; name === undefined; number++) name = [`each${capitalized}${number}`].find(isFree);
  return new Code(scope.parts.map((part) => (part === local ? name : part)));
}

/** An arrow function without its unused trailing parameters. Unused leading ones get an underscore. */
export function arrow(parameters: readonly Local[], body: Code): Code {
  const kept = parameters.slice(0, parameters.findLastIndex((local) => local.isUsedIn(body)) + 1);
  const list = kept.map((local) => (local.isUsedIn(body) ? local.code : identifier(`_${local.name}`)));
  return kept.reduce((scope, local) => bind(local, scope), code`(${join(list)}) => ${body}`);
}

export const NODE = new Local("node");
export const ENV = new Local("env");
export const ELEMENT = new Local("element");
