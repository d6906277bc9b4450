import type { Environment } from '../config/setting.ts';
import { type Sandbox, type SandboxOptions, startSandbox } from '../sandbox/index.ts';
import { SOURCE_DEFINITIONS } from '../sources/registry.ts';
import { commonSettings, settingsOf } from '../sources/source-settings.ts';

export function startEmbeddedSandbox(options: Omit<SandboxOptions, 'keyed'>): Promise<Sandbox> {
  const keyed = SOURCE_DEFINITIONS.filter(({ key }) => key === 'required').map(({ name }) => name);
  return startSandbox({ ...options, keyed });
}

/**
 * The variables that describe a real vendor account or address. They are dropped in the sandbox, so that no connection
 * leaves the machine and no real key goes anywhere. A budget and `_WS_URL=off` still apply.
 */
export function realVendorVariables(environment: Environment): string[] {
  return SOURCE_DEFINITIONS.flatMap((definition) => {
    const { socketUrl, requestsPerMinute } = commonSettings(definition);
    return settingsOf(definition)
      .map(({ name }) => name)
      .filter((name) => {
        const text = environment[name]?.trim().toLowerCase();
        return text && name !== requestsPerMinute.name && !(name === socketUrl.name && text === 'off');
      });
  });
}

export function pointAtSandbox(environment: Environment, sandbox: Sandbox): Environment {
  const dropped = realVendorVariables(environment);
  const kept = Object.entries(environment).filter(([name, text]) => text?.trim() && !dropped.includes(name));
  return { ...sandbox.settings, ...Object.fromEntries(kept) };
}
