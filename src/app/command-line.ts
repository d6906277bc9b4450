import { readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { z } from 'zod';
import { readEnvFile } from '../config/env-file.ts';
import { createSettings, StartupError } from '../config/setting.ts';
import { quoted } from '../domain/errors.ts';
import type { Mode } from './source-choice.ts';

const HELP = `Wickgate: a GraphQL gateway for crypto market data.

Usage
  wickgate [serve] [--sandbox | --live]   Run the gateway
  wickgate doctor [--sandbox | --live]    Check each capability of each configured source
  wickgate doctor --record <folder>       The same, and save the vendors' replies without keys
  wickgate cache drop <market>            Forget one market's cached candles, on every replica
  wickgate keys create | list | revoke    Manage callers' API keys (see wickgate keys --help)

Options
  --sandbox       Simulate the sources; no connection leaves the machine
  --live          Use every source that needs no key, and every source whose key is set
  -h, --help      Show this text
  -v, --version   Show the version

Settings come from the environment and from .env in the current folder. With no source
configured, the sandbox runs. The settings are listed in docs/settings.md.`;

const OPTIONS = {
  sandbox: { type: 'boolean' },
  live: { type: 'boolean' },
  record: { type: 'string' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
} as const;

/** Gives the exit code. Commands are imported on use, so that `--help` does not wait for the schema to build. */
export async function runCommandLine(args: string[], print: (line: string) => void): Promise<number> {
  if (args[0] === 'keys') {
    await loadEnvFile();
    const { runKeysCommand } = await import('../server/auth/keys/command.ts');
    await runKeysCommand(args.slice(1), createSettings(process.env), print);
    return 0;
  }

  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true, strict: false });
  const [command = 'serve', ...extra] = positionals;
  const { record, ...flags } = values;
  const unknownOption = Object.entries(flags).find(([name, value]) => !(name in OPTIONS) || value !== true);
  if (unknownOption) throw misuse(`Unknown option ${quoted(unknownOption[0])}, or a value that it does not take.`);
  if (values.help || values.version) {
    print(values.help ? HELP : version());
    return 0;
  }
  if (!['serve', 'doctor', 'cache'].includes(command)) throw misuse(`Unknown command ${quoted(command)}.`);
  const market = command === 'cache' ? marketToDrop(extra.splice(0, 2)) : undefined;
  if (extra[0] !== undefined) throw misuse(`Unexpected argument ${quoted(extra[0])}.`);
  if (values.sandbox && values.live) throw misuse('Pass --sandbox or --live, not both.');
  if (record !== undefined && command !== 'doctor') throw misuse('--record goes with the command doctor.');
  if (typeof record === 'boolean' || record === '' || record?.startsWith('-')) throw misuse('--record needs a folder.');
  const mode = (['sandbox', 'live'] satisfies Mode[]).find((name) => values[name]);

  await loadEnvFile();
  if (market !== undefined) {
    const { dropMarketCache } = await import('./cache-command.ts');
    print(await dropMarketCache(process.env, mode, market));
    return 0;
  }
  if (command === 'doctor') {
    const { doctor } = await import('./doctor.ts');
    return (await doctor(process.env, mode, print, record)) ? 0 : 1;
  }
  const { serve } = await import('./serve.ts');
  await serve(process.env, mode, print);
  return 0;
}

/** A variable that is set in the environment wins over the file's. */
async function loadEnvFile(): Promise<void> {
  const values = Object.entries(readEnvFile('.env') ?? {});
  if (values.length === 0) return;
  const { ALL_SETTINGS } = await import('./all-settings.ts');
  const known = new Set(['NODE_ENV', ...ALL_SETTINGS.map(({ name }) => name)]);
  for (const [name, value] of values) {
    process.env[name] ||= value;
    if (!known.has(name)) console.error(`wickgate: .env sets ${name}, which is not a setting of Wickgate.`);
  }
}

function marketToDrop([action, market]: readonly string[]): string {
  if (action === 'drop' && market) return market;
  throw misuse('Name the market whose candles to drop, as in: wickgate cache drop binance:BTC/USDT.');
}

function misuse(problem: string): StartupError {
  return new StartupError(`${problem} See wickgate --help.`);
}

function version(): string {
  const manifest = readFileSync(new URL('../../package.json', import.meta.url), 'utf8');
  return z.object({ version: z.string() }).parse(JSON.parse(manifest)).version;
}
