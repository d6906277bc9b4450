type Child = Node | string | false | null | undefined;

/** Strings become text nodes. The page never parses markup, so no vendor's text can become any. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<Omit<HTMLElementTagNameMap[Tag], 'innerHTML' | 'outerHTML'>>,
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const node = Object.assign(document.createElement(tag), properties);
  fill(node, ...children);
  return node;
}

export function fill(parent: Element, ...children: Child[]): void {
  parent.replaceChildren(...children.filter((child) => child instanceof Node || typeof child === 'string'));
}

export function byId(id: string): HTMLElement;
export function byId<T extends HTMLElement>(id: string, type: new () => T): T;
export function byId(id: string, type: new () => HTMLElement = HTMLElement): HTMLElement {
  const found = document.getElementById(id);
  if (found instanceof type) return found;
  throw new Error(`The page has no #${id}.`);
}

export function note(text: string, tone: 'muted' | 'warn' | 'down' = 'muted'): HTMLElement {
  return element('p', { className: tone }, text);
}

export function warningList(messages: readonly { readonly message: string }[]): HTMLElement[] {
  return [...new Set(messages.map(({ message }) => message))].map((text) => element('li', {}, text));
}
