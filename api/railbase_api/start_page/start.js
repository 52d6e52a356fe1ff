// What the page does. The job being watched is the address's fragment, so a reload or a bookmark finds it again.
import { download, get, openInTab, post, Problem, storedKey, storeKey } from "./api.js";
import { $, fill, message, showInstance, showJob, showJobs, showProblem } from "./view.js";
import { switchLanguage, translate, words } from "./words.js";

const form = $("request");
const names = new Map(); // of instances, by id
let chosenFile = null;
let upload = null; // a promise of the stored instance, or of null if it was refused
let showUpload = null; // says how the upload went, and again in another language
let watcher = null;

const watchedId = () => (/^#job_\w+$/.test(location.hash) ? location.hash.slice(1) : null);
const locked = () => !$("access").hidden && !storedKey();
const passing = (error) => [0, 429, 502, 503, 504].includes(error.status);

function report(error, where = "problem") {
  if (!(error instanceof Problem)) throw error;
  if (error.status === 401) $("access").hidden = false;
  showProblem(where, error);
}

// Runs a button's action, and keeps a second click from starting it twice.
async function act(button, action) {
  fill("problem");
  button.disabled = true;
  try {
    if (locked()) throw new Problem(401, words("need_key"));
    await action();
  } catch (error) {
    report(error);
  } finally {
    button.disabled = false;
  }
}

async function learnNames(jobs) {
  if (jobs.every((job) => names.has(job.instance_id))) return;
  for (const stored of (await get("instances?limit=50")).items) names.set(stored.id, stored.name ?? stored.id);
  for (const { instance_id: id } of jobs) {
    if (!names.has(id)) names.set(id, (await get(`instances/${id}`)).name ?? id);
  }
}

async function listJobs() {
  const jobs = locked() ? [] : (await get("jobs?limit=8")).items;
  await learnNames(jobs);
  showJobs(jobs, names, watchedId());
}

async function watch() {
  const [id, me] = [watchedId(), (watcher = Symbol())];
  let [wait, troubled] = [0, false];
  showJob(null);
  if (!id || locked()) return listJobs().catch(report);
  while (watcher === me) {
    try {
      const job = await get(`jobs/${id}?wait=${wait}`);
      await learnNames([job]);
      if (watcher !== me) return;
      if (troubled) fill("problem");
      showJob(job, names.get(job.instance_id));
      if (!wait) $("job").scrollIntoView({ block: "nearest" });
      if (!wait || job.finished_at) await listJobs();
      if (job.finished_at) return;
      [wait, troubled] = [0.4, false];
    } catch (error) {
      if (!troubled) report(error);
      if (!passing(error)) return;
      troubled = true;
      await new Promise((resolve) => setTimeout(resolve, 2000));
    }
  }
}

function store(file) {
  chosenFile = file;
  form.source.value = "file";
  const tell = (show) => (showUpload = show)();
  tell(() => fill("checked", message("", words(locked() ? "need_key" : "checking"))));
  const unreadable = () => Promise.reject(new Problem(0, words("unreadable")));
  const sent = locked() ? null : file.arrayBuffer().then((content) => post("instances", content), unreadable);
  const stored = sent?.then(
    (instance) => {
      if (upload === stored) tell(() => showInstance(file, instance));
      return instance;
    },
    (error) => {
      if (upload === stored) {
        upload = null;
        tell(() => report(error, "checked"));
      }
      return null;
    },
  );
  return (upload = stored);
}

async function submit(route) {
  const request = { instance_id: "example", time_limit: $("time-limit").valueAsNumber || undefined };
  if (form.source.value === "file") {
    if (!chosenFile) return showProblem("checked", new Problem(0, words("no_file")));
    const stored = await (upload ?? store(chosenFile));
    if (!stored) return;
    request.instance_id = stored.id;
  }
  if (route === "solve") request.model = form.model.value;
  if (request.model === "robust") request.theta = $("theta").valueAsNumber;
  location.hash = (await post(route, JSON.stringify(request))).id;
}

function onClick(id, action) {
  $(id).addEventListener("click", () => act($(id), action));
}

function useKey() {
  if ($("key").value.trim() === storedKey()) return;
  storeKey($("key").value.trim());
  fill("problem");
  // What one key stored, another may not see.
  if (chosenFile && form.source.value === "file") store(chosenFile);
  else upload = null;
  watch();
}

$("key").addEventListener("change", useKey);
$("access").addEventListener("submit", (event) => {
  event.preventDefault();
  useKey();
});
form.addEventListener("submit", (event) => {
  event.preventDefault();
  act(event.submitter, () => submit(event.submitter.value));
});
form.addEventListener("change", () => ($("theta").disabled = form.model.value !== "robust"));
// Emptied first, or choosing a file again after mending it would count as no change.
$("file").addEventListener("click", () => ($("file").value = ""));
$("file").addEventListener("change", () => $("file").files.length && store($("file").files[0]));
document.addEventListener("dragover", (event) => event.preventDefault());
document.addEventListener("drop", (event) => {
  event.preventDefault();
  if (!event.dataTransfer.files.length) return;
  $("file").files = event.dataTransfer.files;
  store(event.dataTransfer.files[0]);
});
onClick("template", () => download("template"));
onClick("road-template", () => download("template?roads=true"));
onClick("cancel", () => post(`jobs/${watchedId()}/cancel`));
onClick("save-report", () => download(`jobs/${watchedId()}/report`));
onClick("workbook", () => download(`jobs/${watchedId()}/workbook`));
$("report").addEventListener("click", (event) => {
  if (!storedKey()) return;
  event.preventDefault();
  openInTab(`jobs/${watchedId()}/report`).catch(report);
});
$("language").addEventListener("click", () => {
  switchLanguage();
  showUpload?.();
  watch();
});
window.addEventListener("hashchange", () => {
  fill("problem");
  watch();
});
// Others' jobs come and go too. A refresh that fails is made good by the next.
setInterval(() => document.hidden || !$("problem").hidden || listJobs().catch(() => {}), 5000);

translate();
$("key").value = storedKey();
$("access").hidden = !("needsKey" in document.body.dataset) && !storedKey();
watch();
