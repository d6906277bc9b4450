import { z } from 'zod';
import type { Chain } from '../../domain/chains.ts';
import { isUpstreamError } from '../../domain/errors.ts';
import type { Warning } from '../../domain/provenance.ts';
import type { NetworkDirectory, TokenListEntry, TokenMarkets } from '../shared/capabilities/networks.ts';
import { count, decode, decodeRows, httpUrl, label, orUnknown } from '../shared/wire.ts';
import { type Api, SOURCE } from './api.ts';
import { flag, identity } from './shapes.ts';

const Entry = z.object({
  ...identity,
  chainId: count,
  logoURI: orUnknown(httpUrl),
  type: orUnknown(label),
  familySymbol: orUnknown(label),
  deploymentVersion: orUnknown(label),
  preferredForX402: flag,
});

const ORACLES_KEPT: Warning = {
  code: 'INEXACT',
  message: "The chain's oracles could not be read, so some of these tokens may be oracles.",
  source: SOURCE,
};

/** The curated list: the one route that is documented to give decimals. */
export function tokenListReader(api: Api, directory: NetworkDirectory): TokenMarkets['tokenList'] {
  const read = api.get<Chain, { entries: TokenListEntry[]; warnings: Warning[] }>({
    request: (chain) => ({ path: '/report/token-list', query: { chainId: chain.evmChainId ?? undefined } }),
    read(body, chain) {
      const { tokens } = decode(SOURCE, z.object({ tokens: z.array(z.unknown()) }), body);
      const { rows, warnings } = decodeRows(SOURCE, Entry, tokens);
      // One address is a different token on another chain, and an operator's own list file may ignore the filter.
      const entries = rows
        .filter(({ chainId }) => chainId === chain.evmChainId)
        .map(({ chainId: _, address, symbol, name, decimals, logoURI, ...notes }) => ({
          ...notes,
          token: { chain, address, symbol, name, decimals, logoUrl: logoURI },
        }));
      return { entries, warnings };
    },
  });

  return async (chain, call) => {
    const [{ value, provenance }, oracles] = await Promise.all([
      read(chain, call),
      directory.oracles(chain, call).catch((error: unknown) => {
        if (isUpstreamError(error)) return undefined;
        throw error;
      }),
    ]);
    // The list holds oracles as if they were tokens.
    const tokens = value.entries.filter(({ token }) => !oracles?.some(({ address }) => address === token.address));
    return {
      value: tokens,
      provenance,
      warnings: [...value.warnings, ...(oracles === undefined ? [ORACLES_KEPT] : [])],
    };
  };
}
