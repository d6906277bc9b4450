import { GatewaySourcesDocument, MarketSuggestionsDocument } from '../client/generated/operations.ts';
import { type Client, createClient, type Interval, type WickgateError } from '../client/index.ts';
import { childOf, keepTrying } from '../client/retry.ts';
import { showAccount, startAccountForm } from './account-form.ts';
import { isRefusal, startKeyDialog, storedKey } from './api-key.ts';
import { startChartTools } from './chart-tools.ts';
import { byId } from './dom.ts';
import { showFacts } from './facts-panel.ts';
import { allowRemoteLogos } from './logo.ts';
import { showHeading } from './market-heading.ts';
import { type Market, showFailure, showMarket } from './market-view.ts';
import { createPriceChart } from './price-chart.ts';
import { startSearchBox } from './search-box.ts';
import { showConnection, showNotice } from './status.ts';
import { startTheme } from './theme.ts';
import { go, linkTo, readUrlState } from './url-state.ts';
import { createWatchlist } from './watchlist.ts';

const chart = createPriceChart();
const watchlist = createWatchlist();
const askForKey = startKeyDialog(connect);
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

function onResolved(market: Market, interval: Interval): void {
  history.replaceState(null, '', linkTo({ market: market.symbol, interval }));
  Object.assign(parts.get('chart') ?? {}, { shows: `${market.symbol} ${interval}` });
  update('market', market.symbol, (signal) => {
    showHeading(client, market, signal);
    showFacts(client, market.symbol, signal);
    watchlist.setCurrent(market.symbol);
    signal.addEventListener('abort', () => watchlist.setCurrent(undefined));
  });
}

function render(): void {
  const { market, interval, account, chain } = readUrlState();
  update('chart', `${market} ${interval}`, (signal) => {
    if (parts.get('market')?.shows !== market) parts.get('market')?.lifetime.abort();
    if (market === undefined)
      showNotice('Choose a market', 'Search above, or type a symbol such as pool:ethereum:<address>.');
    else showMarket({ client, chart, signal, onResolved, onError, retry: connect }, market, interval);
  });
  update('account', `${chain} ${account}`, (signal) => showAccount(client, signal));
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
    const isSimulated = data.sources.some(({ simulated }) => simulated);
    byId('simulated').hidden = !isSimulated;
    allowRemoteLogos(!isSimulated);
    history.replaceState(null, '', linkTo({ market: readUrlState().market ?? (await firstMarket(signal)) }));
    render();
    watchlist.connect(client);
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

addEventListener('popstate', render);
startSearchBox(
  () => client,
  (market) => go({ market }),
);
startAccountForm();
startChartTools(chart.setStyle);
startTheme(chart.applyTheme);
connect();
