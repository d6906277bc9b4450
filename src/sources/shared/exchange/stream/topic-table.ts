import type { Clock, Stop } from '../../../../domain/clock.ts';
import { MINUTE_MS, SECOND_MS } from '../../../../domain/time.ts';
import type { Operation, StreamProtocol } from './protocol.ts';

const FIRST_RETRY_MS = 30 * SECOND_MS;
const LONGEST_RETRY_MS = 10 * MINUTE_MS;

export interface TopicListener<Value = unknown> {
  onPush(value: Value): void;
  onUp(): void;
  onDown(problem?: string): void;
}

interface Topic {
  readonly name: string;
  readonly listeners: Set<TopicListener>;
  /** `queued` is to be subscribed; `stale` is to be unsubscribed, and subscribed again if anyone listens. */
  state: 'queued' | 'asked' | 'refused' | 'live' | 'stale';
  requestId: number;
  /** The most topics that it may share a request with. Halved by each refusal, until the bad topic stands alone. */
  batchSize: number;
  retryMs: number;
  /** What the listeners were last told. */
  up: boolean | undefined;
  /** Cancels the retry or the departure that is pending. */
  stopTimer: Stop;
}

/** The subscriptions of one connection: which are wanted, which the exchange has, and what to ask for next. */
export interface TopicTable {
  has(name: string): boolean;
  size(): number;
  hasListeners(): boolean;
  isLive(name: string): boolean;
  add(name: string, listener: TopicListener): void;
  remove(name: string, listener: TopicListener): void;
  resubscribe(name: string): void;

  hasRequest(): boolean;
  /** The caller sends it under this id. */
  takeRequest(id: number): { operation: Operation; names: string[] } | undefined;

  acknowledge(answered: { id?: number; topic?: string }): void;
  refuse(refusal: { kind: 'refusal' | 'throttled'; id?: number }, problem: string): void;
  deliver(name: string, payload: unknown): void;
  /** The connection was lost, and every subscription with it. */
  reset(): void;
  clear(): void;
}

export function createTopicTable(
  clock: Clock,
  { topicsPerRequest, lingerMs = 0 }: Pick<StreamProtocol, 'topicsPerRequest' | 'lingerMs'>,
  onRequestDue: () => void,
): TopicTable {
  const topics = new Map<string, Topic>();
  const inState = (state: Topic['state']): Topic[] => [...topics.values()].filter((topic) => topic.state === state);

  function enter(topic: Topic, state: Topic['state']): void {
    topic.stopTimer();
    topic.state = state;
    if (state === 'queued' || state === 'stale') onRequestDue();
  }

  function drop(topic: Topic): void {
    topic.stopTimer();
    topics.delete(topic.name);
  }

  function tell(topic: Topic, up: boolean, problem?: string): void {
    if (topic.up === up) return;
    topic.up = up;
    for (const listener of [...topic.listeners]) {
      if (up) listener.onUp();
      else listener.onDown(problem);
    }
  }

  function confirm(topic: Topic): void {
    if (topic.state === 'asked' || topic.state === 'refused') {
      enter(topic, 'live');
      topic.batchSize = topicsPerRequest;
      topic.retryMs = FIRST_RETRY_MS;
    }
    if (topic.state === 'live') tell(topic, true);
  }

  /** The same timer covers a refusal and a request that is never answered. */
  function ask(topic: Topic, id: number): void {
    enter(topic, 'asked');
    topic.requestId = id;
    topic.stopTimer = clock.after(topic.retryMs, () => {
      topic.retryMs = Math.min(2 * topic.retryMs, LONGEST_RETRY_MS);
      enter(topic, 'queued');
    });
  }

  function leave(topic: Topic): void {
    if (topic.state === 'queued' || topic.state === 'refused') drop(topic);
    else if (topic.state !== 'live' || lingerMs === 0) enter(topic, 'stale');
    else topic.stopTimer = clock.after(lingerMs, unsubscribeLingering);
  }

  function unsubscribeLingering(): void {
    for (const topic of inState('live')) if (topic.listeners.size === 0) enter(topic, 'stale');
  }

  return {
    has: (name) => topics.has(name),
    size: () => topics.size,
    hasListeners: () => [...topics.values()].some((topic) => topic.listeners.size > 0),
    isLive: (name) => topics.get(name)?.state === 'live',

    add(name, listener) {
      const topic = topics.get(name) ?? newTopic(name, topicsPerRequest);
      topics.set(name, topic);
      topic.listeners.add(listener);
      if (topic.state === 'queued') onRequestDue();
      if (topic.state === 'stale') topic.up = false;
      if (topic.state !== 'live') return;
      topic.stopTimer();
      // Not at once: the listener does not hold its watch yet.
      queueMicrotask(() => topic.up && topic.listeners.has(listener) && listener.onUp());
    },

    remove(name, listener) {
      const topic = topics.get(name);
      if (topic?.listeners.delete(listener) && topic.listeners.size === 0) leave(topic);
    },

    resubscribe(name) {
      const topic = topics.get(name);
      if (!topic) return;
      enter(topic, 'stale');
      tell(topic, false);
    },

    hasRequest: () => [...topics.values()].some(({ state }) => state === 'queued' || state === 'stale'),

    takeRequest(id) {
      const queued = inState('queued');
      const batchSize = Math.max(0, ...queued.map((topic) => topic.batchSize));
      const joining = queued.filter((topic) => topic.batchSize === batchSize).slice(0, batchSize);
      for (const topic of joining) ask(topic, id);
      if (joining.length > 0) return { operation: 'subscribe', names: joining.map(({ name }) => name) };

      const leaving = inState('stale').slice(0, topicsPerRequest);
      for (const topic of leaving) {
        if (topic.listeners.size > 0) enter(topic, 'queued');
        else drop(topic);
      }
      return leaving.length > 0 ? { operation: 'unsubscribe', names: leaving.map(({ name }) => name) } : undefined;
    },

    acknowledge({ id, topic: name }) {
      for (const topic of inState('asked')) if (topic.name === name || topic.requestId === id) confirm(topic);
    },

    refuse({ kind, id }, problem) {
      const asked = inState('asked');
      const refusedId = id ?? Math.min(...asked.map((topic) => topic.requestId));
      const suspects = asked.filter((topic) => topic.requestId === refusedId);
      for (const topic of suspects) {
        // Splitting a throttled request would only send more of them.
        if (kind === 'refusal' && suspects.length > 1) {
          topic.batchSize = Math.ceil(suspects.length / 2);
          enter(topic, 'queued');
        } else {
          if (kind === 'refusal') topic.batchSize = 1;
          topic.state = 'refused';
          tell(topic, false, problem);
        }
      }
    },

    deliver(name, payload) {
      const topic = topics.get(name);
      if (!topic) return;
      // A push can overtake its acknowledgement, and can follow the refusal of a request that held other topics too.
      confirm(topic);
      for (const listener of topic.listeners) listener.onPush(payload);
    },

    reset() {
      for (const topic of [...topics.values()]) {
        if (topic.listeners.size === 0) drop(topic);
        // A refused topic keeps waiting, in case it is what made the exchange hang up.
        else if (topic.state !== 'refused') enter(topic, 'queued');
        tell(topic, false, 'the connection failed or was lost');
      }
    },

    clear() {
      for (const topic of topics.values()) drop(topic);
    },
  };
}

function newTopic(name: string, batchSize: number): Topic {
  return {
    name,
    listeners: new Set(),
    state: 'queued',
    requestId: 0,
    batchSize,
    retryMs: FIRST_RETRY_MS,
    up: undefined,
    stopTimer: () => {},
  };
}
