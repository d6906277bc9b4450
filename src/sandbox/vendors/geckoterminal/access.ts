import type { SandboxReply, SandboxRequest } from '../../vendor.ts';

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

export function checkKey({ headers }: SandboxRequest, apiKey: string): SandboxReply | undefined {
  const sent = headers['x-cg-pro-api-key'] ?? headers['x-cg-demo-api-key'];
  return sent === undefined || sent === apiKey ? undefined : keyRefusal(401, 10002);
}
