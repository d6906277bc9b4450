import { z } from 'zod';
import type { OnchainRef } from '../../domain/address.ts';
import { findChain } from '../../domain/chains.ts';
import type { Protocol, TokenFacts } from '../../domain/onchain.ts';
import { protocolSlug } from '../../domain/protocols.ts';
import { evmAddress } from '../shared/evm-wire.ts';
import { count, httpUrl, label, orUnknown, tokenDecimals, unsignedDecimal } from '../shared/wire.ts';

export const KnownChain = count.transform((id, context) => {
  const chain = findChain(id);
  if (!chain) context.addIssue({ code: 'custom', message: `chain ${id} is not in the gateway's registry` });
  return chain ?? z.NEVER;
});

const located = { chainId: KnownChain, address: evmAddress };

export const Ref = z.object(located).transform(({ chainId, address }): OnchainRef => ({ chain: chainId, address }));

export const described = { name: orUnknown(label), logoUrl: orUnknown(httpUrl) };

export const Token = z
  .object({
    ...located,
    ...described,
    symbol: orUnknown(label),
    decimals: orUnknown(tokenDecimals),
    totalValuePooledUsd: orUnknown(unsignedDecimal),
  })
  .transform(
    ({ chainId, totalValuePooledUsd, ...rest }): TokenFacts => ({
      chain: chainId,
      ...rest,
      liquidityUsd: totalValuePooledUsd,
    }),
  );

export const ProtocolRow = z
  .object({ id: label, url: orUnknown(httpUrl), ...described })
  .transform(({ id, ...rest }): Protocol => ({ slug: protocolSlug(id), ...rest }));
