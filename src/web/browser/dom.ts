export type Content = Node | string | false | null | undefined;

/** Builds an element. Strings become text nodes, so nothing from a packet is ever read as markup. */
export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Readonly<Record<string, string>> = {},
  ...children: Content[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...present(children));
  return element;
}

export function svg(
  tag: string,
  attributes: Readonly<Record<string, string>>,
  ...children: Node[]
): SVGElement {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

function present(children: readonly Content[]): (Node | string)[] {
  return children.filter((child): child is Node | string => Boolean(child));
}

/** Leaves the children alone if they would be the same, which keeps focus and selected text. */
export function fill(element: Element, ...children: Content[]): void {
  const draft = element.cloneNode() as Element;
  draft.append(...present(children));
  if (draft.isEqualNode(element)) return;
  const controls = (): HTMLElement[] => [...element.querySelectorAll<HTMLElement>('a, button')];
  const focused = controls().find((control) => control === document.activeElement);
  element.replaceChildren(...draft.childNodes);
  controls()
    .find(({ textContent }) => textContent === focused?.textContent)
    ?.focus({ preventScroll: true });
}

export function button(label: string, onClick: () => void, attributes = {}): HTMLButtonElement {
  const element = h('button', { type: 'button', ...attributes }, label);
  element.addEventListener('click', onClick);
  return element;
}

/** The security policy forbids style attributes in markup, but not styles set like this. */
export function sized(className: string, side: 'width' | 'height', share: number): HTMLElement {
  const element = h('span', { class: className });
  element.style[side] = `${(100 * share).toFixed(1)}%`;
  return element;
}

/** Puts the children in order without ever moving the one that has the focus. */
export function arrange(parent: Element, children: readonly Element[]): void {
  for (const child of [...parent.children]) if (!children.includes(child)) child.remove();
  if (children.every((child, position) => parent.children[position] === child)) return;
  const focused = children.findIndex((child) => child.contains(document.activeElement));
  parent.prepend(...children.slice(0, Math.max(0, focused)));
  parent.append(...children.slice(focused + 1));
}

export function sideBySide(...cards: { element: HTMLElement }[]): HTMLElement {
  return h('div', { class: 'side-by-side' }, ...cards.map(({ element }) => element));
}
