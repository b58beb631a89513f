// The page of the report: its sections, its preview and its downloads.
"use strict";

const PAUSE = 500; // milliseconds without typing before the preview is made again
let report = keptReport();
let removed, waiting, asking;

async function posted(form, body, signal) {
  const response = await fetch(`/report/${form}?language=${LANGUAGE}`, { method: "POST", body, signal }).catch(() => null);
  if (!response?.ok) throw new Error((await response?.json().catch(() => null))?.message ?? words("silent"));
  return response;
}

async function preview() {
  const request = (asking = new AbortController());
  try {
    const { html } = await (await posted("preview", JSON.stringify(report), request.signal)).json();
    byId("preview").replaceChildren(...new DOMParser().parseFromString(html, "text/html").body.childNodes);
    byId("fault").textContent = "";
    offerCopies();
  } catch (error) {
    if (request.signal.aborted) return;
    byId("preview").replaceChildren();
    byId("fault").textContent = error.message;
  }
  byId("result").removeAttribute("aria-busy");
}

function changed(pause = PAUSE) {
  byId("saved-error").textContent = keepReport(report) ? "" : words("unkept");
  asking?.abort();
  clearTimeout(waiting);
  byId("result").setAttribute("aria-busy", "true");
  waiting = setTimeout(preview, pause);
}

function act(action, place) {
  const [section] = report.sections.splice(place, 1);
  const next = place + (action === "up" ? -1 : 1);
  if (action === "remove") removed = { section, place };
  else report.sections.splice(next, 0, section);
  show();
  (action === "remove" ? byId("undo") : byId("sections").children[next].querySelector(`[value=${action}]:enabled, .actions:has([value=${action}]:disabled) :enabled`)).focus();
}

function item(section, place) {
  const row = byId("section").content.firstElementChild.cloneNode(true);
  for (const name of ["heading", "text"]) {
    const input = Object.assign(row.querySelector(`.${name}`), { value: section[name] });
    input.addEventListener("input", () => {
      section[name] = input.value;
      changed();
    });
  }
  row.querySelector("[value=up]").disabled = place === 0;
  row.querySelector("[value=down]").disabled = place === report.sections.length - 1;
  all("button", row).forEach((button) => button.addEventListener("click", () => act(button.value, place)));
  return row;
}

function show() {
  byId("title").value = report.title;
  byId("sections").replaceChildren(...report.sections.map(item));
  byId("undo").hidden = !removed;
  byId("source").hidden = !report.sections.some((each) => each.ofFile);
  byId("made-from").textContent = report.file ? words("needsFile", { name: report.file }) : "";
  changed(0);
}

function replaceWith(other) {
  if (report.sections.length && !confirm(words("replace"))) return;
  [report, removed] = [other, null];
  show();
}

async function download(extension) {
  try {
    const response = await posted(extension, JSON.stringify(report));
    const name = decodeURIComponent(response.headers.get("content-disposition").match(/filename(?:="|\*=UTF-8'')([^"]*)/)[1]);
    const link = made("a", { href: URL.createObjectURL(await response.blob()), download: name });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  } catch (error) {
    byId("fault").textContent = error.message;
  }
}

byId("title").addEventListener("input", ({ target }) => {
  report.title = target.value;
  changed();
});
byId("undo").addEventListener("click", () => {
  report.sections.splice(removed.place, 0, removed.section);
  removed = null;
  show();
});
byId("clear").addEventListener("click", () => replaceWith({ title: "", sections: [] }));
byId("saved").addEventListener("change", async ({ target }) => {
  try {
    if (target.files.length) replaceWith(await (await posted("open", target.files[0])).json());
  } catch (error) {
    byId("saved-error").textContent = error.message;
  }
  target.value = "";
});
all(".menu button").forEach((button) => button.addEventListener("click", () => download(button.value)));
takeFiles((data, file) => {
  Object.assign(report, { data, file });
  show();
});
// A section may have been added in another tab, or before coming back to this page.
for (const kind of ["storage", "pageshow"]) {
  addEventListener(kind, () => {
    report = keptReport();
    show();
  });
}
