// What the outputs may show of an HTTP request target, which is text from a packet.

export const MASK = '***';
export const PLACEHOLDER = '{id}';

const EMAIL = /[^\s@]@[^\s@]+\.[a-z]{2,}/i;
/** Such as logo@2x.png and react@18.2.0.tgz. */
const FILE_WITH_AT = /@v?\d[\w.-]*\.(?:png|jpe?g|gif|webp|avif|svg|m?js|css|json|map|tgz|zip)$/i;
/** Base64 of `{"`, which begins a JWT and many a signed cookie. */
const ENCODED_JSON = /(?<![A-Za-z\d])eyJ[\w-]{8}/;
/** Keys whose issuers mark them: Stripe, GitHub, GitLab, Slack and AWS. */
const MARKED_KEY = /\b(?:[sr]k_(?:live|test)_|gh[pousr]_|github_pat_|glpat-|xox[a-z]-|A[KS]IA)[\w-]{10}/;
const SECRET_WORD =
  '(?:[a-z]+[-_])?(?:pass(?:word|wd|phrase)?|pwd|secret|(?:access|auth|refresh)?token|api[-_]?key|j?session[-_]?id|otp)';
const SECRET_LABEL = new RegExp(`^${SECRET_WORD}$`, 'i');
const SECRET_ASSIGNMENT = new RegExp(`(?:^|[^a-z])${SECRET_WORD}[=:].`, 'i');
/** What follows /password or /token in a route that has no secret there. */
const ROUTE_WORD =
  /^(?:reset|change|forgot|new|edit|update|create|confirm|verify|validate|refresh|revoke|introspect|info|policy)$/i;
const UUID = /[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}/gi;
const LONG_HEX = /(?<![a-z\d])(?=\d*[a-f])(?=[a-f]*\d)[\da-f]{24,}(?![a-z\d])/i;
const FILE_NAME = /\.(?:[a-z]{2,5}|[a-z]{2,4}\d|7z)$/i;
const WORD = /[A-Za-z][a-z]{2,}/g;
/** The share of random text that happens to read as words is nearly always less. */
const MOST_IN_WORDS = 0.6;
const VERSION = /^v\d+(?:(?:alpha|beta|p)\d+)*$/i;

const enum Random {
  ShortestToken = 16,
  ShortestId = 8,
}

/** Twice, as a URL inside another is encoded twice. */
function decoded(segment: string): string {
  const decode = (text: string): string =>
    text.replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
  return decode(decode(segment));
}

/** Whether text has digits all through it, or mixes cases or digits and has few words. */
function looksRandom(text: string, shortest: number): boolean {
  const { length } = text.replace(/[^a-z\d]/gi, '');
  if (length < shortest) return false;
  const digitsInside = text.match(/[a-z]\d+(?=[a-z])/gi)?.length ?? 0;
  const isMixed = digitsInside >= 2 || /[a-z][A-Z]/.test(text);
  const words = (text.match(WORD) ?? []).filter((word) => /[aeiou]/i.test(word));
  return digitsInside >= 3 || (isMixed && words.join('').length < length * MOST_IN_WORDS);
}

function isSecret(segment: string, before: string): boolean {
  const text = decoded(segment);
  if (text === '') return false;
  if (SECRET_LABEL.test(decoded(before)) && !ROUTE_WORD.test(text)) return true;
  if (EMAIL.test(text) && !FILE_WITH_AT.test(text)) return true;
  if (ENCODED_JSON.test(text) || MARKED_KEY.test(text) || SECRET_ASSIGNMENT.test(text)) return true;
  if (FILE_NAME.test(text)) return false;
  return LONG_HEX.test(text) || looksRandom(text.replace(UUID, ''), Random.ShortestToken);
}

/** The scheme and host of an absolute target, and the segments of its path, without parameters or a query. */
function split(target: string): { origin: string; segments: string[] } {
  // A password may hold any of the delimiters, so it goes first.
  const bare = target.replace(/^(\w+:\/\/|(?![/*]|\w+:\/\/))(?:[^/]*@)/, '$1').replace(/[?#].*/s, '');
  const origin = /^(?:\w+:\/\/)?[^/]*/.exec(bare)![0];
  const segments = bare.slice(origin.length).split('/');
  return { origin, segments: segments.map((segment) => segment.replace(/;.*/s, '')) };
}

/** Drops the query, `user:password@` and `;parameters`, and masks tokens, JWTs, e-mail addresses and passwords. */
export function maskTarget(target: string): string {
  const { origin, segments } = split(target);
  return (
    origin +
    segments.map((segment, at) => (isSecret(segment, segments[at - 1] ?? '') ? MASK : segment)).join('/')
  );
}

function isId(part: string): boolean {
  if (VERSION.test(part)) return false;
  return /^\d+$|\d{4}|^(?=.*\d)[\da-f]{7,}$/i.test(part) || looksRandom(part, Random.ShortestId);
}

function foldSegment(segment: string): string {
  if (segment === MASK || /^[\d.,:_-]*\d$/.test(segment)) return PLACEHOLDER;
  const parts = segment.replace(UUID, PLACEHOLDER).split(/([._-])/);
  return parts.map((part) => (isId(part) ? PLACEHOLDER : part)).join('');
}

/** The path that requests of one kind share: `/orders/17/items` gives `/orders/{id}/items`. It holds no secret. */
export function foldTarget(target: string): string {
  const { origin, segments } = split(maskTarget(target));
  return origin + segments.map(foldSegment).join('/');
}
