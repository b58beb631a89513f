// The report as a download, and a report file as a project.
import { posted } from "./server.js";

export async function download(extension) {
  const response = await posted(`/report/${extension}`, keptReport());
  const [, name] = response.headers.get("content-disposition").match(/filename(?:="|\*=UTF-8'')([^"]*)/);
  const link = made("a", { href: URL.createObjectURL(await response.blob()), download: decodeURIComponent(name) });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export async function openReportFile(file) {
  return (await posted("/report/open", file)).json();
}
