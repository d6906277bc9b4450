import { type ReactElement, StrictMode, useState } from 'react';
import { createRoot } from 'react-dom/client';
import { createClient } from 'wickgate/client';
import { WickgateProvider } from 'wickgate/react';
import { Chart } from './chart.tsx';
import { Portfolio } from './portfolio.tsx';
import { Watchlist } from './watchlist.tsx';
import './style.css';

const MARKETS = [
  'binance:BTC/USDT',
  'binance:ETH/USDT',
  'binance:SOL/USDT',
  'okx:BTC/USDT',
  'bybit:ETH/USDT',
  'kucoin:SOL/USDT',
];

const client = createClient({ url: import.meta.env.VITE_WICKGATE_URL ?? 'http://127.0.0.1:4000/graphql' });

function App(): ReactElement {
  const [market, setMarket] = useState(MARKETS[0]);
  return (
    <main>
      <Watchlist markets={MARKETS} selected={market} onSelect={setMarket} />
      <Chart market={market} />
      <Portfolio />
    </main>
  );
}

createRoot(document.getElementById('root') ?? document.body).render(
  <StrictMode>
    <WickgateProvider client={client}>
      <App />
    </WickgateProvider>
  </StrictMode>,
);
