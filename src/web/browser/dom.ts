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

function present(children: readonly Content[]): (Node | string)[] {
  return children.filter((child): child is Node | string => Boolean(child));
}

/** Leaves the children alone if they would be the same, which keeps focus and selected text. */
export function fill(element: Element, ...children: Content[]): void {
  const draft = element.cloneNode() as Element;
  draft.append(...present(children));
  if (draft.isEqualNode(element)) return;
  const links = [...element.querySelectorAll('a')];
  const focused = links.find((link) => link === document.activeElement);
  element.replaceChildren(...draft.childNodes);
  [...element.querySelectorAll('a')]
    .find(({ text }) => text === focused?.text)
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
