import type { OnchainRef } from '../../../domain/address.ts';
import type { Call } from '../../../domain/call.ts';
import type { PoolSide } from './candles.ts';
import type { Listing } from './onchain.ts';

/** One side of a pool that is registered for candle collection. */
export interface TrackedPool {
  readonly trackingId: number;
  /** Absent when the chain registry lacks the network, or the registered address is malformed. */
  readonly pool?: OnchainRef;
  /** The number that the vendor files its chain under. */
  readonly chainId?: number;
  readonly network: string;
  readonly address: string;
  readonly side: PoolSide;
  readonly dex?: string;
  readonly label?: string;
  readonly active: boolean;
  readonly createdAtMs?: number;
  readonly updatedAtMs?: number;
}

export interface Registration {
  readonly pool: OnchainRef;
  readonly side: PoolSide;
  readonly dex?: string;
  readonly label?: string;
}

export interface CollectorHealth {
  readonly ok: boolean;
  readonly checkedAtMs?: number;
}

export interface IngesterStatus {
  readonly connected: boolean;
  readonly channelConfirmed: boolean;
  readonly lastTickAtMs?: number;
  readonly poolCount: number;
  /** Their shape is not public. */
  readonly subscriptions: readonly unknown[];
}

export interface HubFeed {
  readonly key: string;
  readonly clientCount: number;
}

export interface HubStatus {
  readonly clientCount: number;
  readonly feedCount: number;
  readonly feeds: readonly HubFeed[];
  readonly lastTickAtMs?: number;
  readonly lastTickKey?: string;
}

/** The pools that a vendor collects candles for, and the state of its collector. No answer is cached. */
export interface Tracking {
  readonly pools: Listing<null, TrackedPool>;
  find(trackingId: number, call: Call): Promise<TrackedPool | null>;
  /** Never retried. A side that is already registered is `BAD_USER_INPUT`. */
  register(registration: Registration, call: Call): Promise<TrackedPool>;
  /** An unknown id is `BAD_USER_INPUT`. */
  setActive(trackingId: number, active: boolean, call: Call): Promise<TrackedPool>;
  ensureIngester(call: Call): Promise<void>;
  health(call: Call): Promise<CollectorHealth>;
  ingester(call: Call): Promise<IngesterStatus>;
  hub(call: Call): Promise<HubStatus>;
}

export interface TrackingCapabilities {
  tracking: Tracking;
}
