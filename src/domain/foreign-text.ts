/** Control characters, lone surrogates, and the invisible marks that reorder or hide text. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}\u200b\u200e\u200f\u202a-\u202e\u2066-\u2069\ufeff]/gu;
const MAX_URL_LENGTH = 2048;

/**
 * A name that anyone could have chosen, such as a token's, made safe to store and list. Markup stays: it is text, and
 * escaping it is up to whoever renders it. Overlong text is cut and ends in an ellipsis.
 */
export function cleanText(text: string, maxLength = 128): string | undefined {
  const printable = text
    .replace(/[\t\n\r]+/g, ' ')
    .replace(UNPRINTABLE, '')
    .trim();
  if (printable === '') return undefined;
  const characters = [...printable.slice(0, 2 * maxLength + 1)];
  return characters.length > maxLength ? `${characters.slice(0, maxLength - 1).join('')}…` : printable;
}

/** Only an absolute HTTP or HTTPS address is safe to hand to a page as a link or an image. */
export function cleanHttpUrl(text: string): string | undefined {
  if (text.length > MAX_URL_LENGTH || !/^https?:\/\/[^\s"'<>\\\p{Cc}]+$/iu.test(text)) return undefined;
  return URL.canParse(text) ? text : undefined;
}
