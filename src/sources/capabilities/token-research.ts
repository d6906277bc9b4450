/** Holders and coin metadata. */
export type TokenResearchCapabilities = Record<never, never>;
