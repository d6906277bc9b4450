import { editData } from './exchange.ts';
import { describeConformance } from './suite/index.ts';

const READINGS = {
  'numbers, oldest first, inclusive bounds': {},
  'strings, newest first, exclusive bounds': {
    'token-aggregation.numbers': 'strings',
    'token-aggregation.order': 'newest-first',
    'token-aggregation.bounds': 'exclusive',
  },
};

const onChain138 = (symbol: string) => {
  const find = (world) => world.tokens.find((token) => token.chain.evmChainId === 138 && token.symbol === symbol);
  return {
    market: (world) => `token:138:${find(world).address}`,
    truth: (world, grid, range) =>
      world.candles(world.usdSeries(find(world)), grid, range).map((row) => ({ ...row, trades: null })),
  };
};

for (const [title, readings] of Object.entries(READINGS)) {
  describeConformance({
    ...onChain138('WETH'),
    title: `Token Aggregation, ${title}`,
    source: 'TOKEN_AGGREGATION',
    readings,
    interval: 'MINUTE_5',
    rolledUp: ['MINUTE_15', 'HOUR_2'],
    longPeriods: 900,
    socket: false,
    replies: { path: 'ohlcv', editRows: editData, timeMsOf: (row) => Date.parse(row.timestamp) },
    errors: [
      { title: 'an unknown token', reply: { status: 404, body: { error: 'No' } }, code: 'UNKNOWN_MARKET' },
      { title: 'throttling', reply: { status: 429, text: 'Slow down' }, code: 'UPSTREAM_RATE_LIMITED' },
      { title: 'a gateway error', reply: { status: 502, text: '<h1>Bad gateway</h1>' }, code: 'UPSTREAM_UNAVAILABLE' },
    ].filter(() => Object.keys(readings).length === 0),
  });
}
