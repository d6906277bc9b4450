import { LRUCache } from 'lru-cache';
import * as HexCodec from 'ox/Hex';
import { ZERO_ADDRESS } from '../../domain/address.ts';
import type { Clock } from '../../domain/clock.ts';
import { shiftPoint } from '../../domain/decimal.ts';
import { cleanText } from '../../domain/foreign-text.ts';
import type { TokenFacts } from '../../domain/onchain.ts';
import { HOUR_MS } from '../../domain/time.ts';
import type { Deployment, Hex } from '../../domain/uniswap/deployments.ts';
import { tokenDecimals } from '../shared/wire.ts';
import { TOKEN } from './abi.ts';
import { type Snapshot, tryDecode } from './snapshot.ts';

const KEPT_TOKENS = 20_000;
/** A token behind a proxy can be renamed. */
const KEEP_MS = HOUR_MS;
const BYTES32_LENGTH = 66;

export interface Tokens {
  /** Symbol, name and decimals, as far as the contract gives them. */
  describe(address: Hex, snapshot: Snapshot): Promise<TokenFacts>;
  /** With its supply. Null if the address answers none of a token's questions. */
  find(address: Hex, snapshot: Snapshot): Promise<TokenFacts | null>;
}

/** Old tokens such as MKR give 32 bytes padded with zeros, where a string takes at least 64. */
function readText(data: Hex | null): string | undefined {
  const text = data?.length === BYTES32_LENGTH ? HexCodec.toString(data) : tryDecode(TOKEN.symbol, data);
  // Bytes that are not UTF-8 come out as replacement characters.
  return cleanText(text?.slice(0, 4096).replaceAll('\ufffd', '') ?? '');
}

function readDecimals(data: Hex | null): number | undefined {
  return tokenDecimals.safeParse(String(tryDecode(TOKEN.decimals, data))).data;
}

function isToken({ symbol, name, decimals }: TokenFacts): boolean {
  return (symbol ?? name ?? decimals) !== undefined;
}

export function createTokens(clock: Clock, { chain, coin }: Deployment): Tokens {
  const kept = new LRUCache<Hex, { token: TokenFacts; untilMs: number }>({ max: KEPT_TOKENS });

  async function describe(address: Hex, snapshot: Snapshot): Promise<TokenFacts> {
    if (address === ZERO_ADDRESS) return { chain, address, ...coin, decimals: 18 };
    const held = kept.get(address);
    if (held && clock.now() < held.untilMs) return held.token;
    const [decimals, symbol, name] = await Promise.all([
      snapshot.callForeign(address, TOKEN.decimals),
      snapshot.callForeign(address, TOKEN.symbol),
      snapshot.callForeign(address, TOKEN.name),
    ]);
    const token = { chain, address, symbol: readText(symbol), name: readText(name), decimals: readDecimals(decimals) };
    // An address without code may get some in the next block.
    if (isToken(token)) kept.set(address, { token, untilMs: clock.now() + KEEP_MS });
    return token;
  }

  return {
    describe,
    async find(address, snapshot) {
      const [token, data] = await Promise.all([
        describe(address, snapshot),
        address === ZERO_ADDRESS ? null : snapshot.callForeign(address, TOKEN.totalSupply),
      ]);
      const supply = tryDecode(TOKEN.totalSupply, data);
      if (supply === null) return isToken(token) ? token : null;
      return token.decimals === undefined ? token : { ...token, totalSupply: shiftPoint(supply, -token.decimals) };
    },
  };
}
