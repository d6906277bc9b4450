import type { SandboxReply } from '../../vendor.ts';

export function ok(data: unknown): SandboxReply {
  return { body: { code: 0, message: 'ok', data } };
}

export function refusal(status: number, code: number, message: string, type: string): SandboxReply {
  return { status, body: { code, message, error: { type } } };
}

export const INVALID = refusal(400, 10001, 'Invalid query params', 'ValidationError');
export const NOT_FOUND = refusal(404, 10003, 'Not found', 'NotFoundError');
export const UNKNOWN_POOL = refusal(404, 60001, 'Pool not found', 'NotFoundError');
export const INTERNAL_ERROR = refusal(500, 99001, 'Internal server error', 'InternalServerError');
