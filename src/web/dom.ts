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

export function warnings(messages: readonly { readonly message: string }[]): HTMLElement {
  return element('ul', { className: 'warnings' }, ...warningList(messages));
}

/** Plain text where there is no address to link to. */
export function externalLink(href: string | undefined, text: string): HTMLElement {
  return href ? element('a', { href, target: '_blank', rel: 'noopener noreferrer' }, text) : element('span', {}, text);
}

/** One entry of a description list. */
export function term(name: string, value: Child, className = ''): HTMLElement {
  return element('div', {}, element('dt', {}, name), element('dd', { className }, value));
}

export function svg(tag: string, attributes: Record<string, string | number>, ...children: Child[]): SVGElement {
  const node = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  fill(node, ...children);
  return node;
}
