// A file dropped on the first page, or on the page of a study of files, opens in the workspace.
"use strict";

takeFiles((data, file) => {
  const kept = keptReport();
  const isOther = kept.file && kept.file !== file;
  const hasWork = kept.sections.length > 0 || Object.keys(kept.reading ?? {}).length > 0;
  if (isOther && hasWork && !confirm(words("replace"))) return forget(data);
  if (kept.data) forget(kept.data);
  if (keepReport({ ...(isOther ? { title: "", sections: [] } : kept), data, file })) location.assign("/analyses");
  else byId("data-error").textContent = words("unkept");
});
