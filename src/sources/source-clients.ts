import type { Health, HttpClient } from '../upstream/http.ts';

/** All the HTTP clients of one source, seen as one. The list may still grow. */
export function combineClients(clients: readonly HttpClient[]): Pick<HttpClient, 'health' | 'budgets' | 'close'> {
  return {
    health: () => combineHealth(clients.map((client) => client.health())),
    budgets: async () => (await Promise.all(clients.map((client) => client.budgets()))).flat(),
    close: async () => void (await Promise.all(clients.map((client) => client.close()))),
  };
}

function combineHealth(all: readonly Health[]): Health {
  const tried = all.filter((health) => health !== 'UNTRIED');
  if (tried.length === 0) return 'UNTRIED';
  if (tried.every((health) => health === 'UP')) return 'UP';
  return tried.every((health) => health === 'DOWN') ? 'DOWN' : 'DEGRADED';
}
