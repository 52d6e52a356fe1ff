// The public API. Its address is worked out from this file's, so the page also works behind a proxy's prefix.
import { document } from "./browser.js";
import { _, language } from "./i18n.js";

const ROOT = new URL("../../", import.meta.url);
const STORED_KEY = "railbase-key";

/** A refusal, with the API's faults. A status of 0 means that no reply came. */
export class Problem extends Error {
  constructor(status, detail, faults = []) {
    super(detail);
    Object.assign(this, { status, faults });
  }

  /** Whether the same request may work in a moment. */
  get temporary() {
    return [0, 429, 502, 503, 504].includes(this.status);
  }
}

// The key is kept for this tab alone, and goes nowhere but into a header.
export const storedKey = () => sessionStorage.getItem(STORED_KEY) ?? "";
export const storeKey = (key) => sessionStorage.setItem(STORED_KEY, key);

/** A query string. A list repeats its name, and a value that is null or undefined is left out. */
export function queryString(query) {
  const pairs = Object.entries(query).flatMap(([name, value]) => [value ?? []].flat().map((one) => [name, one]));
  return pairs.length ? `?${new URLSearchParams(pairs)}` : "";
}

/** The reply to a request that succeeded. `body` is a FormData or JSON data. Throws a Problem. */
export async function send(path, { method = "GET", query = {}, body, signal } = {}) {
  const key = storedKey();
  if (!/^[ -~]*$/.test(key)) throw new Problem(401, _("The API key is unknown or revoked."));
  const headers = { "Accept-Language": language, ...(key && { Authorization: `Bearer ${key}` }) };
  const content = body === undefined || body instanceof FormData ? body : JSON.stringify(body);
  const address = new URL(path + queryString(query), ROOT);
  const reply = await fetch(address, { method, headers, body: content, signal }).catch(() => {
    signal?.throwIfAborted();
    throw new Problem(0, _("The service does not answer. Runs that it accepted are not lost."));
  });
  if (reply.ok) return reply;
  const problem = await reply.json().catch(() => ({}));
  throw new Problem(reply.status, problem.detail ?? `HTTP ${reply.status}`, problem.errors);
}

export const get = async (path, query, signal) => (await send(path, { query, signal })).json();
export const post = async (path, body) => (await send(path, { method: "POST", body })).json();
export const put = async (path, body) => (await send(path, { method: "PUT", body })).json();
export const patch = async (path, body) => (await send(path, { method: "PATCH", body })).json();
export const remove = (path) => send(path, { method: "DELETE" });

/** Saves a reply as a file. A link cannot carry the key, so the file is handed to the browser from memory. */
export async function download(path, query) {
  const reply = await send(path, { query });
  const name = /filename="([^"]+)"/.exec(reply.headers.get("Content-Disposition"))?.[1] ?? "railbase";
  const href = URL.createObjectURL(await reply.blob());
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Opens a report in a tab of its own, which takes a copy of this tab's key. */
export function openReport(query) {
  window.open(new URL(`assets/viewer.html${queryString(query)}`, ROOT));
}

/** Calls `read` until `ended` holds for its reply, passing each other reply to `show`. It outlasts a short outage. */
export async function poll(read, ended, show, signal) {
  for (;;) {
    try {
      const reply = await read();
      if (ended(reply)) return reply;
      show(reply);
    } catch (problem) {
      if (!problem.temporary) throw problem;
      show(null, problem);
      await new Promise((resolve) => setTimeout(resolve, 2000));
    }
    signal.throwIfAborted();
  }
}
