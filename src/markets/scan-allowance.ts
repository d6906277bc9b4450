import type { Call } from '../domain/call.ts';

/** Whether the operation may read through a list of this many markets. Its first reading is always allowed. */
export type ScanAllowance = (call: Call, rows: number) => boolean;

/** Reading through a list is the one costly step here that no vendor's budget bounds. */
export function createScanAllowance(maxRows: number): ScanAllowance {
  // By `spend`, which all calls of one operation share.
  const rowsRead = new WeakMap<Call['spend'], number>();
  return ({ spend }, rows) => {
    const before = rowsRead.get(spend) ?? 0;
    if (before > 0 && before + rows > maxRows) return false;
    rowsRead.set(spend, before + rows);
    return true;
  };
}
