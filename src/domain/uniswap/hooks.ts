/** From bit 13 of a hook's address down to bit 0. */
export const HOOK_PERMISSIONS = [
  'BEFORE_INITIALIZE',
  'AFTER_INITIALIZE',
  'BEFORE_ADD_LIQUIDITY',
  'AFTER_ADD_LIQUIDITY',
  'BEFORE_REMOVE_LIQUIDITY',
  'AFTER_REMOVE_LIQUIDITY',
  'BEFORE_SWAP',
  'AFTER_SWAP',
  'BEFORE_DONATE',
  'AFTER_DONATE',
  'BEFORE_SWAP_RETURNS_DELTA',
  'AFTER_SWAP_RETURNS_DELTA',
  'AFTER_ADD_LIQUIDITY_RETURNS_DELTA',
  'AFTER_REMOVE_LIQUIDITY_RETURNS_DELTA',
] as const;
export type HookPermission = (typeof HOOK_PERMISSIONS)[number];

/** A v4 hook's address is mined so that its lowest bits list the callbacks that pools make to it. */
export function hookPermissions(address: string): HookPermission[] {
  const bits = Number.parseInt(address.slice(-4), 16);
  return HOOK_PERMISSIONS.filter((_, index) => (bits >> (HOOK_PERMISSIONS.length - 1 - index)) & 1);
}
