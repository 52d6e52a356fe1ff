// The address of each view. It stands in the fragment, so that reload, Back and bookmarks work behind any prefix.
import { queryString } from "./api.js";
import { history } from "./browser.js";

const address = (steps, query = {}) =>
  `#/${steps.filter(Boolean).map(encodeURIComponent).join("/")}${queryString(query)}`;

export const startAddress = (instanceId) => address(instanceId ? ["instances", instanceId] : []);
export const runsAddress = (query) => address(["runs"], query);
export const runAddress = (id, tab, query) => address(["runs", id, tab], query);
export const comparisonAddress = (id, otherId) => address(["comparisons", id, otherId]);
export const projectAddress = (id, tab) => address(["projects", id, tab]);

/** The steps and the query of the current address. `#job_…` is short for that run's. */
export function currentAddress() {
  const [path, query] = location.hash.replace(/^#job_/, "#/runs/job_").slice(1).split(/\?(.*)/);
  return { steps: path.split("/").filter((step) => /^[\w-]+$/.test(step)), query: new URLSearchParams(query) };
}

let shown = null;

/** The current address, which a view is about to show. */
export function addressToShow() {
  shown = location.hash;
  return currentAddress();
}

/** Shows another view, or this one afresh. */
export function go(address) {
  if (location.hash === address) window.dispatchEvent(new Event("hashchange"));
  else location.hash = address;
}

/** Notes a view's state in its address, without a new step for Back. */
export function remember(address) {
  // A link changes the address at once, but the old view lives on until the event for that is handled.
  if (location.hash !== shown) return;
  history.replaceState(null, "", address);
  shown = location.hash;
}
