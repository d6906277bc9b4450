import { z } from 'zod';
import { memoizeWeakly } from '../../../domain/memoize.ts';
import { DEPLOYMENTS, type Deployment } from '../../../domain/uniswap/deployments.ts';
import type { SandboxVendor } from '../../vendor.ts';
import { NodeError } from './evm.ts';
import { createNode, type Methods } from './node.ts';

/** Those where the world has Uniswap pools. */
const CHAINS = DEPLOYMENTS.filter(({ chain }) => ['ethereum', 'base', 'polygon', 'unichain'].includes(chain.slug));
/** Base's public node takes no more, and refuses in these words. */
const MAX_BATCH = 10;
const TOO_MANY = { code: -32_014, message: `maximum ${MAX_BATCH} calls in 1 batch` };

const Message = z.object({ id: z.unknown(), method: z.string(), params: z.array(z.unknown()).default([]) });

function answer(methods: Methods, message: unknown): object {
  const { id = null, method = '', params = [] } = Message.safeParse(message).data ?? {};
  try {
    const run = Object.hasOwn(methods, method) ? methods[method] : undefined;
    if (!run) throw new NodeError(-32_601, `the method ${method} does not exist/is not available`);
    return { jsonrpc: '2.0', id, result: run(params) };
  } catch (error) {
    if (error instanceof z.ZodError)
      return { jsonrpc: '2.0', id, error: { code: -32_602, message: 'invalid argument' } };
    if (error instanceof NodeError) return { jsonrpc: '2.0', id, error: { code: error.code, message: error.message } };
    throw error;
  }
}

export const rpcSandbox: SandboxVendor = {
  source: 'RPC',
  basePath: '',
  settings: { RPC_REQUESTS_PER_MINUTE: '60000' },
  // As with most providers, the key is a part of the path.
  addressSettings: (baseUrl, apiKey) =>
    Object.fromEntries(
      CHAINS.map(({ chain }) => [`RPC_URL_${chain.slug.toUpperCase()}`, `${baseUrl}/${chain.slug}/${apiKey}`]),
    ),

  create(context) {
    // On first use, since most runs never ask the chain.
    const nodeOf = memoizeWeakly((deployment: Deployment) => createNode(context, deployment));
    return {
      guard: ({ params }) => (params.key === context.apiKey ? undefined : { status: 401, text: 'invalid project id' }),
      routes: {
        'POST /:chain/:key'({ params, body }) {
          const deployment = CHAINS.find(({ chain }) => chain.slug === params.chain);
          if (!deployment) return { status: 404, text: 'Not Found' };
          if (!Array.isArray(body)) return { body: answer(nodeOf(deployment), body) };
          if (body.length > MAX_BATCH) return { body: { jsonrpc: '2.0', id: null, error: TOO_MANY } };
          return { body: body.map((message) => answer(nodeOf(deployment), message)) };
        },
      },
    };
  },
};
