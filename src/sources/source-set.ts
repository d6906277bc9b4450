import type { Runtime } from '../config/runtime.ts';
import { GatewayError } from '../domain/errors.ts';
import type { SourceName } from '../domain/source-name.ts';
import type { Store } from '../store/store.ts';
import type { HttpClient } from '../upstream/http.ts';
import { createHttpClient } from '../upstream/http-client.ts';
import { openSocket } from '../upstream/reconnecting-socket.ts';
import { SOURCE_DEFINITIONS } from './registry.ts';
import type {
  Capabilities,
  EnabledSource,
  Provider,
  SourceDefinition,
  SourceEnvironment,
  SourceSet,
} from './source.ts';
import { combineClients } from './source-clients.ts';
import { commonSettings, readAddress } from './source-settings.ts';

type OpenSource = EnabledSource & { readonly client: Pick<HttpClient, 'close'> };

export function createSourceSet(runtime: Runtime, store: Store, names: readonly SourceName[]): SourceSet {
  const enabled = SOURCE_DEFINITIONS.filter(({ name }) => names.includes(name)).map((definition) =>
    enable(definition, runtime, store),
  );

  return {
    enabled,
    get: (name) => enabled.find(({ definition }) => definition.name === name),

    offering<K extends keyof Capabilities>(key: K): Provider<Capabilities[K]>[] {
      return enabled.flatMap(({ definition, adapter }) => {
        const offers: Partial<Capabilities> = adapter;
        const capability: Capabilities[K] | undefined = offers[key];
        return capability === undefined ? [] : [{ source: definition.name, label: definition.label, capability }];
      });
    },

    covering: (candidates, chain) => candidates.filter((name) => !chain || definitionOf(name)?.covers?.(chain)),

    notConfigured(what, candidates) {
      const missing = candidates.filter((name) => !names.includes(name)).flatMap((name) => definitionOf(name) ?? []);
      const remedies = missing.map(({ name, key, needs = key === 'required' ? `${name}_API_KEY` : undefined }) =>
        needs
          ? `set ${needs} (and add ${name.toLowerCase()} to SOURCES, if that is set)`
          : `add ${name.toLowerCase()} to SOURCES`,
      );
      const remedy = remedies.length > 0 ? ` The operator can ${remedies.join(', or ')}.` : '';
      return new GatewayError('SOURCE_NOT_CONFIGURED', `No source is configured for ${what}.${remedy}`, {
        source: missing[0]?.name,
      });
    },

    async close() {
      for (const { adapter } of enabled) adapter.close?.();
      await Promise.all(enabled.map(({ client }) => client.close()));
    },
  };
}

function definitionOf(name: SourceName): SourceDefinition | undefined {
  return SOURCE_DEFINITIONS.find((definition) => definition.name === name);
}

function enable(definition: SourceDefinition, runtime: Runtime, store: Store): OpenSource {
  const { name: source } = definition;
  const address = readAddress(definition, runtime.settings);
  const clients: HttpClient[] = [];

  const http: SourceEnvironment['http'] = (profile, server) => {
    const client = createHttpClient(runtime, store, {
      ...profile,
      source,
      server,
      label: server?.label ?? definition.label,
      baseUrl: server?.url ?? address.baseUrl,
      publicUrl: definition.chooseBaseUrl?.(runtime.settings, address.apiKey) ?? definition.baseUrl,
      secrets: address.apiKey === undefined ? [] : [address.apiKey],
      requestsPerMinute: runtime.settings.get(commonSettings(definition).requestsPerMinute),
    });
    clients.push(client);
    return client;
  };
  const socket: SourceEnvironment['socket'] = (profile) => openSocket(runtime, { ...profile, source });

  const adapter = definition.create({ ...runtime, ...address, http, socket });
  return { definition, adapter, client: combineClients(clients) };
}
