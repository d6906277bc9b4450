// Made-up pools in the shape of GeckoTerminal, for what the sandbox world does not hold.

export const hex = (number: number, digits = 40) => `0x${number.toString(16).padStart(digits, '0')}`;

/** `tokens` holds [address, symbol] for the base and the quote. */
export function poolsBody(network: string, pools, dexes = {}) {
  const link = (type, id) => ({ data: { type, id } });
  const data = pools.map(({ address, dex = 'uniswap_v3', tokens: [[base], [quote]], ...attributes }) => ({
    id: `${network}_${address}`,
    attributes: { address, ...attributes },
    relationships: {
      base_token: link('token', `${network}_${base}`),
      quote_token: link('token', `${network}_${quote}`),
      dex: link('dex', dex),
    },
  }));
  const tokens = pools
    .flatMap((pool) => pool.tokens)
    .map(([address, symbol]) => ({ type: 'token', id: `${network}_${address}`, attributes: { symbol } }));
  return { data, included: [...tokens, ...dexRows(dexes)] };
}

export const dexRows = (dexes) =>
  Object.entries(dexes).map(([id, name]) => ({ type: 'dex', id, attributes: { name } }));

export const pageOf = (rows, query: URLSearchParams) => rows.slice((Number(query.get('page')) - 1) * 20).slice(0, 20);
