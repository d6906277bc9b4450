/** Network parameters, past prices, quotes and bridges. */
export type NetworkCapabilities = Record<never, never>;
