import type { Environment } from '../config/setting.ts';
import { createGateway, type Gateway } from '../index.ts';
import { realVendorVariables } from './embedded-sandbox.ts';
import type { Mode } from './source-choice.ts';

/** Runs until SIGTERM or SIGINT, then drains. */
export async function serve(env: Environment, mode: Mode | undefined, print: (line: string) => void): Promise<void> {
  const gateway = await createGateway({ env, mode });
  try {
    // The handlers stay on: a terminal sends Ctrl-C to npm too, which passes it on, and that must not cut the drain.
    const stopped = new Promise((resolve) => process.on('SIGTERM', resolve).on('SIGINT', resolve));
    const { url } = await gateway.listen();
    print(banner(gateway, url, env));
    await stopped;
  } finally {
    await gateway.close();
  }
}

function banner({ sources, simulated }: Gateway, url: string, env: Environment): string {
  const ignored = simulated ? realVendorVariables(env) : [];
  return [
    simulated ? 'Wickgate is running on its sandbox. All data is made up.' : 'Wickgate is running on live sources.',
    '',
    `  GraphiQL and API  ${url}/graphql`,
    `  Subscriptions     ${url.replace(/^http/, 'ws')}/graphql`,
    `  Chart             ${url}/chart`,
    `  Sources           ${sources.join(', ').toLowerCase()}`,
    ...(ignored.length > 0 ? [`  Ignored           ${ignored.join(', ')}`] : []),
    ...(simulated ? ['', 'For real data, pass --live or set SOURCES.'] : []),
    '',
  ].join('\n');
}
