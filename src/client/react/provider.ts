import { createContext, createElement, type ReactElement, type ReactNode, useContext } from 'react';
import type { Client } from '../client.ts';

const ClientContext = createContext<Client | undefined>(undefined);

export interface WickgateProviderProps {
  /** Make it once, outside any component. It opens no connection until a hook needs one. */
  readonly client: Client;
  readonly children?: ReactNode;
}

/** Gives the hooks below it one client, and so one socket. */
export function WickgateProvider({ client, children }: WickgateProviderProps): ReactElement {
  return createElement(ClientContext.Provider, { value: client }, children);
}

/** The provider's client, for operations of your own. */
export function useClient(): Client {
  const client = useContext(ClientContext);
  if (client) return client;
  throw new Error("Wickgate's hooks need a <WickgateProvider client={createClient({ url })}> above them.");
}
