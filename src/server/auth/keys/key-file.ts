import { readFileSync } from 'node:fs';
import { type FileHandle, mkdir, open, realpath, rename, rm, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { z } from 'zod';
import { ipRange, origin } from '../../../config/network-types.ts';
import { StartupError } from '../../../config/setting.ts';
import { decodeText } from '../../../config/text-file.ts';
import { type Clock, sleep } from '../../../domain/clock.ts';
import { systemCode } from '../../../domain/errors.ts';
import { SCOPES } from '../../../graphql/context.ts';

const FORMAT_VERSION = 1;
const LOCK_WAIT_MS = 10_000;
const LOCK_RETRY_MS = 20;

const time = z.iso.datetime({ offset: true, error: 'expected a time with its zone, such as 2030-01-31T00:00:00Z' });

// Strict, because a misspelt restriction that was ignored would leave a key wider than its owner thinks.
const keyRecord = z.strictObject({
  id: z.string().regex(/^[0-9a-f]{12}$/),
  name: z.string().optional(),
  sha256: z.string().regex(/^[0-9a-f]{64}$/),
  scopes: z.array(z.enum(SCOPES)).min(1),
  createdAt: time,
  expiresAt: time.optional(),
  revokedAt: time.optional(),
  origins: z.array(z.string().refine((text) => origin.parse(text) === text, origin.wanted)).optional(),
  ipRanges: z.array(z.string().refine((text) => ipRange.parse(text) !== undefined, ipRange.wanted)).optional(),
  ratePerMinute: z.int().min(0).optional(),
  monthlyBudget: z.int().min(1).optional(),
});

const keyFile = z.strictObject({
  version: z.literal(FORMAT_VERSION, `this release reads only format version ${FORMAT_VERSION}`),
  keys: z
    .array(keyRecord)
    .refine((keys) => new Set(keys.map(({ id }) => id)).size === keys.length, 'two keys have the same id')
    // Or revoking the one would leave the key alive under the other.
    .refine((keys) => new Set(keys.map(({ sha256 }) => sha256)).size === keys.length, 'two keys have the same hash'),
});

export type KeyRecord = z.infer<typeof keyRecord>;

function unusable(path: string, problem: string): StartupError {
  return new StartupError(`API_KEYS_FILE (${path}) ${problem}.`);
}

/** A file that does not exist holds no keys. One that cannot be read or understood is an error. */
export function readKeyFile(path: string): KeyRecord[] {
  let text: string;
  try {
    text = decodeText(readFileSync(path));
  } catch (error) {
    if (systemCode(error) === 'ENOENT') return [];
    throw unusable(path, `cannot be read: ${systemCode(error)}`);
  }
  const { data, error } = keyFile.safeParse(parseContent(path, text));
  if (data) return data.keys;
  const [issue] = error.issues;
  throw unusable(path, `is damaged at "${issue?.path.join('.') || 'the top'}": ${issue?.message}. Mend or restore it`);
}

function parseContent(path: string, text: string): unknown {
  const lineAt = (index: number): number => text.slice(0, index).split('\n').length;
  const garbledAt = text.indexOf('\ufffd');
  if (garbledAt >= 0) throw unusable(path, `is damaged: line ${lineAt(garbledAt)} is not UTF-8. Save it as UTF-8`);
  if (text.trim() === '') throw unusable(path, 'is damaged: it is empty. Restore it, or delete it to start afresh');
  try {
    return JSON.parse(text);
  } catch (error) {
    const position = /position (\d+)/.exec(String(error))?.[1];
    const place = position === undefined ? '' : ` at line ${lineAt(Number(position))}`;
    throw unusable(path, `is damaged: it is not JSON${place}. Mend or restore it`);
  }
}

/**
 * The next version is written to `<path>.lock` and renamed into place. Only one process can create that file, so it
 * is the lock as well, and a reader sees the old file or the new one but never a part.
 */
export async function updateKeyFile(
  path: string,
  clock: Clock,
  change: (keys: KeyRecord[]) => KeyRecord[],
): Promise<void> {
  // A rename would replace a symlink, and a gateway that reads its target would never learn of a revocation.
  const target = await realpath(path).catch(() => path);
  const draftPath = `${target}.lock`;
  const draft = await createDraft(path, draftPath, clock);
  try {
    try {
      const keys = change(readKeyFile(path));
      await draft.writeFile(`${JSON.stringify({ version: FORMAT_VERSION, keys }, null, 2)}\n`);
      await keepOwnership(path, draft);
      await draft.sync();
    } finally {
      await draft.close();
    }
    await rename(draftPath, target);
  } catch (error) {
    await rm(draftPath, { force: true });
    throw error instanceof StartupError ? error : unusable(path, `cannot be written: ${systemCode(error)}`);
  }
}

async function createDraft(path: string, draftPath: string, clock: Clock): Promise<FileHandle> {
  for (const untilMs = clock.now() + LOCK_WAIT_MS; clock.now() < untilMs; await sleep(clock, LOCK_RETRY_MS)) {
    try {
      await mkdir(dirname(path), { recursive: true });
      return await open(draftPath, 'wx', 0o600);
    } catch (error) {
      if (systemCode(error) !== 'EEXIST') throw unusable(path, `cannot be written: ${systemCode(error)}`);
    }
  }
  throw unusable(path, `is locked. If no other \`wickgate keys\` is running, delete ${draftPath}`);
}

/** Or a revocation made with sudo would leave a file that the running gateway cannot read. */
async function keepOwnership(path: string, draft: FileHandle): Promise<void> {
  const present = await stat(path).catch(() => undefined);
  if (!present) return;
  await draft.chmod(present.mode);
  if (process.getuid?.() === 0) await draft.chown(present.uid, present.gid);
}
