import { compare, type Decimal, ZERO } from '../../domain/decimal.ts';
import { badInput, quoted } from '../../domain/errors.ts';

const MAX_SEARCH_LENGTH = 200;

export type Maybe<T> = T | null | undefined;

/** Blank text is no filter, as when a search box is empty. */
export function parseSearch(text: Maybe<string>): string | undefined {
  const search = text?.trim() || undefined;
  if (search && (search.length > MAX_SEARCH_LENGTH || /[\p{Cc}\p{Cs}]/u.test(search))) {
    throw badInput(`\`search\` must be one line of up to ${MAX_SEARCH_LENGTH} characters.`);
  }
  return search;
}

/** Zero is no filter. */
export function parseMinimum(name: string, value: Maybe<Decimal>): Decimal | undefined {
  if (value && compare(value, ZERO) < 0) throw badInput(`\`${name}\` must not be negative.`);
  return value && value !== ZERO ? value : undefined;
}

/** Sorted and distinct, so that equal filters name the same list. An empty list is no filter. */
export function parseChoices<T extends string>(choices: Maybe<readonly T[]>): T[] | undefined {
  return choices?.length ? [...new Set(choices)].sort() : undefined;
}

export function parseSlug(name: string, text: string): string {
  const slug = text.trim().toLowerCase();
  if (slug.length <= 100 && /^[a-z\d]+(?:-[a-z\d]+)*$/.test(slug)) return slug;
  throw badInput(`\`${name}\` takes slugs made of letters, digits and single dashes, not ${quoted(text)}.`);
}
