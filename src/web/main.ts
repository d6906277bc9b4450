import { GatewaySourcesDocument, MarketSuggestionsDocument } from '../client/generated/operations.ts';
import { type Client, createClient, type WickgateError } from '../client/index.ts';
import { childOf, keepTrying } from '../client/retry.ts';
import { isRefusal, startKeyDialog, storedKey } from './api-key.ts';
import { byId, fill } from './dom.ts';
import { showFailure, showMarket } from './market-view.ts';
import { showPool } from './pool-panel.ts';
import { showPositions } from './position-list.ts';
import { createPriceChart } from './price-chart.ts';
import { startSearchBox } from './search-box.ts';
import { showConnection, showNotice } from './status.ts';
import { startTheme } from './theme.ts';
import { linkTo, readUrlState, type UrlState } from './url-state.ts';

const SANDBOX_ACCOUNT = `0x${'1'.repeat(40)}`;

const chart = createPriceChart();
const askForKey = startKeyDialog(connect);
const accountInput = byId('account-address', HTMLInputElement);
const parts = new Map<string, { shows: string; lifetime: AbortController }>();
let client: Client;

/** Restarts a part of the page only if what it shows has changed. */
function update(part: string, shows: string, start: (signal: AbortSignal) => void): void {
  const current = parts.get(part);
  if (current?.shows === shows && !current.lifetime.signal.aborted) return;
  current?.lifetime.abort();
  const lifetime = childOf(client.closed);
  parts.set(part, { shows, lifetime });
  start(lifetime.signal);
}

function onError(error: WickgateError): void {
  if (isRefusal(error)) askForKey(error);
}

function go(change: UrlState): void {
  history.pushState(null, '', linkTo(change));
  render();
}

function render(): void {
  const { market, interval, account } = readUrlState();

  update('market', `${market} ${interval}`, (signal) => {
    if (market === undefined) return;
    const onResolved = (resolved: { symbol: string }, chosen: UrlState['interval']): void => {
      history.replaceState(null, '', linkTo({ market: resolved.symbol, interval: chosen }));
      Object.assign(parts.get('market') ?? {}, { shows: `${resolved.symbol} ${chosen}` });
      update('pool', resolved.symbol, (poolSignal) => showPool(client, resolved.symbol, poolSignal));
    };
    if (parts.get('pool')?.shows !== market) parts.get('pool')?.lifetime.abort();
    const onInterval = (picked: UrlState['interval']): void => go({ interval: picked });
    showMarket({ client, chart, signal, onResolved, onInterval, onError, retry: connect }, market, interval);
  });

  update('account', account ?? '', (signal) => {
    showAccountPanel(account !== undefined);
    accountInput.value = account ?? '';
    if (account === undefined) fill(byId('positions'));
    else showPositions(client, account, signal);
  });
}

function showAccountPanel(open: boolean): void {
  byId('account').hidden = !open;
  byId('positions-toggle').ariaExpanded = String(open);
}

/** Starts afresh: at load, with a new key, and when the user asks to try again. */
function connect(): void {
  client?.close();
  client = createClient({ url: new URL('graphql', location.href), apiKey: storedKey() });
  const signal = client.closed;
  showConnection('loading');
  showNotice('Loading…');

  async function start(): Promise<void> {
    const { data } = await client.query(GatewaySourcesDocument, {}, signal);
    byId('simulated').hidden = !data.sources.some(({ simulated }) => simulated);
    const market = readUrlState().market ?? (await firstMarket(signal));
    if (market === undefined)
      showNotice('Choose a market', 'Search above, or type a symbol such as pool:ethereum:<address>.');
    else history.replaceState(null, '', linkTo({ market }));
    render();
  }
  void keepTrying(start, { signal, onError: (error) => showFailure({ onError, retry: connect }, error) });
}

async function firstMarket(signal: AbortSignal): Promise<string | undefined> {
  for (const search of ['BTC/USDT', 'BTC', 'ETH']) {
    const { data } = await client.query(MarketSuggestionsDocument, { search, first: 1 }, signal);
    const symbol = data.markets?.nodes[0]?.symbol;
    if (symbol) return symbol;
  }
  return undefined;
}

byId('positions-toggle').addEventListener('click', () => {
  const opening = byId('account').hidden === true;
  if (opening && !byId('simulated').hidden) go({ account: SANDBOX_ACCOUNT });
  else if (!opening) go({ account: undefined });
  showAccountPanel(opening);
  if (opening) accountInput.focus();
});
byId('account-form').addEventListener('submit', (event) => {
  event.preventDefault();
  go({ account: accountInput.value.trim() });
});
addEventListener('popstate', render);
startSearchBox(
  () => client,
  (market) => go({ market }),
);
startTheme(chart.restyle);
connect();
