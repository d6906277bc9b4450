import * as AbiEvent from 'ox/AbiEvent';
import type { GatewayError } from '../../../domain/errors.ts';
import type { Contract } from '../../../domain/uniswap/deployments.ts';
import { NFT } from '../abi.ts';
import { notFound } from '../log-search.ts';
import type { Log } from '../logs.ts';
import { toTopic } from '../wire.ts';
import type { Reading } from './reading.ts';

export type Mint =
  | { readonly log: Log }
  /** `isOutage` tells a node that failed from one that cannot reach back so far. */
  | { readonly log?: undefined; readonly error: GatewayError; readonly isOutage: boolean };

/** The log in which each of these NFTs was minted. */
export async function findMints(
  { reader, head, call }: Reading,
  manager: Contract,
  ids: readonly bigint[],
): Promise<Mint[]> {
  const keys = ids.map(toTopic);
  const topics = [AbiEvent.getSelector(NFT.Transfer), toTopic(0n), null];
  const isEnough = (logs: readonly Log[]): boolean => logs.length >= keys.length;
  const search = { address: manager.address, topics, keys, from: manager.firstBlock, head, isEnough };
  const findings = await reader.searchLogs(search, call);
  if (findings.isWhole && !isEnough(findings.logs)) findings.forget();

  const byKey = new Map(findings.logs.map((log) => [log.topics[3], log]));
  return keys.map((key) => {
    const log = byKey.get(key);
    if (log) return { log };
    const error = notFound(
      "The position's history cannot be read whole: the log of its minting was not found.",
      findings,
      head,
    );
    return { error, isOutage: findings.failure?.retryable ?? false };
  });
}
