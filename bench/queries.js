export const MINUTE_MS = 60_000;
/** Long settled. */
export const START_MS = Date.UTC(2025, 5, 1);

const CANDLE = 'id openTime open high low close volume closed';
const PAGE = `query ($market: String!, $from: DateTime, $first: Int) {
  candles(market: $market, interval: MINUTE_1, from: $from, first: $first) {
    edges { cursor node { ${CANDLE} } }
    pageInfo { hasNextPage hasPreviousPage startCursor endCursor }
  }
}`;
const POOL = `query ($address: String!) {
  pool(chain: "ethereum", address: $address) { address feeRate tvlUsd token0 { address symbol } token1 { address symbol } }
}`;

export function pageQuery(from, first = 500, base = 'BTC') {
  return JSON.stringify({ query: PAGE, variables: { market: `binance:${base}/USDT`, from, first } });
}

export const poolQuery = (address) => JSON.stringify({ query: POOL, variables: { address } });

/** Pages that start anywhere in the first 2,000 minutes, and never twice at the same millisecond. */
export function varyingPages(first = 500) {
  let count = 0;
  return () => pageQuery(START_MS + ((++count * 7_368_787) % (2000 * MINUTE_MS)), first);
}
