import * as AbiEvent from 'ox/AbiEvent';
import type { Warning } from '../../../domain/provenance.ts';
import type { Hex } from '../../../domain/uniswap/deployments.ts';
import { NFT, V3, V4 } from '../abi.ts';
import { describeShortfall, type Findings } from '../log-search.ts';
import type { Log } from '../logs.ts';
import { SOURCE } from '../settings.ts';
import { toTopic } from '../wire.ts';
import type { Reading } from './reading.ts';

/** A staking contract can hold hundreds of thousands. */
const MAX_V3_POSITIONS = 4000;
/** The most NFTs that a wallet once received whose present owner is asked. */
const MAX_CANDIDATES = 8000;
/** How many of the latest NFTs are looked at when the logs do not show all of a wallet's. */
const LATEST_NFTS = 2000;

export interface TokenIds {
  readonly ids: readonly bigint[];
  /** Present if the wallet has more. */
  readonly shortfall?: Warning;
}

/** Ids that may be the wallet's. Each is checked. */
export interface Leads {
  readonly remembered: readonly bigint[];
  suggested(): Promise<readonly bigint[]>;
}

function shortfall(version: number, found: number, balance: number, reason: string): Warning {
  const message = `Found ${found} of ${balance} Uniswap v${version} positions. ${reason} \`Query.position\` reads any position by its token id.`;
  return { code: 'SCAN_LIMIT', message, source: SOURCE };
}

/** The contracts revert for the zero address. */
async function balanceOf({ snapshot }: Reading, manager: Hex, wallet: Hex): Promise<number> {
  return Number((await snapshot.tryRead(manager, NFT.balanceOf, [wallet])) ?? 0n);
}

export async function listV3Ids(reading: Reading, wallet: Hex): Promise<TokenIds> {
  const manager = reading.reader.deployment.v3PositionManager.address;
  const balance = await balanceOf(reading, manager, wallet);
  const ids = await Promise.all(
    Array.from({ length: Math.min(balance, MAX_V3_POSITIONS) }, (_, index) =>
      reading.snapshot.read(manager, V3.tokenOfOwnerByIndex, [wallet, BigInt(balance - 1 - index)]),
    ),
  );
  if (ids.length === balance) return { ids };
  return { ids, shortfall: shortfall(3, ids.length, balance, 'No more are listed for one account.') };
}

/** v4 cannot list a wallet's NFTs. It can count them and name the owner of each, which shows when all are found. */
export async function searchV4Ids(reading: Reading, wallet: Hex, leads: Leads): Promise<TokenIds> {
  const { reader, snapshot, head, call } = reading;
  const { address: manager, firstBlock: from } = reader.deployment.v4PositionManager;
  const checked = new Set<bigint>();
  const ids: bigint[] = [];

  async function check(candidates: readonly bigint[]): Promise<void> {
    const fresh = [...new Set(candidates)].filter((id) => !checked.has(id));
    for (const id of fresh) checked.add(id);
    const owners = await Promise.all(fresh.map((id) => snapshot.tryRead(manager, NFT.ownerOf, [id])));
    ids.push(...fresh.filter((_, index) => owners[index] === wallet));
  }

  const [balance] = await Promise.all([balanceOf(reading, manager, wallet), check(leads.remembered)]);
  const isWhole = (): boolean => ids.length >= balance;
  const receivedIn = (logs: readonly Log[]): bigint[] =>
    [...new Set(logs.map(({ topics }) => BigInt(topics[3] ?? 0)))].slice(-MAX_CANDIDATES);

  async function isEnough(logs: readonly Log[]): Promise<boolean> {
    const received = receivedIn(logs);
    // Asking for the owners takes a request, which is wasted while they cannot add up to the balance.
    if (ids.length + received.filter((id) => !checked.has(id)).length >= balance) await check(received);
    return isWhole() || received.length === MAX_CANDIDATES;
  }

  if (isWhole()) return { ids };
  const topics = [AbiEvent.getSelector(NFT.Transfer), null];
  const keys = [toTopic(BigInt(wallet))];
  const findings = await reader.searchLogs({ address: manager, topics, keys, from, head, isEnough }, call);
  await check(receivedIn(findings.logs));
  if (isWhole()) return { ids };

  if (findings.isWhole) findings.forget();
  await check(await leads.suggested());
  if (isWhole()) return { ids };

  const next = await snapshot.read(manager, V4.nextTokenId);
  await check(Array.from({ length: Math.min(LATEST_NFTS, Number(next) - 1) }, (_, index) => next - 1n - BigInt(index)));
  if (isWhole()) return { ids };

  call.freshUntil?.(0);
  return { ids, shortfall: shortfall(4, ids.length, balance, whyShort(findings, reading)) };
}

function whyShort(findings: Findings, { head }: Reading): string {
  if (findings.logs.length >= MAX_CANDIDATES) return `Only the last ${MAX_CANDIDATES} that it received were looked at.`;
  if (!findings.isWhole) return describeShortfall(findings, head);
  return `The node's logs back to block ${findings.reached} do not show the others: it is behind, or lacks old logs.`;
}
