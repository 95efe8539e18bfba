import { listFolder, readBytes, statOf } from "../files.js";
import { LIMITS } from "../limits.js";
import { isResourceFile } from "./definitions.js";
import { resourceFilesOf } from "./read-package.js";

/** The JSON and XML files in the example/ or examples/ folder of a .tgz or folder, sorted by path. */
export async function readExamples(source: string): Promise<{ file: string; bytes: Uint8Array }[]> {
  const files = statOf(source)?.isDirectory()
    ? listFolder(source)
    : await resourceFilesOf(readBytes(source, source, LIMITS.archiveBytes), source);
  return files
    .filter(({ path }) => isResourceFile(path) && /(^|\/)examples?\//i.test(path))
    .map((file) => ({ file: file.name, bytes: file.read() }));
}
