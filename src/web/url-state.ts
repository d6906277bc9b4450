import { element } from './dom.ts';

const NAMES = ['market', 'interval', 'account', 'chain'] as const;

/** What the page shows, as it was typed. It lives in the URL, so that a view can be shared and the back button works. */
export type UrlState = { readonly [Name in (typeof NAMES)[number]]?: string };

export function readUrlState(): UrlState {
  const query = new URLSearchParams(location.search);
  return Object.fromEntries(NAMES.map((name) => [name, query.get(name) || undefined]));
}

export function linkTo(change: UrlState): string {
  const entries = Object.entries({ ...readUrlState(), ...change }).filter(([, value]) => value !== undefined);
  return `?${new URLSearchParams(entries)}`.replaceAll('%3A', ':').replaceAll('%2F', '/');
}

/** Moves to another view as the back button does, so that one listener serves both. */
export function go(change: UrlState): void {
  history.pushState(null, '', linkTo(change));
  dispatchEvent(new PopStateEvent('popstate'));
}

/** A plain click changes the chart in place. Any other opens the market as a link would. */
export function marketLink(market: string): HTMLAnchorElement {
  return element('a', {
    href: `?${new URLSearchParams({ market })}`,
    onclick(event) {
      if (event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
      event.preventDefault();
      go({ market });
      // On a phone the lists are below the chart.
      scrollTo({ top: 0 });
    },
  });
}
