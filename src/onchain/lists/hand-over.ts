import { type GatewayError, isUpstreamError } from '../../domain/errors.ts';
import type { Warning } from '../../domain/provenance.ts';
import type { Provider } from '../../sources/source.ts';

export interface Answer<Route, T> {
  readonly route: Route;
  readonly value: T;
  /** The sources before it that could not be asked. */
  readonly skipped: readonly Warning[];
}

/**
 * Asks one source after another until one has fresh rows, and failing that takes stale ones. The list is empty only
 * when every source says so: otherwise it fails as the first one did.
 */
export async function firstWithRows<Route extends Omit<Provider<unknown>, 'capability'>, T>(
  routes: readonly Route[],
  ask: (route: Route) => Promise<T>,
  judge: (value: T) => { hasRows: boolean; stale: boolean },
): Promise<Answer<Route, T>> {
  const skipped: Warning[] = [];
  let failure: GatewayError | undefined;
  let expired: Answer<Route, T> | undefined;
  let empty: Answer<Route, T> | undefined;
  for (const route of routes) {
    const skip = (reason: string): void =>
      void skipped.push({
        code: 'SOURCE_SKIPPED',
        message: `Another source answered. ${reason}`,
        source: route.source,
      });
    try {
      const answer = { route, value: await ask(route), skipped: [...skipped] };
      const { hasRows, stale } = judge(answer.value);
      if (hasRows && !stale) return answer;
      if (hasRows) expired ??= answer;
      else empty ??= answer;
      if (stale) skip(`${route.label} cannot be reached.`);
    } catch (error) {
      if (!isUpstreamError(error)) throw error;
      failure ??= error;
      skip(error.message);
    }
  }
  if (expired) return expired;
  if (failure || !empty) throw failure ?? new RangeError('A list needs a route.');
  return empty;
}
