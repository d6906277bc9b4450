import { expect, it } from 'vitest';
import { formatTime } from '../../../../src/domain/time.ts';
import type { SourceDescription } from './description.ts';
import { openSession } from './session.ts';

type Session = Awaited<ReturnType<typeof openSession>>;

function follow(session: Session, variables = {}) {
  const subscription = session.subscribe(variables);
  const updates = () => subscription.messages.map((message) => message.candleUpdates);
  const closedIn = ({ fromMs, toMs }) =>
    updates()
      .map(({ candle }) => candle)
      .filter(({ closed, openTime }) => closed && openTime >= formatTime(fromMs) && openTime < formatTime(toMs));

  return {
    subscription,
    updates,
    started: () => expect.poll(() => subscription.errors[0] ?? updates().length).toBeGreaterThan(0),
    /** Moves past the range, and on through any grace or polling period, until its candles have closed. */
    async expectClosed(range) {
      session.clock.jump(Math.max(0, range.toMs - session.clock.now()));
      const truth = session.expected(range);
      expect(truth.length).toBeGreaterThan(0);
      const stepAndCount = () => {
        if (closedIn(range).length < truth.length) session.clock.jump(5000);
        return closedIn(range).length;
      };
      await expect.poll(stepAndCount, { interval: 100 }).toBeGreaterThanOrEqual(truth.length);
      expect(closedIn(range)).toMatchObject(truth);
      const times = updates().map(({ candle }) => candle.openTime);
      expect(times).toEqual(times.toSorted());
      expect(subscription.errors).toEqual([]);
    },
  };
}

export function itStreams(description: SourceDescription) {
  it('starts a subscription with the latest candle, then closes each one once with its final values', async () => {
    const session = await openSession(description);
    const { updates, started, expectClosed } = follow(session);
    await started();
    const latest = session.expected(session.periods(-45, description.forming === false ? 0 : 1)).at(-1);
    expect(updates()[0]).toMatchObject({ kind: 'SNAPSHOT', candle: latest });
    await expectClosed(session.periods(0, 3));
  });

  it('replays from a given time and goes live without a gap', async () => {
    const session = await openSession(description);
    const { updates, started, expectClosed } = follow(session, { from: formatTime(session.past.fromMs) });
    await started();
    expect(updates()[0].kind).toBe('BACKFILL');
    await expectClosed(session.periods(-45, 2));
  });

  if (!description.socket) return;

  it('loses no candle while the socket is down, and subscribes again', async () => {
    const session = await openSession(description);
    const { vendor } = session;
    const { started, expectClosed } = follow(session);
    await started();
    await expect.poll(() => vendor.topics()).toHaveLength(1);
    vendor.refuseSockets(true);
    vendor.dropSockets();
    await expectClosed(session.periods(0, 3));
    vendor.refuseSockets(false);
    await expect.poll(() => vendor.topics()).toHaveLength(1);
  });

  it('holds one subscription for all its subscribers, and none after they leave', async () => {
    const session = await openSession(description);
    const followers = [follow(session), follow(session), follow(session)];
    for (const { started } of followers) await started();
    await expect.poll(() => session.vendor.topics()).toHaveLength(1);
    for (const { subscription } of followers) subscription.stop();
    const stepAndCount = () => {
      session.clock.jump(1000);
      return session.vendor.topics().length;
    };
    await expect.poll(stepAndCount).toBe(0);
  });

  it('polls when the socket is turned off', async () => {
    const env = { ...description.env, [`${description.source}_WS_URL`]: 'off' };
    const session = await openSession({ ...description, env });
    const { started, expectClosed } = follow(session);
    await started();
    await expectClosed(session.periods(0, 2));
    expect(session.vendor.connections).toEqual([]);
  });
}
