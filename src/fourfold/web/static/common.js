// What every page has: its words, the report that the browser keeps, copying, and a place to drop a file.
"use strict";

const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const byId = (id) => document.getElementById(id);
const made = (tag, properties) => Object.assign(document.createElement(tag), properties);
const LANGUAGE = document.documentElement.lang;
const WORDS = JSON.parse(byId("words").textContent);
const words = (name, values = {}) => WORDS[name].replace(/\{(\w+)\}/g, (_, key) => values[key]);
const REPORT_KEY = "fourfold-report-1";

function keptReport() {
  try {
    const found = JSON.parse(localStorage.getItem(REPORT_KEY));
    if (Array.isArray(found.sections)) return found;
  } catch {}
  return { title: "", sections: [] };
}

function showCollected() {
  const size = keptReport().sections.length;
  byId("collected").textContent = size ? `(${size})` : "";
}

// Whether the browser took it.
function keepReport(report) {
  try {
    localStorage.setItem(REPORT_KEY, JSON.stringify(report));
  } catch {
    return false;
  }
  showCollected();
  return true;
}

// Word keeps the rules, and a spreadsheet takes each cell as text: no formula, and no date from 3/9.
function tableForClipboard(table) {
  const text = (cell) => cell.textContent.replace(/^(?=[=@]|[+-](?![\d∞]))/, "'");
  const escaped = (cell) => made("p", { textContent: text(cell) }).innerHTML;
  const style = (cell) => `mso-number-format:'\\@';padding:2pt 6pt;text-align:${cell.matches(".number") ? "right" : "left"};${cell.closest("thead") ? "font-weight:bold;border-bottom:1px solid" : ""}`;
  const rows = [...table.rows].map((row) => [...row.cells]);
  const body = rows.map((cells) => `<tr>${cells.map((cell) => `<td style="${style(cell)}">${escaped(cell)}</td>`).join("")}</tr>`);
  return {
    "text/html": `<table style="border-collapse:collapse;border-top:1px solid;border-bottom:1px solid">${body.join("")}</table>`,
    "text/plain": rows.map((cells) => cells.map(text).join("\t")).join("\n"),
  };
}

// A page that comes from another computer without HTTPS, as in a classroom, has only the older way.
function copyByCommand(forms) {
  const fill = (event) => {
    event.preventDefault();
    for (const [type, content] of Object.entries(forms)) event.clipboardData.setData(type, content);
  };
  document.addEventListener("copy", fill);
  const isCopied = document.execCommand("copy");
  document.removeEventListener("copy", fill);
  if (!isCopied) throw new Error("not copied");
}

async function copy(source, button) {
  const forms = source.matches("table") ? tableForClipboard(source) : { "text/plain": source.href ?? source.textContent };
  const label = words(source.matches("table") ? "copyTable" : "copy");
  try {
    if (!navigator.clipboard) copyByCommand(forms);
    else await navigator.clipboard.write([new ClipboardItem(Object.fromEntries(Object.entries(forms).map(([type, content]) => [type, new Blob([content], { type })])))]);
    button.textContent = words("copied");
  } catch {
    button.textContent = words("notCopied");
  }
  setTimeout(() => (button.textContent = label), 2500);
}

function offerCopies() {
  all("#result .copy").forEach((button) => button.remove());
  for (const source of all("#result :is(table, .lead, .boxed, .again dd > *)")) {
    const button = made("button", { type: "button", className: "quiet copy", textContent: words(source.matches("table") ? "copyTable" : "copy") });
    button.addEventListener("click", () => copy(source, button));
    (source.closest(".scrolls") ?? source).after(button);
  }
}

function forget(identifier) {
  return fetch(`/api/v1/uploads/${encodeURIComponent(identifier)}`, { method: "DELETE" });
}

// `uploaded` is called with the copy's id and the file's name.
function takeFiles(uploaded) {
  if (!byId("drop")) return; // a classroom's calculator takes none
  const say = (text) => (byId("data-error").textContent = text);
  async function upload(file) {
    if (file.size > byId("file").dataset.largestMb * 1e6) return say(words("tooLarge"));
    const help = byId("data-help").textContent;
    say("");
    byId("data-help").textContent = words("reading", { name: file.name });
    try {
      const response = await fetch(`/api/v1/uploads?${new URLSearchParams({ name: file.name, language: LANGUAGE })}`, { method: "POST", body: file });
      const answer = await response.json();
      await (response.ok ? uploaded(answer.data, file.name) : say(answer.message));
    } catch {
      say(words("unopened"));
    }
    byId("data-help").textContent = help;
  }
  byId("file").addEventListener("change", (event) => event.target.files.length && upload(event.target.files[0]));
  byId("practice").addEventListener("click", async ({ target }) => {
    const name = target.dataset.example;
    if (!name) return;
    const response = await fetch(`/examples/${name}`).catch(() => null);
    if (response?.ok) upload(new File([await response.blob()], name));
    else say(words("unopened"));
  });
  for (const kind of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(kind, (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      byId("drop").classList.toggle("over", kind === "dragover");
      if (kind === "drop" && event.dataTransfer.files.length) upload(event.dataTransfer.files[0]);
    });
  }
}

document.addEventListener("click", ({ target }) => {
  for (const menu of all(".menu[open]")) if (!menu.firstElementChild.contains(target)) menu.open = false;
});
document.addEventListener("keydown", ({ key }) => key === "Escape" && all(".menu[open]").forEach((menu) => (menu.open = false)));
addEventListener("storage", showCollected);
addEventListener("pageshow", showCollected);
offerCopies();
