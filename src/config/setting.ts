import { quoted } from '../domain/errors.ts';

/** One environment variable: its documentation, its default and how it is read. */
export interface Setting<T> {
  readonly name: string;
  /** Markdown, for the settings page and `.env.example`. */
  readonly description: string;
  /** The default as an operator would type it; empty if there is none. */
  readonly defaultText: string;
  /** Never echoed in a message, and struck from logs. */
  readonly secret: boolean;
  /** Gets the trimmed text, or undefined when the variable is unset or empty. */
  read(text: string | undefined): T;
}

/** Stops the start. The message is one line that names what to change. */
export class StartupError extends Error {
  override readonly name: string = 'StartupError';
}

/** A kind of value. `parse` gives undefined for text that is not one, or throws a more exact `StartupError`. */
export interface ValueType<T> {
  readonly wanted: string;
  /** Text that is refused is not quoted, as a key may be part of it. */
  readonly mayHoldSecret?: boolean;
  parse(text: string): T | undefined;
}

interface Declaration<T> {
  readonly name: string;
  readonly description: string;
  readonly type: ValueType<T>;
  readonly secret?: boolean;
}

export function setting<T>(declaration: Declaration<T> & { readonly default: string }): Setting<T> {
  return {
    ...optionalSetting(declaration),
    defaultText: declaration.default,
    read: (text) => parseValue(declaration, text ?? declaration.default),
  };
}

export function optionalSetting<T>(declaration: Declaration<T>): Setting<T | undefined> {
  const { name, description, secret = false } = declaration;
  return {
    name,
    description,
    secret,
    defaultText: '',
    read: (text) => (text === undefined ? undefined : parseValue(declaration, text)),
  };
}

function parseValue<T>({ name, type, secret }: Declaration<T>, text: string): T {
  const value = type.parse(text);
  if (value !== undefined) return value;
  throw new StartupError(
    `${name} must be ${type.wanted}${secret || type.mayHoldSecret ? '' : `, not ${quoted(text)}`}.`,
  );
}

export type Environment = Readonly<Record<string, string | undefined>>;

export interface Settings {
  get<T>(setting: Setting<T>): T;
  isSet(setting: Setting<unknown>): boolean;
}

export function createSettings(environment: Environment): Settings {
  const textOf = ({ name }: Setting<unknown>): string | undefined => environment[name]?.trim() || undefined;
  return {
    get: (entry) => entry.read(textOf(entry)),
    isSet: (entry) => textOf(entry) !== undefined,
  };
}
