import { describe } from 'vitest';
import type { SourceDescription } from './description.ts';
import { itReportsFailures } from './failures.ts';
import { itServesHistory } from './history.ts';
import { itStreams } from './live.ts';

export type { SourceDescription };

/** What every candle source must do, checked through a real gateway in front of the source's sandbox server. */
export function describeConformance(description: SourceDescription) {
  describe(description.title, () => {
    itServesHistory(description);
    itReportsFailures(description);
    itStreams(description);
  });
}
