import { parseChain } from '../../../src/domain/chains.ts';
import { frozenClock } from '../../support/clocks.ts';
import { openSource } from '../../support/sandbox.ts';

export const WETH_USDC = '0x88e6a0c2ddd26feeb64f039a2c41296fcb3f5640';
export const WETH = '0xc02aaa39b223fe8d0a0e5c4f27ead9083c756cc2';
export const USDC = '0xa0b86991c6218b36c1d19d4a2e9eb0ce3606eb48';

export const at = (chain: string, address: string) => ({ chain: parseChain(chain), address });

/** A recorded decimal as the gateway writes it. */
export const plain = (text: string) => (text.includes('.') ? text.replace(/\.?0*$/, '') : text);

/** An adapter whose vendor answers everything with this text. */
export async function replaying(source, text: string, { status = 200, now = undefined, path = undefined } = {}) {
  const opened = await openSource(source, { clock: frozenClock(now) });
  opened.vendor.fail({ status, text, headers: { 'content-type': 'application/json' } }, { path });
  return opened.adapter;
}
