import { type Call, ownCall } from './call.ts';
import type { Stop } from './clock.ts';

/** The callers who watch one feed. Its requests are paid from their shares of a source's budget. */
export interface Viewers {
  add(caller: string): Stop;
  /** For the feed's own requests. It follows the viewers as they come and go. */
  call(signal: AbortSignal, priority?: Call['priority']): Call;
}

export function createViewers(): Viewers {
  const subscriptions = new Map<string, number>();
  return {
    add(caller) {
      let watching = true;
      subscriptions.set(caller, (subscriptions.get(caller) ?? 0) + 1);
      return () => {
        if (!watching) return;
        watching = false;
        const left = (subscriptions.get(caller) ?? 1) - 1;
        if (left > 0) subscriptions.set(caller, left);
        else subscriptions.delete(caller);
      };
    },
    call: (signal, priority) => ({ ...ownCall(signal, priority), onBehalfOf: () => subscriptions.keys() }),
  };
}
