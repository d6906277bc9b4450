import { startTestGateway, type TestGatewayOptions } from '../support/gateway.ts';

/** A gateway whose only source, unless others are named, is the Ethereum node at this URL. */
export function gatewayAt(url: string, options: TestGatewayOptions = {}) {
  return startTestGateway({ sources: ['RPC'], ...options, env: { RPC_URL_ETHEREUM: url, ...options.env } });
}
