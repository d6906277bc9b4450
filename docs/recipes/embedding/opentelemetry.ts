import { useOpenTelemetry } from '@envelop/opentelemetry';
import type { TracerProvider } from '@opentelemetry/api';
import { createGateway, type Gateway, type GatewayOptions } from 'wickgate';

export function withTracing(provider: TracerProvider, options: GatewayOptions): Promise<Gateway> {
  // `resolvers: true` adds a span for every field, which is thousands for a page of candles.
  const tracing = useOpenTelemetry({ resolvers: false, variables: true, result: false }, provider);
  return createGateway({ ...options, plugins: [tracing] });
}
