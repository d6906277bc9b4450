import { hash, randomBytes } from 'node:crypto';

/** `wg_`, the key's public id, and 192 random bits. The fixed shape lets secret scanners, and our log, spot one. */
const KEY_SHAPE = 'wg_[0-9a-f]{12}_[0-9a-f]{48}';
const WHOLE_KEY = new RegExp(`^${KEY_SHAPE}$`);
export const KEYS_IN_TEXT = new RegExp(KEY_SHAPE, 'g');

export function generateKey(): { id: string; key: string } {
  const id = randomBytes(6).toString('hex');
  return { id, key: `wg_${id}_${randomBytes(24).toString('hex')}` };
}

export function looksLikeKey(text: string): boolean {
  return WHOLE_KEY.test(text);
}

export function sha256(text: string): string {
  return hash('sha256', text);
}
