// Keeps a study's page in step with its form. The server works out every result; this only asks and swaps.
"use strict";

const form = byId("inputs");
const PAUSE = 160; // milliseconds without typing before the server is asked
const RETRY = 5000;
const SENT_EVEN_IF_EMPTY = /^(cell|sum|stratum)$/;
const served = new WeakMap(); // each live part as the server last sent it
let waiting, asking;
let isToCollect = false; // "Add to report" was pressed while the result was on its way

function query() {
  return new URLSearchParams([...new FormData(form)].filter(([name, value]) => value !== "" || SENT_EVEN_IF_EMPTY.test(name))).toString();
}

// A formula cannot be broken across lines, so one that is too wide is made smaller.
function fitFormulas() {
  const formulas = all("#result .sides math");
  formulas.forEach((formula) => (formula.style.fontSize = ""));
  for (let pass = 0; pass < 3; pass++) {
    const shares = formulas.map((formula) => formula.parentElement.clientWidth / Math.max(formula.scrollWidth, formula.getBoundingClientRect().width));
    formulas.forEach((formula, place) => shares[place] < 1 && (formula.style.fontSize = `${0.97 * shares[place] * parseFloat(getComputedStyle(formula).fontSize)}px`));
  }
}

function swapIn(page) {
  const focused = document.activeElement?.id;
  for (const old of all("[data-live]")) {
    const fresh = page.getElementById(old.id);
    if (!fresh) continue;
    const isSame = served.get(old) === fresh.innerHTML;
    served.set(old, fresh.innerHTML);
    if (!isSame) old.replaceChildren(...fresh.childNodes);
    Object.assign(old.dataset, fresh.dataset);
  }
  const cells = all("[name=cell]", page);
  const twins = [...all("[name=cell]").map((cell, place) => [cell, cells[place]]), ...all("#inputs [id][name]").map((input) => [input, page.getElementById(input.id)])];
  for (const [input, twin] of twins) input.ariaInvalid = twin?.getAttribute("aria-invalid") ?? null;
  // A cell that a total gives is shown but not filled in, so that it follows a correction to either.
  all("[name=cell]").forEach((cell, place) => (cell.placeholder = cell.value ? "" : (cells[place]?.value ?? "")));
  form.dispatchEvent(new Event("answered"));
  all("details:has([aria-invalid], .error:not(:empty))").forEach((details) => (details.open = true));
  offerCopies();
  fitFormulas();
  if (focused && !document.activeElement?.id) byId(focused)?.focus({ preventScroll: true });
}

async function refresh() {
  const request = (asking = new AbortController());
  const address = `${location.pathname}?${query()}`;
  try {
    const response = await fetch(address, { signal: request.signal });
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    if (request.signal.aborted) return;
    if (!page.getElementById("result")) throw new Error("no result");
    if (response.headers.has("retry-after")) waiting = setTimeout(refresh, 1000 * response.headers.get("retry-after"));
    // The old figure's room is kept until the new one has come, so that the page does not jump.
    const height = document.querySelector("#result figure")?.offsetHeight;
    swapIn(page);
    const image = document.querySelector("#result img");
    if (image && !image.complete) {
      image.parentElement.style.minHeight = `${height ?? 0}px`;
      image.addEventListener("load", () => image.parentElement.removeAttribute("style"));
    }
    const inGroups = form.querySelector("input[name=entry]") ? "&entry=groups" : "";
    history.replaceState(null, "", byId("result").dataset.link ? byId("result").dataset.link + inGroups : address);
  } catch {
    if (request.signal.aborted) return;
    // Numbers that no longer belong to the inputs must not stay on the page.
    served.delete(byId("result"));
    byId("result").replaceChildren(made("p", { className: "error", textContent: words("silent") }));
    byId("spoken").textContent = words("silent");
    byId("peek").replaceChildren();
    waiting = setTimeout(refresh, RETRY);
  }
  byId("result").removeAttribute("aria-busy");
  if (isToCollect) byId("collect")?.click();
  isToCollect = false;
}

function changed() {
  asking?.abort();
  clearTimeout(waiting);
  byId("unchanged")?.remove();
  byId("result").setAttribute("aria-busy", "true");
  waiting = setTimeout(refresh, PAUSE);
}

function collect({ section, data, file }) {
  const report = keptReport();
  if (data && report.file && report.file !== file && report.sections.some((each) => each.ofFile)) return words("otherFile", { name: report.file });
  const own = section.heading;
  for (let number = 2; report.sections.some((each) => each.heading === section.heading); number++) section.heading = `${own} (${number})`;
  return words(keepReport({ ...report, ...(data && { data, file }), sections: [...report.sections, section] }) ? "added" : "unkept");
}

fitFormulas();
addEventListener("resize", fitFormulas);
document.addEventListener("input", ({ target }) => target.form === form && target.name && changed());
byId("result").addEventListener("click", ({ target }) => {
  if (target.id !== "collect") return;
  isToCollect = byId("result").hasAttribute("aria-busy");
  if (isToCollect) return;
  byId("collecting").textContent = collect(JSON.parse(target.dataset.section));
  byId("to-report").hidden = false;
});
for (const link of all(".languages a")) {
  link.addEventListener("click", () => {
    const typed = new URLSearchParams(query());
    typed.set("typed", LANGUAGE);
    typed.set("language", link.lang);
    link.search = typed;
  });
}
