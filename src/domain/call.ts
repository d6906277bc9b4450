import { setMaxListeners } from 'node:events';
import type { SourceName } from './source-name.ts';

/** On whose behalf upstream work is done. It travels from an operation or a live feed down to the HTTP client. */
export interface Call {
  /** Aborts when nobody waits for the answer any more. */
  readonly signal: AbortSignal;
  /** Upstream queues take turns between callers. */
  readonly caller: string;
  /** For work that several callers share: it is paid by whichever of them has room, and by `caller` if there are none. */
  readonly onBehalfOf?: () => Iterable<string>;
  /** `live` work, such as filling a gap in a stream, goes ahead of queries. */
  readonly priority: 'live' | 'query';
  /** Counts one upstream request, and throws `LIMIT_EXCEEDED` when the operation has had its share. */
  spend(source: SourceName): void;
  /**
   * Whatever hands out data says here how long asking again would give the same: until a time, and for as long as
   * `isOutdated` is false. A whole answer is reused only while that holds for each of its parts.
   */
  readonly freshUntil?: (untilMs: number, isOutdated?: () => boolean) => void;
}

/** Work that the gateway does for itself or for many callers at once. */
export function ownCall(signal: AbortSignal, priority: Call['priority'] = 'query'): Call {
  // Each upstream request listens, and Node warns of a leak at the eleventh.
  setMaxListeners(0, signal);
  return { signal, caller: 'gateway', priority, spend: () => {} };
}

/** The same call, for work whose freshness is judged elsewhere. Spreading one would lose a signal that is made on use. */
export function reportingTo(call: Call, freshUntil: Call['freshUntil']): Call {
  return new RedirectedCall(call, freshUntil);
}

class RedirectedCall implements Call {
  readonly #call: Call;
  readonly caller: string;
  readonly onBehalfOf: Call['onBehalfOf'];
  readonly priority: Call['priority'];
  readonly spend: Call['spend'];
  readonly freshUntil: Call['freshUntil'];

  constructor(call: Call, freshUntil: Call['freshUntil']) {
    this.#call = call;
    this.caller = call.caller;
    this.onBehalfOf = call.onBehalfOf;
    this.priority = call.priority;
    this.spend = call.spend;
    this.freshUntil = freshUntil;
  }

  get signal(): AbortSignal {
    return this.#call.signal;
  }
}
