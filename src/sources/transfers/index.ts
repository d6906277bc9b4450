import { setting } from '../../config/setting.ts';
import { oneOf } from '../../config/value-types.ts';
import { ZERO_ADDRESS } from '../../domain/address.ts';
import type { Call } from '../../domain/call.ts';
import { CHAINS, type Chain, parseChain } from '../../domain/chains.ts';
import { MINUTE_MS } from '../../domain/time.ts';
import { provedBy } from '../probe.ts';
import type { SourceDefinition } from '../source.ts';
import { accountChanges } from './account.ts';
import { createHistory } from './history.ts';
import { probeSocket, pushListener } from './pushes.ts';
import { readPushedRecord } from './records.ts';
import { classify } from './replies.ts';

const HISTORY_ROUTE = setting({
  name: 'TRANSFERS_HISTORY_ROUTE',
  description:
    "`query` or `search`: the vendor's two sites give the history route under `/transfers/` different names.",
  type: oneOf(['query', 'search']),
  default: 'query',
});

function covers({ spellings }: Chain): boolean {
  return spellings.transfers !== undefined;
}

export const transfers: SourceDefinition = {
  name: 'TRANSFERS',
  label: 'Transfer monitor',
  key: 'required',
  baseUrl: 'https://api.gelabs.org/tx/api/v1',
  socketUrl: '/transaction/ws',
  settings: [HISTORY_ROUTE],
  covers,

  create(environment) {
    const { http, clock, apiKey = '', settings, socketUrl } = environment;
    // The vendor bills each call and publishes no limit.
    const budgets = [{ name: 'requests', limit: 120, window: MINUTE_MS }];
    const client = http({ headers: { 'x-api-key': apiKey }, budgets, classify });
    const history = createHistory(client, `/transfers/${settings.get(HISTORY_ROUTE)}`);
    const listen = socketUrl === null ? undefined : pushListener(environment, socketUrl);
    const account = { chain: parseChain(1), address: ZERO_ADDRESS };

    return {
      chains: async () => CHAINS.filter(covers),
      transfers: { history, listen, read: readPushedRecord, ...accountChanges(client) },
      probes: [
        {
          name: 'history',
          run: async (call) =>
            provedBy((await history.page({ account }, null, 1, call)).value.rows, 'the zero address has no transfers'),
        },
        ...(listen ? [{ name: 'socket', run: (call: Call) => probeSocket(listen, clock, call) }] : []),
      ],
    };
  },
};
