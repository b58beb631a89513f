// The workspace's loop: send the project with the form and an action, then show the controls and the result.
import { download, openReportFile } from "./files.js";
import { insertIntoFormula } from "./formula.js";
import { closePicker, offerVariables } from "./picker.js";
import { posted, showHtml } from "./server.js";

const PAUSE = 450; // milliseconds without typing before the result is made again
const form = byId("controls");
let place = byId("workspace").dataset.place;
let queue = Promise.resolve();
let waiting = 0;
let pause;
let asking;

function complain(text) {
  byId("fault").textContent = text;
}

async function showResult() {
  asking = new AbortController();
  const { signal } = asking;
  try {
    const response = await posted("/workspace/result", { project: keptReport(), place }, signal);
    showHtml(byId("result"), (await response.json()).html);
    offerCopies();
  } catch (error) {
    if (signal.aborted) return;
    byId("result").replaceChildren();
    complain(error.message);
  }
  if (!waiting) byId("workspace").removeAttribute("aria-busy");
}

function showPlace(next) {
  const isNew = next !== place;
  place = next;
  if (location.pathname !== `/${place}`) history.pushState(null, "", `/${place}`);
  byId("workspace").dataset.place = place;
  for (const link of all(".places a")) link.setAttribute("aria-current", link.pathname === `/${place}` ? "page" : "false");
  if (isNew) byId("result").replaceChildren();
}

function showSource({ needsFile, project }) {
  byId("source").hidden = !needsFile;
  // Another file's columns would not fit the work that is there.
  byId("practice")?.toggleAttribute("hidden", Boolean(project.file));
  byId("opened").textContent = project.file;
  byId("made-from").textContent = project.file ? words("needsFile", { name: project.file }) : "";
}

async function send(action, fields, redraws) {
  const answer = await (await posted("/workspace/controls", { project: keptReport(), place, action, fields })).json();
  complain(keepReport(answer.project) ? (answer.fault ?? "") : words("unkept"));
  if (answer.address) return location.assign(answer.address);
  showPlace(answer.place);
  showSource(answer);
  // The form may have changed again since, and then the next answer will draw it.
  if (redraws && waiting === 1) showHtml(form, answer.html, Boolean(action));
  offerVariables(answer.variables);
}

// Actions are taken in order. Only the last of them asks for a result, and it replaces any that is on its way.
function act(action, { redraws = true, withForm = true } = {}) {
  clearTimeout(pause);
  asking?.abort();
  const fields = withForm && form.childElementCount ? [...new FormData(form)] : null;
  const formOf = place;
  waiting += 1;
  byId("workspace").setAttribute("aria-busy", "true");
  form.inert = form.inert || Boolean(action);
  queue = queue
    .then(() => send(action, formOf === place ? fields : null, redraws))
    .catch((error) => complain(error.message))
    .finally(() => {
      waiting -= 1;
      if (waiting) return;
      form.inert = false;
      form.dispatchEvent(new Event("settled"));
      showResult();
    });
  return queue;
}

function goToField(name) {
  const field = byId(name);
  field?.closest("details")?.setAttribute("open", "");
  field?.focus();
}

function replaceWith(project) {
  const kept = keptReport();
  if (kept.sections.length && !confirm(words("replace"))) return;
  const keepsData = project.file && project.file === kept.file;
  if (kept.data && !keepsData) forget(kept.data);
  keepReport(keepsData ? { ...project, data: kept.data } : project);
  act(null, { withForm: false });
}

byId("workspace").addEventListener("click", (event) => {
  const button = event.target.closest("button, .places a");
  if (!button) return;
  const { action, field, insert, format } = button.dataset;
  if (action) {
    event.preventDefault();
    closePicker();
    // A second click before the first is answered would be about a form that has gone.
    if (!form.inert) act(JSON.parse(action));
  } else if (field) goToField(field);
  else if (insert) insertIntoFormula(insert);
  else if (format) {
    act(null, { redraws: false })
      .then(() => download(format))
      .catch((error) => complain(error.message));
  }
});
byId("workspace").addEventListener("input", ({ target }) => {
  if (target.form !== form || !target.name) return;
  clearTimeout(pause);
  if (target.matches("select, [type=checkbox], [type=hidden]")) act(null);
  else pause = setTimeout(() => act(null, { redraws: false }), PAUSE);
});
form.addEventListener("submit", (event) => event.preventDefault());
byId("clear").addEventListener("click", () => replaceWith({ title: "", sections: [] }));
byId("another")?.addEventListener("click", () => {
  byId("source").hidden = false;
  byId("file").focus();
});
byId("saved")?.addEventListener("change", async ({ target }) => {
  try {
    if (target.files.length) replaceWith(await openReportFile(target.files[0]));
  } catch (error) {
    complain(error.message);
  }
  target.value = "";
});
takeFiles((data, file) => {
  const kept = keptReport();
  if (kept.data) forget(kept.data);
  keepReport({ ...kept, data, file });
  return act(null, { withForm: false });
});
addEventListener("popstate", () => act(["go", location.pathname.slice(1)]));
// A section may have been added in another tab, or before coming back to this page.
addEventListener("storage", () => document.hasFocus() || act(null, { withForm: false }));
addEventListener("pageshow", () => act(null, { withForm: false }));
