import type { Call } from '../../../domain/call.ts';
import type { Block } from '../blocks.ts';
import type { ChainReader } from '../chain-reader.ts';
import type { Snapshot } from '../snapshot.ts';

/** One operation's view of one chain at one block. */
export interface Reading {
  readonly reader: ChainReader;
  readonly head: Block;
  readonly snapshot: Snapshot;
  readonly call: Call;
}
