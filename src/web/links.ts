import type { ExploredChainFragment } from './generated/operations.ts';

/** The only kind of address that the page links to or loads from outside the gateway. */
export function httpsUrl(text: string | null | undefined): string | undefined {
  try {
    const url = new URL(text ?? '');
    return url.protocol === 'https:' && url.username + url.password === '' ? url.href : undefined;
  } catch {
    return undefined;
  }
}

function explorerPage({ explorerUrl }: ExploredChainFragment, path: string, id: string): string | undefined {
  return explorerUrl === null ? undefined : httpsUrl(`${explorerUrl}/${path}/${encodeURIComponent(id)}`);
}

const TRANSACTION_PATHS = new Map([
  ['tron', '#/transaction'],
  ['aptos', 'txn'],
]);

export function transactionUrl(chain: ExploredChainFragment, hash: string): string | undefined {
  return explorerPage(chain, TRANSACTION_PATHS.get(chain.slug) ?? 'tx', hash);
}

/** A Uniswap v4 pool id is no address, and has no page. */
export function addressUrl(chain: ExploredChainFragment, address: string): string | undefined {
  if (chain.slug === 'solana') return explorerPage(chain, 'account', address);
  return chain.evmChainId !== null && address.length === 42 ? explorerPage(chain, 'address', address) : undefined;
}
