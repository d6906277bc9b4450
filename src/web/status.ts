import type { CandleFeed, FeedState } from '../client/index.ts';
import { byId, element, fill, warningList } from './dom.ts';
import { formatAge, formatZone } from './format-time.ts';
import { displayName } from './market-label.ts';

export const STALE = { message: 'These figures may be out of date, because their source cannot be reached.' };

const BADGES: Readonly<Record<FeedState | 'stale', [text: string, tone: string]>> = {
  loading: ['Loading', 'muted'],
  connecting: ['Connecting', 'muted'],
  live: ['Live', 'up'],
  stale: ['Stale', 'warn'],
  reconnecting: ['Reconnecting', 'warn'],
  failed: ['Offline', 'down'],
};

export function showConnection(state: FeedState | 'stale'): void {
  const [text, tone] = BADGES[state];
  const badge = byId('connection');
  if (badge.textContent !== text) badge.textContent = text;
  badge.className = `badge ${tone}`;
}

/** Covers the chart. With no arguments, uncovers it. */
export function showNotice(title?: string, detail?: string, retry?: () => void): void {
  const notice = byId('notice');
  notice.hidden = title === undefined;
  fill(
    notice,
    title && element('strong', {}, title),
    detail && element('p', {}, detail),
    retry && element('button', { type: 'button', onclick: retry }, 'Try again'),
  );
}

export function showWarnings(warnings: readonly { readonly message: string }[]): void {
  fill(byId('warnings'), ...warningList(warnings));
}

/** `changedAtMs` is when the stream last changed a candle, by the browser's clock. */
export function showFreshness(provenance: CandleFeed['provenance'], changedAtMs: number | undefined): void {
  const names = [...new Set(provenance.map(({ source }) => displayName(source)))];
  const fetchedAtMs = Math.max(...provenance.map(({ fetchedAt }) => Date.parse(fetchedAt)));
  const age = `${changedAtMs ? 'updated' : 'fetched'} ${formatAge(Date.now() - (changedAtMs ?? fetchedAtMs))}`;
  byId('freshness').textContent = names.length > 0 ? `Source: ${names.join(', ')} · ${age}` : '';
  byId('zone').textContent = `Times in ${formatZone()}`;
}
