import { frozenClock } from '../../support/clocks.ts';
import { startTestGateway } from '../../support/gateway.ts';

export const ETH = `0x${'0'.repeat(40)}`;
export const USDC = '0xa0b86991c6218b36c1d19d4a2e9eb0ce3606eb48';
export const WETH = '0xc02aaa39b223fe8d0a0e5c4f27ead9083c756cc2';
export const USDC_WETH = '0x88e6a0c2ddd26feeb64f039a2c41296fcb3f5640';

export async function startHydric(options: { env?: Record<string, string>; readings?: Record<string, string> } = {}) {
  const gateway = await startTestGateway({ sources: ['HYDRIC'], clock: frozenClock(), ...options });
  const hydric = gateway.vendor('HYDRIC');
  const routes = () => hydric.requests.map(({ method, path }) => `${method} ${path}`);
  /** Lets a test alter the `data` of the sandbox's replies. */
  const tamper = (change: (data) => void) =>
    hydric.override((_, proceed) => {
      const reply = proceed();
      change(Object(reply.body).data);
      return reply;
    });
  return { ...gateway, hydric, routes, tamper };
}
