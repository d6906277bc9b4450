import fc from 'fast-check';

const CANDLE_FIELDS = [
  'id',
  '__typename',
  'openTime',
  'closeTime',
  'open',
  'close',
  'volume',
  'trades',
  'fundingRate',
  'closed',
  'filled',
];
const POOL = '0x88e6a0c2ddd26feeb64f039a2c41296fcb3f5640';

const directive = fc.constantFrom(
  '',
  '',
  '',
  '@include(if: $yes)',
  '@skip(if: $yes)',
  '@skip(if: $no)',
  '@include(if: false)',
);

/** A field, at times under an alias that only this field uses. Aliases that name members of objects are among them. */
function field(name: string, selection?: fc.Arbitrary<string>) {
  const alias = fc.constantFrom(
    '',
    '',
    `x${name}: `,
    name === 'open' ? '__proto__: ' : '',
    name === 'close' ? 'toJSON: ' : '',
  );
  return fc
    .tuple(alias, directive, selection ?? fc.constant(''))
    .map(([as, when, inner]) => `${as}${name} ${when} ${inner}`);
}

function selectionOf(type: string, members: fc.Arbitrary<string>[]) {
  const member = fc.oneof(...members);
  const inline = fc
    .tuple(fc.constantFrom('', `on ${type}`), directive, member)
    .map(([on, when, inner]) => `... ${on} ${when} { ${inner} }`);
  return fc
    .array(fc.oneof({ weight: 4, arbitrary: member }, inline), { minLength: 1, maxLength: 5 })
    .map((all) => `{ ${all.join(' ')} }`);
}

export const candleSelection = selectionOf('Candle', [
  ...CANDLE_FIELDS.map((name) => field(name)),
  directive.map((when) => `...Prices ${when}`),
  fc.constant('... on Node { id }'),
]);

const edge = selectionOf('CandleEdge', [field('cursor'), field('__typename'), field('node', candleSelection)]);

const connection = selectionOf('CandleConnection', [
  field('nodes', candleSelection),
  field('edges', edge),
  field('edges', edge),
  field('pageInfo', fc.constant('{ hasNextPage hasPreviousPage startCursor endCursor }')),
  field('provenance', fc.constant('{ source stale simulated }')),
  field('warnings', fc.constant('{ code message }')),
]);

const range = fc.constantFrom(
  'last: $count',
  'last: 7',
  'first: 0',
  'first: $count, from: $from',
  'first: 9, from: "2026-03-01T00:07:30Z"',
  'last: 40, to: 1772323200',
  'last: 30, fillGaps: true',
  'from: "2020-01-01", to: "2020-01-02"',
  'first: 5001',
  'first: 3, after: "no cursor"',
);
const interval = fc.constantFrom('MINUTE_1', '$interval', 'YEAR_1');
const market = fc.constantFrom('$market', '$market', '"binance:thinusdt"', '"kwery:hyperliquid:BTC"', '"binance:NOPE"');
const candles = (args: fc.Arbitrary<string>) =>
  fc
    .tuple(args, interval, range, connection)
    .map(([own, every, span, inner]) => `candles(${own} interval: ${every}, ${span}) ${inner}`);

const rootField = fc.oneof(
  { weight: 6, arbitrary: candles(market.map((symbol) => `market: ${symbol},`)) },
  candles(fc.constant('')).map((inner) => `markets(search: "btc", first: 2) { nodes { symbol ${inner} } }`),
  candles(fc.constant('')).map((inner) => `pool(chain: 1, address: "${POOL}") { token0 { symbol } ${inner} }`),
  fc.constantFrom('__typename', 'noSuchField', 'token(chain: "eth", address: "0x1") { id }'),
);

const VARIABLES = {
  yes: 'Boolean!',
  no: 'Boolean = false',
  count: 'Int = 4',
  from: 'DateTime',
  interval: 'Interval!',
  market: 'String!',
};
const PRICES = 'fragment Prices on Candle { high low @skip(if: $no) }';

/** Declares the variables that the body uses, also through the fragment. */
export function operation(opening: string, body: string) {
  const text = body + (body.includes('...Prices') ? PRICES : '');
  const used = Object.entries(VARIABLES).filter(([name]) => text.includes(`$${name}`));
  return `${opening}${used.length > 0 ? `(${used.map(([name, type]) => `$${name}: ${type}`)})` : ''} { ${body} }`;
}

export const withFragment = (text: string) => (text.includes('...Prices') ? `${text} ${PRICES}` : text);

export const variables = fc.record(
  {
    yes: fc.boolean(),
    no: fc.boolean(),
    count: fc.constantFrom(1, 12, null, -1),
    from: fc.constantFrom('2026-03-01', 1772323260, '2026-03-10T11:50Z', 'soon'),
    interval: fc.constantFrom('MINUTE_5', 'HOUR_1'),
    market: fc.constantFrom('binance:BTC/USDT', 'binance:ETH/USDT'),
  },
  { requiredKeys: ['yes', 'interval', 'market'] },
);

const body = fc
  .array(rootField, { minLength: 1, maxLength: 2 })
  .map((fields) => fields.map((text, i) => `r${i}: ${text}`).join(' '));

/** One document with one or two operations, and several ways to call it. */
export const randomRequests = fc
  .tuple(fc.array(body, { minLength: 1, maxLength: 2 }), fc.array(variables, { minLength: 2, maxLength: 2 }))
  .map(([bodies, values]) => {
    const query = withFragment(bodies.map((text, i) => operation(`query Q${i}`, text)).join(' '));
    return bodies.flatMap((_, i) => values.map((entry) => ({ query, operationName: `Q${i}`, variables: entry })));
  });
