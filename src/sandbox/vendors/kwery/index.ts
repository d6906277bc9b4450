import { DAY_MS, parseIsoTime } from '../../../domain/time.ts';
import type { SandboxReply, SandboxRequest, SandboxVendor } from '../../vendor.ts';
import { PLANS, questionOn, UPSTREAMS } from './catalog.ts';
import { candleRows, GRID_BY_NAME } from './rows.ts';

function failure(status: number, error: string, message: string): SandboxReply {
  return { status, body: { error, message } };
}

/**
 * Readings: `kwery.plan` (`free`), `kwery.order` (`oldest-first`), `kwery.end` (`inclusive`), `kwery.forming`
 * (`absent`), `kwery.scopes` (the only paths that the key may ask for) and `kwery.listed` (one more Hyperliquid coin).
 */
export const kwerySandbox: SandboxVendor = {
  source: 'KWERY',
  basePath: '',
  create(context) {
    const { world, clock, apiKey, readings } = context;
    const planName = (): keyof typeof PLANS => (readings['kwery.plan'] === 'free' ? 'free' : 'business');
    let creditsUsed = 0;

    function upstreams(): typeof UPSTREAMS {
      const listed = readings['kwery.listed'];
      return UPSTREAMS.map((entry) =>
        listed && entry.source === 'hyperliquid' ? { ...entry, symbols: [...entry.symbols, listed] } : entry,
      );
    }

    function charged(credits: number, body: unknown): SandboxReply {
      const { credits: limit } = PLANS[planName()];
      if (creditsUsed + credits > limit) return failure(402, 'credits_exhausted', 'No credits left.');
      creditsUsed += credits;
      return { body, headers: { 'x-credits-used': `${credits}`, 'x-credits-remaining': `${limit - creditsUsed}` } };
    }

    function candles({ query }: SandboxRequest): SandboxReply {
      const plan = PLANS[planName()];
      const barred: readonly string[] = plan.barred;
      const [symbol, interval] = [query.get('symbol') ?? '', query.get('interval') ?? ''];
      const grid = GRID_BY_NAME.get(interval);
      const [startMs, endMs] = [parseIsoTime(query.get('start') ?? ''), parseIsoTime(query.get('end') ?? '')];
      const limit = Number(query.get('limit') ?? 100);
      if (!grid || startMs === null || endMs === null || !(limit >= 1 && limit <= 1000)) {
        return failure(400, 'invalid_param', 'Bad interval, start, end or limit.');
      }
      if (barred.includes(interval)) return failure(403, 'plan_required', `${interval} needs a higher plan.`);

      const fromMs = Math.max(startMs, clock.now() - plan.days * DAY_MS);
      const range = { fromMs, toMs: endMs + (readings['kwery.end'] === 'inclusive' ? 1 : 0) };
      const rows = upstreams()
        .filter(({ source }) => source === (query.get('source') ?? source))
        .filter(({ symbols, intervals }) => symbols.includes(symbol) && intervals.includes(interval))
        .flatMap(({ source }) => candleRows(context, { source, symbol, interval, grid, range }))
        .filter((row) => !query.has('token_id') || row.token_id === query.get('token_id'));
      if (readings['kwery.order'] !== 'oldest-first') rows.reverse();

      const offset = Number(/\d+/.exec(atob(query.get('after') ?? '')) ?? 0);
      const data = rows.slice(offset, offset + Math.min(limit, plan.rows));
      const next_cursor = offset + data.length < rows.length ? btoa(`{"offset": ${offset + data.length}}`) : null;
      const meta = { symbol, source: query.get('source'), interval, count: data.length, next_cursor };
      return charged(50 + 3 * data.length, { data, meta });
    }

    function limits(): SandboxReply {
      const plan = PLANS[planName()];
      return charged(0, {
        plan: planName(),
        max_rows_per_request: plan.rows,
        max_history_days: plan.days,
        credits: { used: creditsUsed, limit: plan.credits, remaining: plan.credits - creditsUsed },
        rate_limits: { requests_per_second: plan.perSecond, requests_per_minute: plan.perMinute },
      });
    }

    return {
      guard({ headers, path }) {
        if (headers['x-api-key'] !== apiKey) return failure(401, 'invalid_api_key', 'Unknown key.');
        const isInScope = readings['kwery.scopes']?.split(',').includes(path) ?? true;
        return isInScope ? undefined : failure(403, 'plan_required', 'This key may not use this endpoint.');
      },
      routes: {
        'GET /v1/candles': candles,
        'GET /v1/health': () => ({ body: { status: 'ok' } }),
        'GET /v1/limits': limits,
        'GET /v1/sources': () =>
          charged(25, { sources: upstreams().map((entry) => ({ ...entry, endpoints: ['candles'] })) }),
        'GET /v1/markets': ({ query }) => {
          const markets = [questionOn(world, query.get('symbol') ?? 'BTC', clock.now())];
          return charged(25, { markets, total: 1, offset: 0, meta: { next_cursor: null }, warning: null });
        },
      },
    };
  },
};
