/** The pools that a vendor collects candles for, and the state of its collector. */
export type TrackingCapabilities = Record<never, never>;
