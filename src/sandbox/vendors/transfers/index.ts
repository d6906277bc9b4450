import { z } from 'zod';
import { CHAINS, type Chain } from '../../../domain/chains.ts';
import { SECOND_MS } from '../../../domain/time.ts';
import type { SandboxReply, SandboxRequest, SandboxVendor } from '../../vendor.ts';
import type { World } from '../../world/world.ts';

const TRANSFER_EVERY_MS = 5 * SECOND_MS;
/** How many transfers back the history of an address reaches. */
const KEPT = 400;

const History = z.object({
  chain_type: z.string(),
  chain_id: z.number(),
  address: z.string(),
  token: z.string().optional(),
  tx_type: z.string().optional(),
  limit: z.int().min(1).max(100).default(20),
  id: z.int().optional(),
});
const Wallets = z.object({
  wallets: z.array(z.object({ chain_type: z.string(), address: z.array(z.string()) })).min(1),
});
const Webhook = z.object({
  enable_webhook: z.boolean(),
  webhook_url: z.url({ protocol: /^https$/ }),
  webhook_secret: z.string(),
});

const OK: SandboxReply = { body: { code: 0, message: 'ok', data: 'success' } };
const INVALID: SandboxReply = { status: 400, body: { code: 400, msg: 'Invalid request', data: null } };

interface TransferRecord extends Record<string, unknown> {
  readonly id: number;
  readonly tx_type: string;
  readonly token: string | undefined;
}

/** Every address has one transfer in each turn. The fields after `tx_hash` are our own guess at the real ones. */
function recordOf(world: World, chain: Chain, address: string, turn: number): TransferRecord {
  const tokens = world.tokens.filter((token) => token.chain === chain).slice(1, 4);
  const token = tokens[turn % (tokens.length + 1)];
  const prefix = chain.evmChainId === null ? '' : '0x';
  const other = prefix + world.hex(40, 'counterparty', address, turn).replaceAll('0', '1');
  const incoming = world.random('direction', address, turn) < 0.5;
  return {
    chain_type: chain.spellings.transfers?.type,
    chain_id: chain.spellings.transfers?.id,
    height: world.blockAt(chain, turn * TRANSFER_EVERY_MS),
    tx_time: (turn * TRANSFER_EVERY_MS) / SECOND_MS,
    tx_hash: prefix + world.hex(64, 'transfer', address, turn),
    id: turn,
    tx_type: token ? 'token' : 'native',
    from: incoming ? other : address,
    to: incoming ? address : other,
    token: token?.address,
    amount: (world.random('amount', address, turn) * 10).toFixed(6),
  };
}

/**
 * Readings: `transfers.route` (`search`), `transfers.cursor` (`envelope`, `inclusive` or `none`; otherwise the last
 * record's id, exclusive) and `transfers.push` (`array`).
 */
export const transfersSandbox: SandboxVendor = {
  source: 'TRANSFERS',
  basePath: '/tx/api/v1',
  settings: { TRANSFERS_REQUESTS_PER_MINUTE: '60000' },
  create({ world, clock, apiKey, readings, tickMs }) {
    const watched = new Map([['ethereum', new Set(world.accounts)]]);
    const currentTurn = (): number => Math.floor(clock.now() / TRANSFER_EVERY_MS);

    function history({ body, params }: SandboxRequest): SandboxReply {
      if (params.route !== (readings['transfers.route'] ?? 'query')) return { status: 404, text: 'Not Found' };
      const query = History.safeParse(body).data;
      const chain = CHAINS.find(
        ({ spellings: { transfers } }) => transfers?.type === query?.chain_type && transfers?.id === query?.chain_id,
      );
      if (!query || !chain) return INVALID;

      const cursor = readings['transfers.cursor'];
      const newestId = query.id === undefined ? Number.POSITIVE_INFINITY : query.id - (cursor === 'inclusive' ? 0 : 1);
      const page = Array.from({ length: KEPT }, (_, age) => recordOf(world, chain, query.address, currentTurn() - age))
        .filter(
          ({ id, token, tx_type }) =>
            id <= newestId && token === (query.token ?? token) && tx_type === (query.tx_type || tx_type),
        )
        .slice(0, query.limit);
      const data = cursor === 'envelope' || cursor === 'none' ? page.map(({ id: _, ...rest }) => rest) : page;
      return { body: { code: 1, msg: 'success', data, next_id: cursor === 'envelope' ? page.at(-1)?.id : undefined } };
    }

    function watch({ body }: SandboxRequest): SandboxReply {
      const wallets = Wallets.safeParse(body).data?.wallets;
      for (const { chain_type: type, address } of wallets ?? []) {
        watched.set(type, new Set([...(watched.get(type) ?? []), ...address]));
      }
      return wallets ? OK : INVALID;
    }

    return {
      guard: ({ headers }) =>
        headers['x-api-key'] === apiKey
          ? undefined
          : { status: 403, body: { code: 403, msg: 'Forbidden', data: null } },
      routes: {
        'POST /transfers/:route': history,
        'POST /addresses': watch,
        'PUT /app/config': ({ body }) => (Webhook.safeParse(body).success ? OK : INVALID),
      },
      sockets: {
        '/transaction/ws'(connection) {
          const send = (type: string, data: unknown): void =>
            connection.send({ id: `msg-${clock.now()}`, time: clock.now(), type, code: 0, data, msg: 'success' });
          send('connected', { clientId: 'sandbox', appId: 'sandbox' });

          let pushedTurn = currentTurn();
          connection.every(tickMs, () => {
            for (pushedTurn = Math.max(pushedTurn, currentTurn() - KEPT); pushedTurn < currentTurn(); pushedTurn++) {
              const records = CHAINS.flatMap((chain) =>
                [...(watched.get(chain.slug) ?? [])].map((address) => recordOf(world, chain, address, pushedTurn + 1)),
              );
              for (const data of readings['transfers.push'] === 'array' ? [records] : records)
                send('transaction', data);
            }
          });
        },
      },
    };
  },
};
