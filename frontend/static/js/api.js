export const API = "/api/v1";

export class ApiError extends Error {
  /**
   * @param {string} message
   * @param {number} status 0 if the server gave no answer
   * @param {(string | number)[]} field
   */
  constructor(message, status, field = []) {
    super(message);
    this.status = status;
    this.field = field;
  }
}

/**
 * @param {string} path
 * @param {RequestInit} options
 * @returns {Promise<any>}
 */
async function request(path, options) {
  let response;
  try {
    response = await fetch(API + path, options);
  } catch (error) {
    if (options.signal?.aborted) throw error;
    throw new ApiError("The server does not answer. Check that it is running.", 0);
  }
  if (response.ok) return response.status === 204 ? null : response.json();
  if (response.status === 401 && location.pathname !== "/sign-in") {
    location.assign(`/sign-in?next=${encodeURIComponent(location.pathname + location.search)}`);
  }
  const { detail } = await response.json().catch(() => ({}));
  if (Array.isArray(detail)) throw new ApiError(detail[0].msg, response.status, detail[0].loc.slice(1));
  throw new ApiError(detail ?? `The server answered ${response.status}.`, response.status);
}

/**
 * @param {string} path
 * @param {AbortSignal} [signal]
 */
export function get(path, signal) {
  return request(path, { signal });
}

/**
 * @param {"POST" | "PUT" | "PATCH" | "DELETE"} method
 * @param {string} path
 * @param {object} [body] sent as JSON
 * @param {Record<string, string>} headers
 */
export function send(method, path, body, headers = {}) {
  const sent = JSON.stringify(body);
  return request(path, { method, headers: { "Content-Type": "application/json", ...headers }, body: sent });
}

/**
 * @param {string} path
 * @param {Record<string, string | number | File | File[] | undefined>} fields
 * @param {AbortSignal} [signal]
 */
export function upload(path, fields, signal) {
  const body = new FormData();
  for (const [name, values] of Object.entries(fields)) {
    for (const value of [values ?? []].flat()) body.append(name, value instanceof File ? value : String(value));
  }
  return request(path, { method: "POST", body, signal });
}

/** @type {(path: string, body?: object, headers?: Record<string, string>) => Promise<any>} */
export const post = (path, body, headers) => send("POST", path, body, headers);

/**
 * Fetches `path` over and over, riding out a server's restart, until `use` returns false or `signal` aborts.
 * @param {string} path
 * @param {number} milliseconds
 * @param {AbortSignal} signal
 * @param {(answer: any) => boolean} use
 */
export async function poll(path, milliseconds, signal, use) {
  for (;;) {
    await new Promise((resume) => setTimeout(resume, document.hidden ? 3000 : milliseconds));
    if (signal.aborted) return;
    try {
      if (!use(await get(path, signal))) return;
    } catch (error) {
      if (signal.aborted) return;
      if (!(error instanceof ApiError && (error.status === 0 || error.status >= 500))) throw error;
    }
  }
}
