import { type ParseArgsConfig, parseArgs } from 'node:util';
import { ipRange, origin } from '../../../config/network-types.ts';
import { API_KEYS_FILE } from '../../../config/server-settings.ts';
import { optionalSetting, type Settings, StartupError, type ValueType } from '../../../config/setting.ts';
import { integer, listOf, oneOf, text } from '../../../config/value-types.ts';
import { type Clock, systemClock } from '../../../domain/clock.ts';
import { quoted } from '../../../domain/errors.ts';
import { cleanText } from '../../../domain/foreign-text.ts';
import { DAY_MS, formatTime, HOUR_MS, MAX_TIME_MS, parseTime } from '../../../domain/time.ts';
import { SCOPES } from '../../../graphql/context.ts';
import { generateKey, sha256 } from './api-key.ts';
import { type KeyRecord, readKeyFile, updateKeyFile } from './key-file.ts';

const HELP = `Usage: wickgate keys <command>

  create [options]   Make a key and print it, once
  list               Show every key, without its secret
  revoke <id>        End a key, given its id or the key itself

Options of create:
  --name <text>      A label for the list
  --scopes <list>    Of read, subscribe and admin. Default: read,subscribe
  --expires <when>   A UTC date or time (2030-01-31), or a span (90d, 12h)
  --origins <list>   Only from pages of these origins (https://app.example.com)
  --ips <list>       Only from these addresses or ranges (10.0.0.0/8)
  --rate <n>         Operations a minute, in place of RATE_LIMIT_PER_MINUTE. 0: no limit
  --budget <n>       Query cost per UTC calendar month

Keys are kept as hashes in API_KEYS_FILE. A running gateway follows that file.`;

const CREATE_OPTIONS = ['name', 'scopes', 'expires', 'origins', 'ips', 'rate', 'budget'];
const MAX_NAME_SHOWN = 60;
const SEE_HELP = 'See `wickgate keys --help`.';

interface Invocation {
  readonly args: string[];
  readonly path: string;
  readonly clock: Clock;
  print(line: string): void;
}

export async function runKeysCommand(args: string[], settings: Settings, print: (line: string) => void): Promise<void> {
  const [command, ...rest] = args;
  if (command === 'help' || args.includes('--help') || args.includes('-h')) return print(HELP);
  const invocation = { args: rest, path: settings.get(API_KEYS_FILE), clock: systemClock, print };
  if (command === 'create') return create(invocation);
  if (command === 'list') return list(invocation);
  if (command === 'revoke') return revoke(invocation);
  throw new StartupError(`\`wickgate keys\` takes create, list or revoke. ${SEE_HELP}`);
}

function parse(config: ParseArgsConfig): ReturnType<typeof parseArgs> {
  try {
    return parseArgs(config);
  } catch (error) {
    const [cause] = (error instanceof Error ? error.message : String(error)).split(/\.\s|\n/);
    throw new StartupError(`${cause}. ${SEE_HELP}`);
  }
}

async function create({ args, path, clock, print }: Invocation): Promise<void> {
  const options = Object.fromEntries(CREATE_OPTIONS.map((name) => [name, { type: 'string', multiple: true } as const]));
  const { values } = parse({ args, options });
  const option = <T>(name: string, type: ValueType<T>): T | undefined => {
    const given = values[name]?.toString();
    // An empty list, as from an unset shell variable, must not pass for "no restriction".
    if (given !== undefined && /^[\s,]*$/.test(given)) throw new StartupError(`--${name} needs a value.`);
    return optionalSetting({ name: `--${name}`, description: '', type }).read(given?.trim());
  };

  const { id, key } = generateKey();
  const record: KeyRecord = {
    id,
    name: option('name', text),
    sha256: sha256(key),
    scopes: [...new Set(option('scopes', listOf(oneOf(SCOPES))) ?? (['read', 'subscribe'] as const))],
    createdAt: formatTime(clock.now()),
    expiresAt: option('expires', futureTime(clock.now())),
    origins: option('origins', listOf(origin)),
    ipRanges: option('ips', listOf(ipRange))?.map(([address, bits]) => `${address}/${bits}`),
    ratePerMinute: option('rate', integer(0)),
    monthlyBudget: option('budget', integer(1)),
  };
  await updateKeyFile(path, clock, (keys) => [...keys, record]);
  print(`Created key ${id} (${record.scopes.join(', ')}) in ${path}. Copy it now, as it is not shown again:`);
  print(key);
}

function futureTime(nowMs: number): ValueType<string> {
  return {
    wanted: 'a future date or time such as 2030-01-31, or a span such as 90d or 12h',
    parse(value) {
      const [, count, unit] = /^(\d+)([dh])$/.exec(value) ?? [];
      const timeMs = count ? nowMs + Number(count) * (unit === 'd' ? DAY_MS : HOUR_MS) : parseTime(value);
      return timeMs !== null && timeMs > nowMs && timeMs <= MAX_TIME_MS ? formatTime(timeMs) : undefined;
    },
  };
}

function list({ args, path, clock, print }: Invocation): void {
  parse({ args });
  const keys = readKeyFile(path);
  if (keys.length === 0) {
    print(`No keys in ${path}. Make one with \`wickgate keys create\`.`);
    return;
  }
  const heading = ['ID', 'NAME', 'STATE', 'SCOPES', 'CREATED', 'RESTRICTIONS'];
  const rows = [heading, ...keys.map((key) => describe(key, clock.now()))];
  const widths = heading.map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0)));
  for (const row of rows) {
    const cells = row.map((cell, column) => cell.padEnd(widths[column] ?? 0));
    print(cells.join('  ').trimEnd());
  }
}

function describe(key: KeyRecord, nowMs: number): string[] {
  const { expiresAt: expires, origins, ipRanges: ips, ratePerMinute: rate, monthlyBudget: budget } = key;
  const restrictions = Object.entries({ expires, origins, ips, rate, budget })
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${name}=${value}`);
  const unrevokedState = expires !== undefined && Date.parse(expires) <= nowMs ? 'expired' : 'active';
  const state = key.revokedAt ? 'revoked' : unrevokedState;
  return [
    key.id,
    cleanText(key.name ?? '', MAX_NAME_SHOWN) ?? '-',
    state,
    key.scopes.join(','),
    key.createdAt.slice(0, 10),
    restrictions.join(' '),
  ];
}

async function revoke({ args, path, clock, print }: Invocation): Promise<void> {
  const [given, ...extra] = parse({ args, allowPositionals: true }).positionals;
  if (given === undefined || extra.length > 0) throw new StartupError(`Name one key to revoke. ${SEE_HELP}`);
  const id = /^wg_([^_]+)/.exec(given)?.[1] ?? given;
  await updateKeyFile(path, clock, (keys) => {
    if (!keys.some((key) => key.id === id)) {
      throw new StartupError(`${path} has no key ${quoted(id)}. \`wickgate keys list\` shows the ids.`);
    }
    return keys.map((key) => (key.id === id ? { ...key, revokedAt: key.revokedAt ?? formatTime(clock.now()) } : key));
  });
  print(`Revoked key ${id}.`);
}
