import type { SandboxReply, SandboxRequest, VendorContext } from '../../vendor.ts';

export function refusal(status: number, title: string): SandboxReply {
  return { status, body: { errors: [{ status: String(status), title }], meta: { ref_id: 'sandbox' } } };
}

export const NOT_FOUND = refusal(404, 'Not Found');
export const PAST_PLAN = refusal(401, 'This request is beyond the limits of the free API.');

export function keyRefusal(status: number, code: number): SandboxReply {
  return { status, body: { status: { error_code: code, error_message: 'The key does not allow this request.' } } };
}

/** One server plays all three hosts, and tells them apart by the key's header. */
export function isPaid({ headers }: SandboxRequest): boolean {
  return headers['x-cg-pro-api-key'] !== undefined;
}

/** The reading `key` is `demo`, `basic` (a paid plan without some routes) or `spent`. Without it, any plan is played. */
export function checkKey(request: SandboxRequest, { apiKey, readings }: VendorContext): SandboxReply | undefined {
  const sent = request.headers['x-cg-pro-api-key'] ?? request.headers['x-cg-demo-api-key'];
  if (sent === undefined) return undefined;
  if (sent !== apiKey) return keyRefusal(401, 10002);
  if (readings.key === 'spent') return keyRefusal(429, 10006);
  if (readings.key === 'demo' && isPaid(request)) return keyRefusal(400, 10011);
  if (readings.key !== 'basic') return undefined;
  // This code comes beside `status`.
  if (!isPaid(request))
    return { status: 400, body: { error_code: 10010, status: { error_message: 'Wrong root URL.' } } };
  return /top_holders|ohlcv\/second/.test(request.path) ? keyRefusal(401, 10005) : undefined;
}

/** The reading `threeTokenPool` names a pool that holds a third token, and such a pool has no candles. */
export function checkPoolSize({ path }: SandboxRequest, { readings }: VendorContext): SandboxReply | undefined {
  const isRefused = readings.threeTokenPool !== undefined && path.includes(`/${readings.threeTokenPool}/ohlcv/`);
  return isRefused ? refusal(422, 'Pools of more than two tokens are not supported') : undefined;
}
