import { boundedMap } from '../../domain/bounded-map.ts';
import type { CandleSeries } from '../../sources/shared/capabilities/candles.ts';

const MAX_SERIES = 20_000;

/** Tells whether the stream has pushed anything for a series since some moment. */
export interface PushCounts {
  note(series: CandleSeries): void;
  /** The returned function is true once any of these has had a push. */
  watch(series: readonly CandleSeries[]): () => boolean;
}

export function createPushCounts(): PushCounts {
  const latestPush = boundedMap<number>(MAX_SERIES);
  const keyOf = ({ source, id }: CandleSeries): string => `${source} ${id}`;
  let pushes = 0;

  return {
    note: (series) => void latestPush.set(keyOf(series), ++pushes),
    watch(series) {
      const [keys, seen] = [series.map(keyOf), pushes];
      return () => pushes > seen && keys.some((key) => (latestPush.peek(key) ?? 0) > seen);
    },
  };
}
