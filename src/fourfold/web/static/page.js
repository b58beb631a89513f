// Keeps the page in step with the form. The server works out every result; this only asks and swaps.
"use strict";

const form = document.getElementById("inputs");
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const byId = (id) => document.getElementById(id);
const WORDS = JSON.parse(byId("words").textContent);
const words = (name, values = {}) => WORDS[name].replace(/\{(\w+)\}/g, (_, key) => values[key]);
const PAUSE = 160; // milliseconds without typing before the server is asked
let waiting, asking;

function query() {
  const pairs = [...new FormData(form)].filter(([name, value]) => value !== "" || name === "cell" || name.startsWith("means-"));
  return new URLSearchParams(pairs).toString();
}

function swapIn(page) {
  const focused = document.activeElement?.id;
  for (const old of all("[data-live]")) {
    const fresh = page.getElementById(old.id);
    // A part with a key holds inputs, so it is left alone unless it is about something else now.
    const same = !fresh || ("key" in old.dataset ? old.dataset.key === fresh.dataset.key : old.innerHTML === fresh.innerHTML);
    if (!same) old.replaceChildren(...fresh.childNodes);
    if (fresh) Object.assign(old.dataset, fresh.dataset);
  }
  for (const option of all("[data-option]")) option.hidden = page.getElementById(option.id)?.hidden ?? false;
  const cells = all("[name=cell]", page);
  const twins = [...all("[name=cell]").map((cell, place) => [cell, cells[place]]), ...all("#inputs [id][name]").map((input) => [input, page.getElementById(input.id)])];
  for (const [input, twin] of twins) input.ariaInvalid = twin?.getAttribute("aria-invalid") ?? null;
  all("details:has([aria-invalid])").forEach((details) => (details.open = true));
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
    const message = words("silent");
    byId("result").replaceChildren(Object.assign(document.createElement("p"), { className: "error", textContent: message }));
    byId("spoken").textContent = message;
  }
  byId("result").removeAttribute("aria-busy");
}

function changed() {
  showTotals();
  asking?.abort();
  clearTimeout(waiting);
  byId("result").setAttribute("aria-busy", "true");
  waiting = setTimeout(refresh, PAUSE);
}

function wholeNumber(text) {
  const plain = text.trim();
  return /^(\d+|[1-9]\d{0,2}([\s,.']\d{3})+)$/.test(plain) ? Number(plain.replace(/\D/g, "")) : NaN;
}

function showTotals() {
  for (const table of all(".grid")) {
    const cells = all("input", table).map((input) => wholeNumber(input.value));
    for (const total of all("[data-sum]", table)) {
      const sum = total.dataset.sum.split(" ").reduce((so, place) => so + cells[place], 0);
      total.textContent = Number.isNaN(sum) ? "" : sum.toLocaleString("en");
    }
  }
}

function addStratum() {
  const table = document.querySelector(".grid").cloneNode(true);
  const number = all(".grid").length + 1;
  table.querySelector("caption span").textContent = number;
  for (const input of all("input", table)) {
    input.value = "";
    input.ariaInvalid = null;
    input.ariaLabel = words("inStratum", { cell: input.ariaLabel, number });
  }
  byId("strata").append(table);
  showTotals();
  return table;
}

async function upload(file) {
  const say = (text) => (byId("data-error").textContent = byId("spoken").textContent = text);
  const most = Number(byId("file").dataset.largestMb);
  if (file.size > most * 1e6) return say(words("tooLarge"));
  say("");
  byId("data-help").textContent = words("reading", { name: file.name });
  try {
    const response = await fetch(`/api/v1/uploads?name=${encodeURIComponent(file.name)}`, { method: "POST", body: file });
    const answer = await response.json();
    if (!response.ok) return say(answer.message);
    await forget();
    location.assign(`${location.pathname}?data=${answer.data}`);
  } catch {
    say(words("unopened"));
  }
}

async function forget() {
  if (form.elements.data) await fetch(`/api/v1/uploads/${encodeURIComponent(form.elements.data.value)}`, { method: "DELETE" });
}

if (form) {
  showTotals();
  document.addEventListener("input", (event) => {
    const { name, value, checked } = event.target;
    if (event.target.form !== form || !name) return;
    // "Every yes/no column" and particular columns exclude each other.
    if (name === "exposure" && checked) all("[name=exposure]").forEach((box) => (box.checked &&= (box.value === "all") === (value === "all")));
    changed();
  });
  // Another sheet, block or encoding means other columns, so the lists of them are made afresh.
  for (const name of ["sheet", "cell_range", "encoding"]) byId(name)?.addEventListener("change", () => location.assign(`${location.pathname}?${query()}`));
  byId("add-stratum")?.addEventListener("click", () => addStratum().querySelector("input").focus());
  byId("file")?.addEventListener("change", (event) => event.target.files.length && upload(event.target.files[0]));
  byId("forget")?.addEventListener("click", () => forget().then(() => location.assign(location.pathname)));
  for (const kind of byId("drop") ? ["dragover", "dragleave", "drop"] : []) {
    document.addEventListener(kind, (event) => {
      event.preventDefault();
      byId("drop").classList.toggle("over", kind === "dragover");
      if (kind === "drop" && event.dataTransfer.files.length) upload(event.dataTransfer.files[0]);
    });
  }
}
