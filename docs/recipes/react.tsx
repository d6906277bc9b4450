import { createClient } from 'wickgate/client';
import { useTickers, WickgateProvider } from 'wickgate/react';

const client = createClient({ url: 'http://127.0.0.1:4000/graphql' });

function Watchlist() {
  const { tickers, loading, error } = useTickers(['binance:BTC/USDT', 'binance:ETH/USDT']);
  if (loading) return <p>Loading…</p>;
  return (
    <ul>
      {error && <li role="alert">{error.message}</li>}
      {tickers.map(({ market, lastPrice, stale }) => (
        <li key={market} style={{ opacity: stale ? 0.5 : 1 }}>
          {market} {lastPrice ?? 'has no price'}
        </li>
      ))}
    </ul>
  );
}

export default function App() {
  return (
    <WickgateProvider client={client}>
      <Watchlist />
    </WickgateProvider>
  );
}
