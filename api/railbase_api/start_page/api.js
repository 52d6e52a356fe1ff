// The public API. Paths are relative, so the page also works behind a proxy's prefix.
import { language, words } from "./words.js";

export class Problem extends Error {
  // A status of 0 means that no reply came.
  constructor(status, detail, faults = []) {
    super(detail);
    Object.assign(this, { status, faults });
  }
}

// The key is kept for this tab alone, and goes nowhere but into a header.
export const storedKey = () => sessionStorage.getItem("railbase-key") ?? "";
export const storeKey = (key) => sessionStorage.setItem("railbase-key", key);

async function send(path, request = {}) {
  if (!/^[ -~]*$/.test(storedKey())) throw new Problem(401, words("bad_key"));
  const headers = storedKey() ? { Authorization: `Bearer ${storedKey()}` } : {};
  const reply = await fetch(path, { ...request, headers }).catch(() => {
    throw new Problem(0, words("unreachable"));
  });
  if (reply.ok) return reply;
  const problem = await reply.json().catch(() => ({}));
  const detail = reply.status === 401 ? words(storedKey() ? "bad_key" : "need_key") : problem.detail;
  throw new Problem(reply.status, detail ?? `HTTP ${reply.status}`, problem.errors);
}

export const get = async (path) => (await send(path)).json();
export const post = async (path, body) => (await send(path, { method: "POST", body })).json();
export const fileAddress = (path) => `${path}${path.includes("?") ? "&" : "?"}lang=${language()}`;

// A link cannot carry the key, so files are fetched and handed to the browser from memory.
async function fetched(path) {
  const reply = await send(fileAddress(path));
  const name = /filename="(.+)"/.exec(reply.headers.get("Content-Disposition"))[1];
  return { href: URL.createObjectURL(await reply.blob()), download: name };
}

export async function download(path) {
  Object.assign(document.createElement("a"), await fetched(path)).click();
}

export async function openInTab(path) {
  const tab = window.open(); // now, while the click still allows it
  if (!tab) return download(path);
  tab.document.body.textContent = words("making_report");
  try {
    tab.location = (await fetched(path)).href;
  } catch (error) {
    tab.close();
    throw error;
  }
}
