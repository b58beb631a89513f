// Asking the calculator, and putting its answer on the page without losing the user's place.

export async function posted(path, content, signal) {
  const body = content instanceof Blob ? content : JSON.stringify(content);
  const response = await fetch(`${path}?language=${LANGUAGE}`, { method: "POST", body, signal }).catch(() => null);
  if (response?.ok) return response;
  const refusal = await response?.json().catch(() => null);
  throw new Error(refusal?.message ?? words("silent"));
}

let lastFocused = "";
document.addEventListener("focusin", ({ target }) => {
  lastFocused = target.id;
});

// After an action, the focus goes to the start of the pane if its button has gone.
export function showHtml(pane, html, afterAction = false) {
  const focused = document.activeElement;
  const hadFocus = pane.contains(focused);
  const opened = all("details[open][id]", pane).map((each) => each.id);
  const { scrollTop } = pane;
  pane.replaceChildren(...new DOMParser().parseFromString(html, "text/html").body.childNodes);
  for (const id of opened) byId(id)?.setAttribute("open", "");
  const same = byId(afterAction ? lastFocused : focused.id);
  const isSame = pane.contains(same) && !same.disabled;
  pane.scrollTop = isSame || !afterAction ? scrollTop : 0;
  if (afterAction) {
    const next = pane.querySelector("[data-next]") ?? (isSame ? same : pane.querySelector("h2"));
    pane.addEventListener("settled", () => next?.focus(), { once: true });
  } else if (hadFocus && isSame) {
    // A search that was begun while the answer was on its way goes on.
    if (focused.matches("[role=combobox]")) same.value = focused.value;
    same.focus({ preventScroll: true });
  }
}
