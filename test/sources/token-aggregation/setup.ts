import { frozenClock } from '../../support/clocks.ts';
import { startTestGateway } from '../../support/gateway.ts';
import { recording } from '../../support/requirements.ts';

export const WETH = '0xc02aaa39b223fe8d0a0e5c4f27ead9083c756cc2';
const NOW = '2026-04-26T04:00:30Z';

export async function start(readings = {}, now = NOW) {
  const gateway = await startTestGateway({ sources: ['TOKEN_AGGREGATION'], clock: frozenClock(now), readings });
  const vendor = gateway.vendor('TOKEN_AGGREGATION');
  const tokens = gateway.world.tokens.filter(({ chain }) => chain.evmChainId === 138);
  return {
    ...gateway,
    vendor,
    tokens,
    cUSDT: tokens.find(({ symbol }) => symbol === 'cUSDT').address,
    weth: async (fields: string) =>
      (await gateway.data(`{ token(chain: 138, address: "${WETH}") { ${fields} } }`)).token,
    // The vendor shortened the addresses in its examples.
    replay: (path, file, status = 200) =>
      vendor.fail({ status, text: recording(`token-aggregation/${file}`).replaceAll('0x...', WETH) }, { path }),
  };
}

export const quote = (tokenOut: string) =>
  `{ swapQuote(chain: 138, tokenIn: "${WETH}", tokenOut: "${tokenOut}", amountInRaw: "1000000000000000") { amountOutRaw problem pool { address } } }`;

export const addressAt = (index: number) => `0x${String(index).padStart(40, '0')}`;
