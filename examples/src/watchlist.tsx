import type { ReactElement } from 'react';
import { useTickers } from 'wickgate/react';
import { formatChange, formatPrice } from './format.ts';
import { Panel } from './panel.tsx';

interface Props {
  markets: string[];
  selected: string;
  onSelect(market: string): void;
}

export function Watchlist({ markets, selected, onSelect }: Props): ReactElement {
  const { tickers, ...status } = useTickers(markets);
  return (
    <Panel name="Watchlist" status={status}>
      {tickers.map(({ market, lastPrice, priceChange24h, stale, error }) => {
        const [exchange, pair] = market.split(':');
        return (
          <button
            key={market}
            type="button"
            className={stale ? 'ticker behind' : 'ticker'}
            title={error?.message}
            aria-pressed={market === selected}
            onClick={() => onSelect(market)}
          >
            <strong>{pair}</strong>
            <data value={lastPrice ?? ''}>{formatPrice(lastPrice)}</data>
            <small>{exchange}</small>
            <small className={Number(priceChange24h) < 0 ? 'down' : 'up'}>{formatChange(priceChange24h)}</small>
          </button>
        );
      })}
    </Panel>
  );
}
