// Shows the report named in this page's address. It is fetched here because a link cannot carry the API key.
import { send } from "./core/api.js";
import { document, DOMParser } from "./core/browser.js";
import { _ } from "./core/i18n.js";

const asked = new URLSearchParams(location.search);
const job = encodeURIComponent(asked.get("job"));

function fetchReport() {
  if (asked.has("with")) return send(`jobs/${job}/comparison/report`, { query: { with: asked.get("with") } });
  return send(`jobs/${job}/report`, { query: { summary: asked.get("summary") } });
}

document.body.textContent = _("Making the report…");
try {
  const report = new DOMParser().parseFromString(await (await fetchReport()).text(), "text/html");
  document.head.append(...report.head.querySelectorAll("style, meta[name=viewport]"));
  document.body.replaceWith(report.body);
  [document.title, document.documentElement.lang] = [report.title, report.documentElement.lang];
  if (asked.has("summary")) window.print();
} catch (problem) {
  document.body.textContent = problem.message;
}
