/** Escapes control and text-direction characters, so that foreign text cannot steer a terminal. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** Characters of a peer's reason for a refusal that go into the log. */
export const LONGEST_REASON = 300;
