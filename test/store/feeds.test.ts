import { expect, it } from 'vitest';
import { manualClock } from '../support/clocks.ts';
import { startRedis } from '../support/redis.ts';
import { describeWithRedis } from '../support/requirements.ts';
import { join, openStore } from './replica.ts';

const LEASE = 'wickgate:v1:simulated:lease:feed';
const CHANNEL = 'wickgate:v1:simulated:db0:feed:feed';

it('a gateway that runs alone holds each feed until it leaves', async () => {
  const member = join(await openStore(undefined));
  member.publish('a');
  member.leave();
  member.publish('late');
  expect(member).toMatchObject({ holding: false, events: ['a'] });
});

/** Three members, of which the first holds the feed and all have heard `hello`. */
async function startMembers(holderOverrides = {}) {
  const redis = await startRedis();
  const holder = join(await openStore(redis.url, holderOverrides));
  await expect.poll(() => holder.holding).toBe(true);
  const followers = [join(await openStore(redis.url)), join(await openStore(redis.url))];
  const members = [holder, ...followers];
  await expect.poll(() => redis.command('PUBSUB', 'NUMSUB', CHANNEL)).toEqual([CHANNEL, 3]);
  holder.publish('hello');
  await expect.poll(() => members.map(({ events }) => events)).toEqual([['hello'], ['hello'], ['hello']]);
  return { redis, holder, followers, members };
}

const holders = (members) => members.filter(({ holding }) => holding);

/** One of them holds the feed, and each is told of the break before it hears the next message. */
async function expectRecovery(members) {
  await expect.poll(() => holders(members).length).toBe(1);
  holders(members)[0].publish('next');
  await expect.poll(() => members.map(({ events }) => events.slice(-2))).toEqual(members.map(() => ['!', 'next']));
}

describeWithRedis('a feed on Redis', () => {
  it('has one holder, whose messages reach every member once and in order', async () => {
    const { holder, members } = await startMembers();
    const messages = ['', 'two words\nand a line', ...Array.from({ length: 200 }, (_, i) => `${i}`)];
    for (const message of messages) holder.publish(message);
    for (const member of members) await expect.poll(() => member.events).toEqual(['hello', ...messages]);
    expect(holders(members)).toEqual([holder]);
  });

  it('is handed over when its holder leaves, and is gone after the last member', async () => {
    const { redis, holder, followers } = await startMembers();
    holder.leave();
    await expectRecovery(followers);
    expect(holder).toMatchObject({ holding: false, events: ['hello'] });
    for (const follower of followers) follower.leave();
    await expect.poll(() => redis.command('EXISTS', LEASE)).toBe(0);
    await expect.poll(() => redis.command('PUBSUB', 'NUMSUB', CHANNEL)).toEqual([CHANNEL, 0]);
  });

  it('is taken from a dead holder without waiting for its lease', async () => {
    const redis = await startRedis();
    await redis.command('SET', LEASE, 'dead-replica.1', 'EX', '3600');
    const member = join(await openStore(redis.url));
    await expect.poll(() => member.holding).toBe(true);
  });

  it('is taken from a stalled holder, which is not heard when it wakes', async () => {
    const { redis, holder, followers, members } = await startMembers({ clock: manualClock() });
    await redis.command('PEXPIRE', LEASE, '1');
    await expect.poll(() => holders(followers).length).toBe(1);
    holder.publish('old news');
    await expectRecovery(members);
    expect(followers.flatMap(({ events }) => events)).not.toContain('old news');
  });

  it('is held by each member while Redis is away, and by one again afterwards', async () => {
    const { redis, followers, members } = await startMembers();
    await redis.kill();
    await expect.poll(() => holders(members).length).toBe(3);
    followers[0].publish('alone');
    expect(followers[0].events).toEqual(['hello', '!', 'alone']);
    await redis.start();
    await expect.poll(() => holders(members).length).toBe(1);
    const [winner] = holders(members);
    winner.publish('next');
    for (const member of members.filter((member) => member !== winner)) {
      await expect.poll(() => member.events.slice(-2)).toEqual(['!', 'next']);
    }
  });

  it('tells its followers when a message could not be published', async () => {
    const { redis, holder, followers } = await startMembers({ clock: manualClock() });
    await redis.command('DEL', LEASE);
    holder.publish('lost');
    for (const follower of followers) await expect.poll(() => follower.events.slice(0, 2)).toEqual(['hello', '!']);
  });
});
