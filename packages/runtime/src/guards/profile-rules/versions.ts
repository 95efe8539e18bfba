// An extension's URL has no version, so where several are loaded, the profile that names it decides which
// one holds. That is known only once the profile's rules have run, so the check of the extension waits.
import { itemsOf, own, type JsonObject } from "../../json.js";
import type { Definition, ObjectDefinition } from "../definition.js";
import { checkContext } from "../extensions.js";
import { Frame } from "../place.js";
import { checkProfile } from "../profiles.js";
import type { Run } from "../run.js";

/** Stands for an extension of which a scope has several versions. `usual` holds where no profile names one. */
export function anyVersion(usual: Definition): Definition {
  if (usual.kind !== "extension") return usual;
  const { context, contextRules, ...rest } = usual;
  return { ...rest, checkVersion, rules: (node: JsonObject, run: Run) => checkLater(run, node, usual) };
}

/** Holds an extension to the version of its definition that a profile names. */
export function checkExtensionVersion(run: Run, node: JsonObject, version: Definition): void {
  const found = run.scope.find(version.url) as ObjectDefinition | undefined;
  // Where it is the only version that the run knows, the extension has been held to it by its URL.
  if (found !== version) (found?.checkVersion ?? checkProfile)(run, node, version as ObjectDefinition);
}

function checkVersion(run: Run, node: JsonObject, version: ObjectDefinition): void {
  checkProfile(run, node, version);
  if (run.trials > 0 && run.findings.errors > 0) return;
  const named = namedVersions(run);
  named.set(node, (named.get(node) ?? new Set<ObjectDefinition>()).add(version));
}

function namedVersions(run: Run): Map<JsonObject, Set<ObjectDefinition>> {
  return run.memo(namedVersions);
}

function checkLater(run: Run, node: JsonObject, usual: ObjectDefinition): void {
  if (run.trials > 0 || !run.frame.parent) return checkProfile(run, node, usual);
  const { place } = run;
  const [frame, top] = copyOf(run.frame, run.top);
  whenAllElseIsDone(run, () =>
    run.at(place, () => {
      [run.frame, run.top] = [frame, top];
      const named = namedVersions(run).get(node);
      const versions = named ? [...named] : [versionInGuide(run, usual)];
      for (const version of versions) {
        checkContext(run, node, version);
        if (!named) checkProfile(run, node, version);
      }
    }),
  );
}

/** The version that the guide of the resource's profile sees. Only a scope of several guides can tell. */
function versionInGuide(run: Run, usual: ObjectDefinition): ObjectDefinition {
  for (const profile of [run.profile, ...itemsOf(own(run.place.resource?.meta, "profile"))]) {
    const found = typeof profile === "string" && run.scope.find(`${usual.url} ${profile}`);
    if (found && found.kind === "extension") return found;
  }
  return usual;
}

/** Frames are reused, so a check that waits needs its own. Gives those for `frame` and for `top`. */
function copyOf(frame: Frame, top: Frame): [Frame, Frame] {
  const [parent, topCopy] = frame === top || !frame.parent ? [] : copyOf(frame.parent, top);
  const copy = new Frame(parent, frame.depth);
  const { key, index, type, node } = frame;
  return [Object.assign(copy, { key, index, type, node }), topCopy ?? copy];
}

/** An extension is met after its parts, and names their versions, so the last to come is the first to run. */
function whenAllElseIsDone(run: Run, check: () => void): void {
  const lists = run.memo<Run, (() => void)[]>(whenAllElseIsDone);
  if (lists.get(run)?.push(check)) return;
  const waiting = [check];
  lists.set(run, waiting);
  const pending = (run.pending ??= []);
  const runAll = (): void => {
    if (pending.at(-1) !== runAll) return void pending.push(runAll);
    while (waiting.length > 0 && !run.stopped) waiting.pop()?.();
    lists.delete(run);
  };
  pending.push(runAll);
}
