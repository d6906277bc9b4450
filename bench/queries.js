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
const WATCHLIST = `query ($markets: [String!]!) {
  tickers(markets: $markets) { symbol lastPrice priceChange24h high24h low24h quoteVolume24h }
}`;
const SCREENER = `{
  pools(orderBy: TVL, first: 50) {
    nodes { address feeRate tvlUsd token0 { address symbol } token1 { address symbol } stats(window: DAY_1) { volumeUsd feesUsd feeApr } }
  }
}`;
const PORTFOLIO = `query ($address: String!, $first: Int) {
  account(chain: "ethereum", address: $address) {
    positions(first: $first) {
      nodes {
        tokenId inRange priceLower priceUpper amount0 amount1 collectable0 collectable1 valueUsd
        pool { address token0 { address symbol } token1 { address symbol } }
      }
    }
  }
}`;

export const simulatedBases = (count) => Array.from({ length: count }, (_, i) => `SIM${i + 1}`);

export function pageQuery(from, first = 500, base = 'BTC') {
  return JSON.stringify({ query: PAGE, variables: { market: `binance:${base}/USDT`, from, first } });
}

export const poolQuery = (address) => JSON.stringify({ query: POOL, variables: { address } });

export const watchlistQuery = () =>
  JSON.stringify({
    query: WATCHLIST,
    variables: { markets: simulatedBases(30).map((base) => `binance:${base}/USDT`) },
  });

export const screenerQuery = () => JSON.stringify({ query: SCREENER });

/** The sandbox has a wallet with 25 positions and one with 250. */
export const portfolioQuery = (first = 25) =>
  JSON.stringify({ query: PORTFOLIO, variables: { address: `0x${(first > 25 ? '6' : '5').repeat(40)}`, first } });

/** Pages that start anywhere in the first 2,000 minutes, and never twice at the same millisecond. */
export function varyingPages(first = 500) {
  let count = 0;
  return () => pageQuery(START_MS + ((++count * 7_368_787) % (2000 * MINUTE_MS)), first);
}

/** Pages that follow one another round a stretch of this many candles, and never start at the same millisecond. */
export function successivePages(candles) {
  let count = 0;
  return () => pageQuery(START_MS + ((++count * 500) % (candles - 1000)) * MINUTE_MS + 1 + (count % 59_999));
}

/** The same pools again and again, each time with their letters in another case, which no response cache has seen. */
export function respeltPools(addresses) {
  let count = 0;
  return () => {
    let bits = Math.floor(++count / addresses.length);
    const address = addresses[count % addresses.length].replace(/[a-f]/g, (letter) => {
      const isUpper = bits % 2 === 1;
      bits >>= 1;
      return isUpper ? letter.toUpperCase() : letter;
    });
    return poolQuery(address);
  };
}
