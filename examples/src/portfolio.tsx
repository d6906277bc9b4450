import { type ReactElement, useState } from 'react';
import type { Position } from 'wickgate/client';
import { usePositions } from 'wickgate/react';
import { formatPrice, formatRate, formatUsd } from './format.ts';
import { Panel } from './panel.tsx';

const SANDBOX_ACCOUNT = '0x1111111111111111111111111111111111111111';

export function Portfolio(): ReactElement {
  const [address, setAddress] = useState(SANDBOX_ACCOUNT);
  const isWhole = /^0x[0-9a-f]{40}$/i.test(address);
  const { positions, ...status } = usePositions(isWhole ? { chain: 'ethereum', address, open: true } : null);

  const input = (
    <input
      aria-label="Account"
      spellCheck={false}
      value={address}
      onChange={({ target }) => setAddress(target.value.trim())}
    />
  );
  return (
    <Panel name="Portfolio" status={status} controls={input}>
      <div className="rows">
        <table>
          <thead>
            <tr>
              <th>Pool</th>
              <th>Range</th>
              <th>Price</th>
              <th>Status</th>
              <th>Value</th>
              <th>To collect</th>
            </tr>
          </thead>
          <tbody>
            {positions.map((position) => (
              <Row key={position.id} {...position} />
            ))}
          </tbody>
        </table>
      </div>
      {!isWhole && <p>Enter an Ethereum address.</p>}
      {status.matchedBy && positions.length === 0 && <p>No open position was found.</p>}
    </Panel>
  );
}

function Row({ pool, fullRange, priceLower, priceUpper, inRange, valueUsd, collectableUsd }: Position): ReactElement {
  return (
    <tr>
      <td>
        <strong>
          {pool?.token0?.symbol ?? '?'}/{pool?.token1?.symbol ?? '?'}
        </strong>{' '}
        <small>{pool?.feeRate && formatRate(pool.feeRate)}</small>
      </td>
      <td>{fullRange ? 'Full range' : `${formatPrice(priceLower)} to ${formatPrice(priceUpper)}`}</td>
      <td>{formatPrice(pool?.price)}</td>
      <td className={inRange ? 'up' : 'down'}>{inRange === null ? '–' : inRange ? 'In range' : 'Out of range'}</td>
      <td>{formatUsd(valueUsd)}</td>
      <td>{formatUsd(collectableUsd)}</td>
    </tr>
  );
}
