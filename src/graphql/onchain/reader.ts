import type { Reader } from '../../onchain/reader.ts';
import { type Context, perContext } from '../context.ts';

/** A field that returns pools or tokens from a reply of its own passes them to `pools.note` or `tokens.note`. */
export const readerOf: (context: Context) => Reader = perContext(({ services, call }) => services.onchain.reader(call));
