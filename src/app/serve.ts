import type { Environment } from '../config/setting.ts';
import { createGateway, type Gateway } from '../index.ts';
import type { Listening } from '../server/index.ts';
import { realVendorVariables } from './embedded-sandbox.ts';
import type { Mode } from './source-choice.ts';

/** Runs until SIGTERM or SIGINT, then drains. */
export async function serve(env: Environment, mode: Mode | undefined, print: (line: string) => void): Promise<void> {
  const gateway = await createGateway({ env, mode });
  try {
    // The handlers stay on: a terminal sends Ctrl-C to npm too, which passes it on, and that must not cut the drain.
    const stopped = new Promise((resolve) => process.on('SIGTERM', resolve).on('SIGINT', resolve));
    print(banner(gateway, await gateway.listen(), env));
    await stopped;
  } finally {
    await gateway.close();
  }
}

function banner({ sources, simulated }: Gateway, { url, needsKey }: Listening, env: Environment): string {
  const ignored = simulated ? realVendorVariables(env) : [];
  return [
    simulated ? 'Wickgate is running on its sandbox. All data is made up.' : 'Wickgate is running on live sources.',
    '',
    `  GraphiQL and API  ${url}/graphql`,
    `  Subscriptions     ${url.replace(/^http/, 'ws')}/graphql`,
    `  Chart             ${url}/chart`,
    `  Sources           ${sources.join(', ').toLowerCase()}`,
    `  Access            ${needsKey ? 'with an API key; see wickgate keys --help' : 'no key needed'}`,
    ...(ignored.length > 0 ? [`  Ignored           ${ignored.join(', ')}`] : []),
    ...(simulated ? ['', 'For real data, pass --live or set SOURCES.'] : []),
    '',
  ].join('\n');
}
