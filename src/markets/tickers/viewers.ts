import type { Stop } from '../../domain/clock.ts';
import { GatewayError } from '../../domain/errors.ts';

/** Polls share a fixed part of each budget, so every further market makes everyone's tickers a little slower. */
export const MAX_WATCHED_PER_CALLER = 2000;

/** Which caller watches which markets. */
export interface TickerViewers {
  /** Throws `LIMIT_EXCEEDED` for a list that would make the caller's different markets too many. */
  add(caller: string, symbols: readonly string[]): Stop;
  /** The callers who watch any of these markets. */
  of(symbols: readonly string[]): string[];
}

export function createTickerViewers(): TickerViewers {
  const byCaller = new Map<string, Map<string, number>>();

  function add(caller: string, symbols: readonly string[]): Stop {
    const counts = byCaller.get(caller) ?? new Map<string, number>();
    const distinct = [...new Set(symbols)];
    if (counts.size + distinct.filter((symbol) => !counts.has(symbol)).length > MAX_WATCHED_PER_CALLER) {
      const cause = `A caller can watch the tickers of up to ${MAX_WATCHED_PER_CALLER} different markets at once`;
      throw new GatewayError('LIMIT_EXCEEDED', `${cause}. End another \`tickerUpdates\` subscription first.`);
    }
    for (const symbol of distinct) counts.set(symbol, (counts.get(symbol) ?? 0) + 1);
    byCaller.set(caller, counts);

    return () => {
      for (const symbol of distinct) {
        const left = (counts.get(symbol) ?? 0) - 1;
        if (left > 0) counts.set(symbol, left);
        else counts.delete(symbol);
      }
      if (counts.size === 0) byCaller.delete(caller);
    };
  }

  return {
    add,
    of: (symbols) =>
      [...byCaller].flatMap(([caller, counts]) => (symbols.some((symbol) => counts.has(symbol)) ? [caller] : [])),
  };
}
