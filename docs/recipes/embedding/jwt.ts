import {
  createInlineSigningKeyProvider,
  extractFromConnectionParams,
  extractFromHeader,
  useJWT,
} from '@graphql-yoga/plugin-jwt';
import { createGateway, type Gateway, type GatewayOptions } from 'wickgate';

export function withLogin(signingKey: string, options: GatewayOptions): Promise<Gateway> {
  const login = useJWT({
    signingKeyProviders: [createInlineSigningKeyProvider(signingKey)],
    tokenVerification: { algorithms: ['HS256'] },
    tokenLookupLocations: [
      extractFromHeader({ name: 'authorization', prefix: 'Bearer' }),
      extractFromConnectionParams({ name: 'token' }), // A browser cannot put a header on a WebSocket.
    ],
    reject: { missingToken: true, invalidToken: true },
  });
  return createGateway({ ...options, plugins: [login] });
}
