import type { ValidateOptions } from "../issue.js";
import type { InvalidResultError } from "./errors.js";

export type HeaderValues = Readonly<Record<string, string>>;

export type Fetch = (url: string, init: RequestInit) => Promise<Response>;

/** The request that `auth` is asked about. */
export interface AuthRequest {
  readonly method: string;
  readonly url: string;
  readonly signal: AbortSignal | undefined;
}

/** What can be set for a client, and again for one request. */
export interface CommonOptions {
  /** Sent to the origin of `baseUrl`, and to no other. */
  readonly headers?: HeaderValues | undefined;
  /** `false` takes results as they come, with their types unproven. An object is passed to the guards. */
  readonly validate?: boolean | ValidateOptions | undefined;
  /** Keeps a search or a history going past an invalid resource, which moves to its page's `invalid`. */
  readonly onInvalid?: ((error: InvalidResultError) => void) | undefined;
}

export interface ClientOptions extends CommonOptions {
  /** The server's FHIR base, like `https://ehr.example.org/fhir`. */
  readonly baseUrl: string | URL;
  /** Called before each request to the origin of `baseUrl`. Gives the `Authorization` value, or headers. */
  readonly auth?:
    ((request: AuthRequest) => string | HeaderValues | Promise<string | HeaderValues>) | undefined;
  /** For the origin of `baseUrl` alone, since it may add credentials. By default the global `fetch`. */
  readonly fetch?: Fetch | undefined;
  /**
   * For paging links and redirects to other origins. By default the global `fetch`, unless `fetch` is
   * given: then they are not followed without this.
   */
  readonly otherOriginFetch?: Fetch | undefined;
}

export interface RequestOptions extends CommonOptions {
  /** Ends the request, and the paging that follows it. For a time-out, use `AbortSignal.timeout(ms)`. */
  readonly signal?: AbortSignal | undefined;
}

export interface ChangeOptions extends RequestOptions {
  /** The version id that the resource must still have on the server. */
  readonly ifMatch?: string | undefined;
}

export interface CreateOptions<Criteria> extends RequestOptions {
  /** Creates the resource only if no other meets these criteria. If one does, the status is 200, not 201. */
  readonly ifNoneExist?: Criteria | undefined;
}

export interface UpdateOptions<Criteria> extends ChangeOptions {
  /** Replaces the one resource that meets these criteria, or creates it. The resource then needs no id. */
  readonly where?: Criteria | undefined;
}

export interface OperationOptions extends RequestOptions {
  /** Sends the input in the URL of a GET. It is for operations that change nothing, with primitive input. */
  readonly get?: boolean | undefined;
}

export interface SearchOptions extends RequestOptions {
  /** Sends the parameters in the body of a POST to `_search`, which keeps them out of access logs. */
  readonly post?: boolean | undefined;
  /** Parameters that the statement does not declare, such as `_has`. They get no FHIR escaping. */
  readonly extra?: Readonly<Record<string, string | readonly string[]>> | undefined;
}
