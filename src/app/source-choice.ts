import { createSettings, type Environment, StartupError } from '../config/setting.ts';
import { SOURCE_NAMES, type SourceName } from '../domain/source-name.ts';
import { SOURCE_DEFINITIONS } from '../sources/registry.ts';
import type { SourceDefinition } from '../sources/source.ts';
import { commonSettings, SOURCES } from '../sources/source-settings.ts';

/** `sandbox` simulates every source; `live` runs every source that needs no key or has one. */
export type Mode = 'sandbox' | 'live';

export interface SourceChoice {
  readonly simulated: boolean;
  readonly names: readonly SourceName[];
}

/** All real or all simulated: the two never mix in one process. */
export function chooseSources(environment: Environment, mode: Mode | undefined): SourceChoice {
  const settings = createSettings(environment);
  const listed = settings.get(SOURCES);
  if (listed?.length === 0) throw new StartupError('SOURCES names no source. List some, or leave it unset.');
  if (mode === 'sandbox') return { simulated: true, names: listed ?? SOURCE_NAMES };

  const hasKey = (source: SourceDefinition): boolean =>
    source.key !== 'none' && settings.isSet(commonSettings(source).apiKey);
  const lacksKey = (source: SourceDefinition): boolean => source.key === 'required' && !hasKey(source);

  const chosen = SOURCE_DEFINITIONS.filter((source) => {
    if (listed) return listed.includes(source.name);
    return mode === 'live' ? !lacksKey(source) : hasKey(source) || source.enabledBy?.some(settings.isSet);
  });
  // Only where the operator asked for the source. Other programs' variables must not stop a plain start or `--live`.
  for (const source of chosen)
    if (listed || source.enabledBy?.some(settings.isSet)) source.checkVariables?.(environment);
  const unusable = chosen.find(lacksKey);
  if (unusable) {
    throw new StartupError(`${unusable.name}_API_KEY is not set, but SOURCES lists ${unusable.name.toLowerCase()}.`);
  }
  if (chosen.length > 0) return { simulated: false, names: chosen.map(({ name }) => name) };

  if (environment.NODE_ENV?.trim() === 'production') {
    throw new StartupError(
      'NODE_ENV is production and no source is configured. Set SOURCES or pass --live; for made-up data pass --sandbox.',
    );
  }
  return { simulated: true, names: SOURCE_NAMES };
}
