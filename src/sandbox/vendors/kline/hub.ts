import { z } from 'zod';
import { floorToGrid } from '../../../domain/grid.ts';
import { formatTime } from '../../../domain/time.ts';
import type { SandboxConnection, VendorContext } from '../../vendor.ts';
import { toJson } from '../../wire.ts';
import { GRIDS_BY_NAME, keyOf, type Registry, SERIES_ID, type SeriesId } from './registry.ts';

const COMMAND = z.object({ id: z.string(), type: z.string(), data: z.unknown().optional() });
const SUBSCRIPTION = SERIES_ID.extend({ intervals: z.array(z.string()).default([]) });

interface Subscription {
  readonly series: SeriesId;
  /** By interval: the open time and the text of the latest push. */
  readonly sent: Map<string, { openTimeMs: number; text: string } | undefined>;
}

export interface Hub {
  accept(connection: SandboxConnection): void;
  status(): object;
}

export function createHub({ clock, readings, tickMs }: VendorContext, registry: Registry): Hub {
  const connections = new Set<SandboxConnection>();
  let lastIngest: { at: string; key: string } | undefined;

  function accept(connection: SandboxConnection): void {
    const subscriptions = new Map<string, Subscription>();
    const send = (id: string, type: string, data: unknown, msg = 'ok', code = 0): void =>
      connection.send({ id, time: clock.now(), type, code, data, msg });

    function push({ series, sent }: Subscription, msg: string): void {
      const entry = registry.find(series);
      if (!entry?.row.is_active) return;
      const { chain_type, chain_id, pool_address, token } = entry.row;
      const names =
        readings.pushes === 'bare'
          ? { chain_type: null, chain_id: null, pool_address: pool_address.toLowerCase(), token }
          : { chain_type, chain_id, pool_address, token };
      for (const [interval, grid] of GRIDS_BY_NAME) {
        if (!sent.has(interval)) continue;
        const latest = sent.get(interval);
        const openTimeMs = floorToGrid(grid, clock.now());
        // The period that has just ended gets its last trades pushed before the next one begins.
        const fromMs = Math.max(latest?.openTimeMs ?? openTimeMs, openTimeMs - 100 * grid.lengthMs);
        const rows = registry.rows(entry, grid, { fromMs, toMs: openTimeMs + 1 });
        for (const row of rows.filter((candidate) => toJson(candidate) !== latest?.text)) {
          send('', 'ohlcv', { ...names, interval, ...row }, msg);
          lastIngest = { at: formatTime(clock.now()), key: keyOf(series) };
        }
        sent.set(interval, { openTimeMs, text: toJson(rows.at(-1)) });
      }
    }

    function change(id: string, type: 'subscribe' | 'unsubscribe', data: unknown): void {
      const series = SUBSCRIPTION.safeParse(data).data;
      if (!series) {
        send(id, 'error', null, `${type}: missing required fields`, 4001);
        return;
      }
      const key = keyOf(series);
      if (type === 'unsubscribe') {
        subscriptions.delete(key);
        connection.topics.delete(key);
        send(id, 'unsubscribed', { key });
        return;
      }
      const intervals = [...GRIDS_BY_NAME.keys()].filter(
        (name) => series.intervals.length === 0 || series.intervals.includes(name),
      );
      const held = subscriptions.get(key)?.sent;
      const subscription = { series, sent: new Map(intervals.map((name) => [name, held?.get(name)])) };
      subscriptions.set(key, subscription);
      connection.topics.add(key);
      send(id, 'subscribed', { key, intervals });
      push(subscription, 'snapshot');
    }

    connections.add(connection);
    connection.onClose(() => connections.delete(connection));
    connection.every(tickMs, () => {
      for (const subscription of subscriptions.values()) push(subscription, 'ok');
    });
    connection.onMessage((message) => {
      const command = COMMAND.safeParse(message).data;
      if (!command) send('', 'error', null, 'Missing id or type', 4001);
      else if (command.type === 'ping') send(command.id, 'pong', {});
      else if (command.type === 'subscribe' || command.type === 'unsubscribe')
        change(command.id, command.type, command.data);
      else send(command.id, 'error', null, `Unknown command: ${command.type}`, 4002);
    });
  }

  function status(): object {
    const topics = [...connections].flatMap((connection) => [...connection.topics]);
    const pools = [...new Set(topics)].map((key) => ({
      key,
      clientCount: topics.filter((topic) => topic === key).length,
    }));
    return {
      wsCount: connections.size,
      poolCount: pools.length,
      pools,
      lastIngestAt: lastIngest?.at ?? null,
      lastIngestKey: lastIngest?.key ?? null,
    };
  }

  return { accept, status };
}
