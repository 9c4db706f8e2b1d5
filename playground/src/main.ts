// Starts the page, and gives the buttons of its header their actions.

import { linkTo } from "./address";
import { Desk } from "./desk";
import { announce, find, onClick } from "./dom";
import { loadModule } from "./engine";
import { EXAMPLES } from "./examples";
import { save, withFiles } from "./files";
import type { Work } from "./protocol";

function offerExamples(desk: Desk): void {
  const menu = find("examples", HTMLSelectElement);
  const byTitle = new Map(Object.values(EXAMPLES).flatMap((examples) => Object.entries(examples)));
  for (const [label, examples] of Object.entries(EXAMPLES)) {
    const group = Object.assign(document.createElement("optgroup"), { label });
    group.append(...Object.keys(examples).map((title) => new Option(title)));
    menu.append(group);
  }
  menu.addEventListener("change", () => {
    const example = byTitle.get(menu.value);
    if (example !== undefined) desk.open(example);
  });
  // On a closed menu these keys would choose at once, and so replace the work.
  menu.addEventListener("keydown", (event) => {
    const isMove = /^(Arrow.+|Page.+|Home|End|\S)$/.test(event.key) && !(event.ctrlKey || event.metaKey || event.altKey);
    if (!isMove || !("showPicker" in menu)) return;
    event.preventDefault();
    menu.showPicker();
  });
  // Until then it keeps its place, so that the next example is one key away.
  menu.addEventListener("blur", () => (menu.value = ""));
}

function offerFiles(desk: Desk): void {
  const chooser = find("file", HTMLInputElement);
  onClick("open", () => chooser.click());
  chooser.addEventListener("change", async () => {
    const reply = await withFiles(desk.work, [...(chooser.files ?? [])], desk.engine);
    chooser.value = "";
    if ("failure" in reply) announce(reply.failure);
    else desk.open(reply.answer);
  });
  onClick("definitions-save", () => save(desk.work.definitions));
  onClick("program-save", () => save(desk.work.program));
  onClick("listing-save", () => {
    const { current } = desk.listing;
    if (current === null) announce("There is no translation to save. Mend the definitions first.");
    else save({ name: `${current.function}.stv`, text: current.text });
  });
}

async function share(work: Work, contents: string): Promise<void> {
  const link = linkTo(work);
  if (link === null) return announce("This work is too long for a link. Save it, and share the files.");
  const [text, field] = [find("sharing-text", HTMLElement), find("link", HTMLInputElement)];
  text.textContent = contents;
  field.value = link;
  find("sharing", HTMLDialogElement).showModal();
  field.select();
  try {
    await navigator.clipboard.writeText(link);
    text.append(" The link is copied.");
  } catch {
    text.append(" Copy it from here.");
  }
}

function offerSharing(desk: Desk): void {
  onClick("share", () => share(desk.work, "It holds everything on this page."));
  onClick("share-task", () => {
    const task = { ...desk.work, program: { ...desk.work.program, text: "" }, starter: null };
    return share(task, "It holds the task and the definitions. In place of your program, it opens with only the declarations.");
  });
}

function start(module: WebAssembly.Module): void {
  const desk = new Desk(module);
  offerExamples(desk);
  offerFiles(desk);
  offerSharing(desk);
  onClick("restart", () => desk.restartProgram());
  onClick("show-help", () => find("help", HTMLDialogElement).showModal());
}

loadModule().then(start, (why: unknown) => {
  announce(`prstv could not be loaded (${String(why)}). Open this folder through a web server, and not as a file.`);
});
