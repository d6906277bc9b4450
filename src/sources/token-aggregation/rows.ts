import type { OnchainRef } from '../../domain/address.ts';
import type { Call } from '../../domain/call.ts';
import type { Sourced } from '../../domain/provenance.ts';
import type { Fetcher } from '../../upstream/http.ts';

/** The vendor's rows for tokens, or for pools. A list's rows say more than the facts that are made of them. */
export interface Rows<Row> {
  /** Asks the route for one address. */
  readonly fetch: Fetcher<OnchainRef, Row | null>;
  /** Keeps a list's row for as long as the very object that was made of it is in use. */
  keep(facts: OnchainRef, row: Sourced<Row>): void;
  /** The row that the subject was made of, else `fetch`. The list's own request has reported how fresh that is. */
  read(subject: OnchainRef, call: Call): Promise<Sourced<Row | null>>;
}

export function createRows<Row>(fetch: Fetcher<OnchainRef, Row | null>): Rows<Row> {
  const listed = new WeakMap<OnchainRef, Sourced<Row>>();
  const fetchByAddress: Rows<Row>['fetch'] = ({ chain, address }, call) => fetch({ chain, address }, call);
  return {
    fetch: fetchByAddress,
    keep: (facts, row) => void listed.set(facts, row),
    read: async (subject, call) => listed.get(subject) ?? fetchByAddress(subject, call),
  };
}
