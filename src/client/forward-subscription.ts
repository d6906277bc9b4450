import type { Client } from './client.ts';
import type { WickgateError } from './errors.ts';

interface ResultError {
  message: string;
  path?: (string | number)[];
  extensions: Record<string, unknown>;
}

/** What Apollo, urql and Relay each hand to their transport. */
export interface ResultObserver {
  next(result: { data: Record<string, unknown>; errors?: ResultError[] } | { errors: ResultError[] }): void;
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
        observer.next({ errors: [toWire(error)] });
        observer.complete();
      },
    },
    { renew: true },
  );
}

function toWire({ message, path, extensions }: WickgateError): ResultError {
  return { message, ...(path && { path: [...path] }), extensions };
}
