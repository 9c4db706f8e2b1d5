// Finding and making elements. A string always becomes text, never markup.

export function find<T extends Element>(id: string, type: new () => T): T {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page has no #${id}`);
  return found;
}

export function element(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

export function button(label: string, action: () => void): HTMLElement {
  const made = element("button", "", label);
  made.addEventListener("click", action);
  return made;
}

export function onClick(id: string, action: () => unknown): void {
  find(id, HTMLElement).addEventListener("click", action);
}

/** A message's sentence, in which backquotes mark code. */
export function sentence(text: string): (Node | string)[] {
  return text.split(/`([^`]+)`/).map((part, at) => (at % 2 === 1 ? element("code", "", part) : part));
}

/** Says something about the page as a whole; the empty text takes it away. */
export function announce(text: string): void {
  find("notice", HTMLElement).textContent = text;
}
