import type { ErrorCode } from './errors.ts';
import type { SourceName } from './source-name.ts';

export interface Provenance {
  readonly source: SourceName;
  /** When the request was sent: the data is at least as new as the vendor's at that moment. */
  readonly fetchedAtMs: number;
  readonly stale: boolean;
  readonly simulated: boolean;
  readonly indexedToBlock?: bigint;
  readonly indexedAtMs?: number;
}

export interface ReplyProvenance extends Provenance {
  /** `fetchedAtMs` on the vendor's clock, less the time that a cache on the way had held the reply. */
  readonly sourceTimeMs?: number;
  /** Why a stale answer could not be renewed. */
  readonly staleBecause?: ErrorCode;
}

export type WarningCode =
  /** Periods inside the answer have no data. */
  | 'GAP'
  /** The vendor's plan or retention hides older data. */
  | 'HISTORY_CUT'
  /** Part of the range lies beyond what the indexer has read. */
  | 'NOT_INDEXED'
  /** A source failed or could not serve this, and the answer lacks its part. */
  | 'SOURCE_SKIPPED'
  /** A bounded search stopped before it reached the end. */
  | 'SCAN_LIMIT'
  /** The vendor holds more rows than it hands out. */
  | 'TRUNCATED'
  /** Rows that could not be read were left out. */
  | 'ROWS_DROPPED'
  /** The source reads the question differently, or could not apply a filter or an order. */
  | 'INEXACT';

export interface Warning {
  readonly code: WarningCode;
  readonly message: string;
  readonly source?: SourceName;
}

/** One source's answer. */
export interface Sourced<T> {
  readonly value: T;
  readonly provenance: ReplyProvenance;
  readonly warnings?: readonly Warning[];
}

/** One entry per source, no fresher than its oldest part. */
export function mergeProvenance(parts: Iterable<Provenance>): Provenance[] {
  const bySource = new Map<SourceName, Provenance>();
  for (const part of parts) {
    const held = bySource.get(part.source) ?? part;
    const oldest = part.fetchedAtMs < held.fetchedAtMs ? part : held;
    bySource.set(part.source, { ...oldest, stale: held.stale || part.stale });
  }
  return [...bySource.values()];
}

export function distinctWarnings(warnings: Iterable<Warning>): Warning[] {
  const byText = new Map<string, Warning>();
  for (const warning of warnings) byText.set(`${warning.code} ${warning.source} ${warning.message}`, warning);
  return [...byText.values()];
}
