import type { OnchainRef } from '../../../domain/address.ts';
import type { Call } from '../../../domain/call.ts';
import type { Chain } from '../../../domain/chains.ts';
import type { Stop } from '../../../domain/clock.ts';
import type { Listing } from './onchain.ts';

export interface Transfer {
  /** A digest of the record: the same for the same record, and different for two transfers of one transaction. */
  readonly key: string;
  readonly chain: Chain;
  readonly transactionHash: string;
  readonly blockNumber?: bigint;
  readonly timeMs?: number;
  /** The record's other fields, whose names and units are not public. */
  readonly details: Readonly<Record<string, unknown>>;
}

export interface TransferQuery {
  readonly account: OnchainRef;
  readonly token?: string;
  readonly type?: string;
}

export interface TransferListener {
  /** A record as the vendor sent it, so that it can be passed to other replicas before it is `read`. */
  onRecord(record: unknown): void;
  /** The socket is up. Nothing that happened while it was down is replayed. */
  onUp(): void;
  onDown(): void;
}

export interface Webhook {
  readonly enabled: boolean;
  readonly url: string;
  readonly secret: string;
}

export interface TransferMonitor {
  readonly history: Listing<TransferQuery, Transfer>;
  watchAddresses(accounts: readonly OnchainRef[], call: Call): Promise<void>;
  setWebhook(webhook: Webhook, call: Call): Promise<void>;
  /** Pushes for all watched addresses. Absent when the socket is off. */
  listen?(listener: TransferListener): Stop;
  /** A pushed record, and the addresses that it involves. Null if it is of no shape that we know. */
  read(record: unknown): { transfer: Transfer; involved: ReadonlySet<string> } | null;
}

export interface TransferCapabilities {
  transfers: TransferMonitor;
}
