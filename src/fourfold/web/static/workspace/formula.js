// A formula is put together from buttons and picked variables, at the cursor.

export function insertIntoFormula(text) {
  const formula = byId("formula");
  formula.setRangeText(text, formula.selectionStart, formula.selectionEnd, "end");
  // The cursor goes inside a function's brackets.
  if (text.endsWith("()")) formula.setSelectionRange(formula.selectionEnd - 1, formula.selectionEnd - 1);
  formula.focus();
  formula.dispatchEvent(new Event("input", { bubbles: true }));
}
