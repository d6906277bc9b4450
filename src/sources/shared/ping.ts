import type { Call } from '../../domain/call.ts';
import { SECOND_MS } from '../../domain/time.ts';
import type { HttpClient } from '../../upstream/http.ts';

/** `CandleSeries.ping`, from a health route that the vendor does not charge for. Its body is not relied on. */
export function pingOf(client: HttpClient, path: string): (call: Call) => Promise<boolean> {
  const read = client.endpoint<void, boolean>({
    request: () => ({ path, cost: {} }),
    // Its status must not pause the routes that matter.
    classify: () => 'answer',
    decode: ({ status }) => status < 500,
    lifetimeMs: 2 * SECOND_MS,
  });
  return async (call) => {
    const { value, provenance } = await read(undefined, call);
    return value && !provenance.stale;
  };
}
