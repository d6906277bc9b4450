import type { Clock } from '../domain/clock.ts';
import type { SourceName } from '../domain/source-name.ts';
import type { World } from './world/world.ts';

export interface SandboxRequest {
  readonly method: string;
  /** Below the vendor's base path. A path outside it starts with `/..`, as in `/../health`. */
  readonly path: string;
  /** The decoded `:name` segments of the route. */
  readonly params: Readonly<Record<string, string>>;
  readonly query: URLSearchParams;
  /** Names in lower case. */
  readonly headers: Readonly<Record<string, string | undefined>>;
  /** Undefined without a JSON body. */
  readonly body: unknown;
  /** `http://127.0.0.1:<port>` */
  readonly origin: string;
}

export interface SandboxReply {
  /** Default 200. */
  readonly status?: number;
  readonly headers?: Readonly<Record<string, string>>;
  /** Sent as JSON. A `LosslessNumber` goes out as a bare number with all its digits. */
  readonly body?: unknown;
  /** Sent as it is, in place of `body`. */
  readonly text?: string;
}

export interface SandboxConnection {
  readonly request: SandboxRequest;
  /** What this connection is subscribed to. Tests count upstream subscriptions here. */
  readonly topics: Set<string>;
  /** Anything but a string is sent as JSON, like a reply's body. */
  send(message: unknown): void;
  ping(): void;
  close(code?: number, reason?: string): void;
  /** Repeats the task until the connection closes. */
  every(periodMs: number, task: () => void): void;
  /** Gets parsed JSON, or the text if it is not JSON. */
  onMessage(listener: (message: unknown) => void): void;
  onClose(listener: () => void): void;
}

export interface VendorContext {
  readonly world: World;
  readonly clock: Clock;
  /** The key that the gateway is given for this vendor. */
  readonly apiKey: string;
  /** Which reading of each open question in the vendor's contract to play. Tests may change it at any time. */
  readonly readings: Readonly<Record<string, string | undefined>>;
  /** How often a socket should look for something to push. */
  readonly tickMs: number;
}

export interface VendorBehaviour {
  /** Replaces the vendor's base path, where that is one of the open questions. */
  readonly basePath?: string;
  /** Runs before every route and socket handshake; a reply, such as a refusal of the key, ends the request. */
  guard?(request: SandboxRequest): SandboxReply | undefined;
  /** By method and path below the base path: `'GET /pools/:chain/:address'`. The first match wins. */
  readonly routes: Readonly<Record<string, (request: SandboxRequest) => SandboxReply>>;
  notFound?(request: SandboxRequest): SandboxReply;
  /** By path below the base path. */
  readonly sockets?: Readonly<Record<string, (connection: SandboxConnection) => void>>;
}

/** Plays one vendor's wire protocol over the shared world. Serving, counting and faults are the sandbox's job. */
export interface SandboxVendor {
  readonly source: SourceName;
  /** The path in the vendor's default base URL. */
  readonly basePath: string;
  /** Settings that the gateway needs for this vendor besides its base URL and key, such as a roomier budget. */
  readonly settings?: Readonly<Record<string, string>>;
  /** The settings that lead a gateway to this server, where that is not `<SOURCE>_BASE_URL`. */
  addressSettings?(baseUrl: string, apiKey: string): Readonly<Record<string, string>>;
  create(context: VendorContext): VendorBehaviour;
}
