import type { OnchainRef } from '../../domain/address.ts';
import { badInput } from '../../domain/errors.ts';
import type { HttpClient } from '../../upstream/http.ts';
import type { TransferMonitor, Webhook } from '../shared/capabilities/transfers.ts';
import { classify, unwrap } from './replies.ts';

/** The watch list is by chain type alone, which cannot tell a testnet from its mainnet. */
function watchType({ chain }: OnchainRef): string {
  const type = chain.spellings.transfers?.type;
  if (type !== chain.slug) throw badInput(`The transfer monitor cannot be told to watch addresses on ${chain.name}.`);
  return type;
}

/** The routes that change the operator's account at the vendor. */
export function accountChanges(client: HttpClient): Pick<TransferMonitor, 'watchAddresses' | 'setWebhook'> {
  const addWallets = client.endpoint<{ chain_type: string; address: string[] }[], unknown>({
    request: (wallets) => ({ method: 'POST', path: '/addresses', body: { wallets } }),
    // What the vendor does with a duplicate is not public.
    writes: 'once',
    decode: ({ body }) => unwrap(body),
  });

  const putConfig = client.endpoint<Webhook, unknown>({
    request: ({ enabled, url, secret }) => ({
      method: 'PUT',
      path: '/app/config',
      body: { enable_webhook: enabled, webhook_url: url, webhook_secret: secret },
    }),
    writes: 'idempotent',
    // The vendor's own words could quote the secret.
    classify: (reply) =>
      classify(reply)?.code === 'BAD_USER_INPUT'
        ? badInput("The transfer monitor rejected the webhook's URL or secret.")
        : undefined,
    decode: ({ body }) => unwrap(body),
  });

  return {
    async watchAddresses(accounts, call) {
      const wallets = [...new Set(accounts.map(watchType))].map((type) => ({
        chain_type: type,
        address: accounts.filter((account) => watchType(account) === type).map(({ address }) => address),
      }));
      await addWallets(wallets, call);
    },
    async setWebhook(webhook, call) {
      await putConfig(webhook, call);
    },
  };
}
