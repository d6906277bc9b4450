import type { Interval } from '../client/index.ts';
import { INTERVAL_LABELS } from './intervals.ts';

/** What the page shows. It lives in the URL, so that a view can be shared and the back button works. */
export interface UrlState {
  readonly market?: string;
  readonly interval?: Interval;
  readonly account?: string;
}

export function readUrlState(): UrlState {
  const query = new URLSearchParams(location.search);
  const wanted = query.get('interval');
  return {
    market: query.get('market') || undefined,
    interval: [...INTERVAL_LABELS].find((names) => names.some((name) => name === wanted))?.[0],
    account: query.get('account') || undefined,
  };
}

export function linkTo(change: UrlState): string {
  const entries = Object.entries({ ...readUrlState(), ...change }).filter(([, value]) => value !== undefined);
  return `?${new URLSearchParams(entries)}`.replaceAll('%3A', ':').replaceAll('%2F', '/');
}
