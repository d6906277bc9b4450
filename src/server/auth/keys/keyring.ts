import { statSync } from 'node:fs';
import { type IpRange, ipRange } from '../../../config/network-types.ts';
import type { Runtime } from '../../../config/runtime.ts';
import { API_KEYS_FILE } from '../../../config/server-settings.ts';
import { every, type Stop } from '../../../domain/clock.ts';
import { SECOND_MS } from '../../../domain/time.ts';
import { looksLikeKey, sha256 } from './api-key.ts';
import { type KeyRecord, readKeyFile } from './key-file.ts';

export interface Key {
  readonly record: KeyRecord;
  readonly expiresAtMs: number;
  readonly ipRanges: readonly IpRange[] | undefined;
}

/** The keys file as a running gateway sees it. */
export interface Keyring {
  /** Finds revoked and expired keys too. */
  find(presented: string): Key | undefined;
  /** True once the file has held a key or been damaged. It stays true, so that losing the file lets nobody in. */
  inUse(): boolean;
  /** Whether some key that is not revoked is meant for pages of this origin. */
  namesOrigin(origin: string): boolean;
  /** Calls back within a second of a change to the file or a key's expiry. */
  watch(onChange: () => void): Stop;
}

/** Polled rather than watched: file events do not cross network mounts or follow a swapped symlink. */
const POLL_MS = SECOND_MS;

/** Throws a `StartupError` if the file is damaged. Later damage leaves the last good keys in force. */
export function openKeyring({ settings, clock, logger }: Runtime): Keyring {
  const path = settings.get(API_KEYS_FILE);
  let byHash = new Map<string, Key>();
  /** Of the known keys that callers have sent, since hashing costs a tenth of a cached answer. */
  const byText = new Map<string, Key>();
  let origins = new Set<string>();
  let inUse = false;
  let changed = false;
  let loadedStamp = stampOf(path);

  function load(): void {
    const records = readKeyFile(path);
    byHash = new Map(records.map((record) => [record.sha256, toKey(record)]));
    byText.clear();
    origins = new Set(records.flatMap((record) => (record.revokedAt ? [] : (record.origins ?? []))));
    inUse ||= records.length > 0;
  }

  function refresh(): void {
    const stamp = stampOf(path);
    if (stamp === loadedStamp) return;
    loadedStamp = stamp;
    changed = true;
    try {
      load();
      logger.info({ keys: byHash.size }, 'Read the changed keys file');
    } catch (err) {
      inUse = true;
      logger.error({ err }, 'The keys file is unusable; the last good keys stay in force');
    }
  }

  load();
  return {
    inUse: () => inUse,
    namesOrigin: (origin) => origins.has(origin),
    find(presented) {
      const known = byText.get(presented);
      if (known || !looksLikeKey(presented)) return known;
      const hash = sha256(presented);
      // A key works from the moment that it is printed, without waiting for the next poll.
      if (!byHash.has(hash)) refresh();
      const key = byHash.get(hash);
      if (key) byText.set(presented, key);
      return key;
    },
    watch(onChange) {
      let checkedMs = clock.now();
      return every(clock, POLL_MS, () => {
        refresh();
        const nowMs = clock.now();
        for (const { expiresAtMs } of byHash.values()) changed ||= expiresAtMs > checkedMs && expiresAtMs <= nowMs;
        checkedMs = nowMs;
        if (changed) onChange();
        changed = false;
      });
    },
  };
}

function toKey(record: KeyRecord): Key {
  return {
    record,
    expiresAtMs: record.expiresAt === undefined ? Number.POSITIVE_INFINITY : Date.parse(record.expiresAt),
    ipRanges: record.ipRanges?.map(ipRange.parse).filter((range) => range !== undefined),
  };
}

function stampOf(path: string): string {
  try {
    const file = statSync(path, { throwIfNoEntry: false });
    return file ? `${file.ino} ${file.size} ${file.mtimeMs} ${file.ctimeMs}` : 'absent';
  } catch {
    return 'unreadable';
  }
}
