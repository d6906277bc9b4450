/** Baskets, protocols and multi-chain assets. */
export type CatalogCapabilities = Record<never, never>;
