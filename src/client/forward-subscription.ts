import type { Client } from './client.ts';
import type { WickgateError, WireError } from './errors.ts';

/** What Apollo, urql and Relay each hand to their transport. */
export interface ResultObserver {
  next(result: { data: Record<string, unknown> | null; errors?: WireError[] }): void;
  complete(): void;
}

/**
 * Runs another library's subscription on the client's socket, renewed after every outage. An error that ends it is
 * passed on as a last GraphQL result, so that the library shows its code. Returns a function that ends it.
 */
export function forwardSubscription(
  client: Client,
  { query, variables = {} }: { readonly query: string; readonly variables?: Record<string, unknown> },
  observer: ResultObserver,
): () => void {
  return client.subscribe<Record<string, unknown>, Record<string, unknown>>(
    query,
    variables,
    {
      next: ({ data, errors }) => observer.next({ data, ...(errors.length > 0 && { errors: errors.map(toWire) }) }),
      end(error) {
        observer.next({ data: null, errors: [toWire(error)] });
        observer.complete();
      },
    },
    { renew: true },
  );
}

function toWire({ message, path, extensions }: WickgateError): WireError {
  return { message, ...(path && { path }), extensions };
}
