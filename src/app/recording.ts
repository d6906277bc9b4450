import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { StartupError } from '../config/setting.ts';
import { quoted, systemCode } from '../domain/errors.ts';
import type { SourceName } from '../domain/source-name.ts';
import type { Recorder } from '../domain/telemetry.ts';
import { parseJson } from '../upstream/json.ts';
import { createRedactor } from '../upstream/redaction.ts';

/** What vendors sent during `wickgate doctor --record`, a file for each reply or pushed message. */
export interface Recording extends Recorder {
  /** Saves the doctor's findings beside the replies. Gives how many of those there are, and throws if one was lost. */
  finish(findings: string): number;
}

const MAX_MESSAGES_PER_SOURCE = 50;
const PRIVATE_NAME =
  'secret|password|cookie|authorization|(?:api|received|access)[_-]?key|access[_-]?token|webhook[_-]?url';
/** The operator's own settings at the vendor, and the ends of a key, are secrets that we were never told. */
const PRIVATE_FIELD = new RegExp(`("[\\w-]{0,40}(?:${PRIVATE_NAME})[\\w-]{0,40}"\\s*:\\s*)"(?:[^"\\\\]|\\\\.)*"`, 'gi');

export function startRecording(folder: string, secrets: readonly string[]): Recording {
  const redactor = createRedactor(secrets);
  const messages = new Map<SourceName, number>();
  let files = 0;
  let failure: StartupError | undefined;

  /** A failure waits for `finish`, or it would pass for the vendor's. */
  function write(subfolder: string, name: string, text: string): void {
    try {
      mkdirSync(join(folder, subfolder), { recursive: true });
      writeFileSync(join(folder, subfolder, name), redactor.everywhere(text).replace(PRIVATE_FIELD, '$1"[redacted]"'));
    } catch (error) {
      failure ??= new StartupError(
        `Cannot write to ${quoted(folder)} (${systemCode(error)}). Give --record another folder.`,
      );
    }
  }

  function save(source: SourceName, title: string, head: object, text: string): void {
    // JSON goes in as it came, so that its numbers keep their digits.
    const body = parseJson(text) === undefined ? `"text": ${JSON.stringify(text)}` : `"body": ${text.trim()}`;
    const slug =
      redactor
        .everywhere(title)
        .match(/[a-z\d]+/gi)
        ?.join('-')
        .slice(0, 80) ?? 'reply';
    const name = `${String(++files).padStart(3, '0')}-${slug}.json`;
    write(source.toLowerCase(), name, `${JSON.stringify(head, null, 2).slice(0, -2)},\n  ${body}\n}\n`);
  }

  write('', 'doctor.txt', '');
  if (failure) throw failure;

  return {
    reply: (source, { text, ...head }) => save(source, head.request.path, { source, ...head }, text),
    message(source, text) {
      const count = messages.get(source) ?? 0;
      messages.set(source, count + 1);
      if (count < MAX_MESSAGES_PER_SOURCE) save(source, 'socket', { source }, text);
    },
    finish(findings) {
      write('', 'doctor.txt', findings);
      if (failure) throw failure;
      return files;
    },
  };
}
