import { normalizeAddress, type OnchainRef, refKey } from '../domain/address.ts';
import { CHAINS } from '../domain/chains.ts';
import { badInput, GatewayError, quoted } from '../domain/errors.ts';
import { DEFAULT_PAGE_SIZE } from '../domain/page.ts';
import type { Warning } from '../domain/provenance.ts';
import { listTokens } from './lists/tokens.ts';
import type { Reader } from './reader.ts';

/** The chains on which the text is a well-formed token address, the likeliest first. */
export function possibleTokens(text: string): [OnchainRef, ...OnchainRef[]] {
  const [first, ...rest] = CHAINS.flatMap((chain) => {
    // A cut-off EVM address is a well-formed Move one, and almost any word would pass for a Bitcoin address.
    const isTelling = chain.addressFormat === 'evm' || chain.addressFormat === 'base58' || text.includes('::');
    const address = isTelling ? normalizeAddress(chain, text, 'token') : null;
    return address === null ? [] : [{ chain, address }];
  });
  if (!first)
    throw badInput(`${quoted(text)} is no token address of a form that tells its chain. Check it, or give \`chain\`.`);
  return [first, ...rest];
}

/** The tokens at an address that came without a chain. Where no source can tell, it takes the likeliest and says so. */
export async function locateToken(
  reader: Reader,
  text: string,
): Promise<{ tokens: OnchainRef[]; warnings: Warning[] }> {
  const [likeliest] = possibleTokens(text);
  const page = await listTokens(reader, { address: likeliest.address }, { first: DEFAULT_PAGE_SIZE }).catch(
    (error: unknown) => {
      if (error instanceof GatewayError) return undefined;
      throw error;
    },
  );
  const tokens = (page?.edges ?? []).map(({ node: { chain, address } }) => ({ chain, address }));
  tokens.sort((a, b) => (refKey(a) < refKey(b) ? -1 : 1));
  if (page && tokens.length > 0) {
    const message = 'The token may also be on chains that its source did not list. Give `chain` to ask about one.';
    const isWhole = page.warnings.length === 0 && !page.hasNextPage;
    return { tokens, warnings: isWhole ? [] : [{ code: 'INEXACT', message }] };
  }
  const message = `No source could place this token, so ${likeliest.chain.name} was taken. Give \`chain\`.`;
  return { tokens: [likeliest], warnings: [{ code: 'INEXACT', message }] };
}
