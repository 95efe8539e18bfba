import { remembered } from "../../common/json.js";
import { InputError } from "../../errors.js";
import { readBytes, statOf } from "../files.js";
import { skimText } from "../formats/decode-text.js";
import { LIMITS } from "../limits.js";
import { FetchError, type Http, publicUrl } from "../packages/http.js";
import type { LoadedPackage } from "../packages/package.js";
import type { Remote } from "../packages/remote-packages.js";
import { memoPath, saveBytes } from "../packages/saved-work.js";
import { readArchivePackage } from "./archive-package.js";
import { isGzip } from "./archive.js";
import { readLoose } from "./read-package.js";

/** The package or definitions at a URL. The last download serves while the server cannot be reached. */
export async function readUrl(
  address: string,
  { core, cacheDir, registry, lock, downloads, progress, warn }: Remote,
): Promise<LoadedPackage> {
  const url = publicUrl(address);
  const copy = memoPath(cacheDir, `url ${address}`);
  let bytes: Buffer;
  try {
    bytes = await remembered(downloads, address, () => {
      progress(`Fetching ${url}`);
      return download(address, registry.http);
    });
  } catch (error) {
    if (!(error instanceof FetchError)) throw error;
    if (error.kind === "absent" || error.kind === "refused" || !statOf(copy)) {
      throw new InputError(`Cannot download it: ${error.message}.`, { file: url });
    }
    warn(`Using the last download of ${url}: ${error.message}.`);
    bytes = readBytes(copy, url, LIMITS.archiveBytes);
  }
  const loaded = isGzip(bytes)
    ? await readArchivePackage({ name: url, cacheDir, core, read: () => bytes })
    : readLoose([{ path: "", name: url, isNamed: true, read: () => bytes }], { core });
  lock.verify(loaded, { name: url, url });
  saveBytes(copy, bytes);
  return loaded;
}

/** A guide's web site keeps its package beside its pages. */
async function download(address: string, http: Http): Promise<Buffer> {
  const body = await http.get(address);
  if (!/^[^<]{0,20}(<\?xml[^>]*>\s*)?<(!doctype html|html)/i.test(skimText(body.subarray(0, 400))))
    return body;
  const url = new URL(address);
  url.pathname = `${url.pathname.replace(/\/([^/]*\.html?)?$/, "")}/package.tgz`;
  return http.get(url.href).catch((error: unknown) => {
    throw error instanceof FetchError
      ? new FetchError(`it is a web page, and ${error.message}`, error.kind)
      : error;
  });
}
