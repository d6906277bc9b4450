import { badInput } from '../../../domain/errors.ts';

/** Reads the cursor of a list whose pages are numbered from 1. */
export function pageNumber(cursor: string | null): number {
  if (cursor === null) return 1;
  if (/^[1-9]\d{0,5}$/.test(cursor)) return Number(cursor);
  throw badInput('This cursor names no page of the list. Start again without it.');
}
