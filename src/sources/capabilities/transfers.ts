/** Transfers to and from an address. */
export type TransferCapabilities = Record<never, never>;
