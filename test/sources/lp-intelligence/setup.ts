import { frozenClock } from '../../support/clocks.ts';
import { startTestGateway } from '../../support/gateway.ts';

export const ETH = `0x${'0'.repeat(40)}`;
export const OWNER = `0x${'1'.repeat(40)}`;
export const UNKNOWN_POOL = `0x${'ab'.repeat(32)}`;
export const OLDER_HOST = { env: { LP_INTELLIGENCE_ROUTES: 'older' }, readings: { lpRoutes: 'older' } };

export async function startLp(options: { env?: Record<string, string>; readings?: Record<string, string> } = {}) {
  const clock = frozenClock();
  const gateway = await startTestGateway({ sources: ['LP_INTELLIGENCE'], clock, ...options });
  const lp = gateway.vendor('LP_INTELLIGENCE');
  const pools = gateway.world.pools.filter(({ chain, kind }) => chain.slug === 'ethereum' && kind === 'V4');
  const ethUsdc = pools.find(({ token0, token1 }) => token0.symbol === 'ETH' && token1.symbol === 'USDC');
  if (!ethUsdc) throw new Error('The world has no ETH/USDC pool.');
  /** Lets a test alter the body of the sandbox's replies on paths with this ending. */
  const tamper = (ending: string, change: (body, query: URLSearchParams) => void) =>
    lp.override((request, proceed) => {
      const reply = proceed();
      if (request.path.endsWith(ending)) change(reply.body, request.query);
      return reply;
    });
  return { ...gateway, clock, lp, pools, ethUsdc, tamper, paths: () => lp.requests.map(({ path }) => path) };
}
