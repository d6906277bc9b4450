import { expect, it } from 'vitest';
import { openClient, reply } from './vendor.ts';

it.each([
  ['its Date', 200, -90, {}, -90, -90],
  ['the time in its body before its Date', 200, -90, { time: 40 }, 40, 40],
  ["an Age, with the origin's Date", 200, -30, { age: '30' }, 0, -31],
  ["an Age, with the cache's Date", 200, 0, { age: '30' }, 0, -31],
  ['not the Date of an error page', 404, 600, {}, 0, 0],
  ['not the Date of an unset clock', 200, -1.7e9, {}, 0, 0],
])(
  'a reply is dated by %s',
  async (_, status, dateSeconds, { age, time }: Record<string, never>, offset, sourceTime) => {
    const profile = { classify: () => 'answer' as const, readTime: ({ body }) => body.time };
    const { vendor, clock, get, runtime } = await openClient({ profile });
    const at = (seconds) => clock.now() + seconds * 1000;
    const headers = { date: new Date(at(dateSeconds)).toUTCString(), ...(age && { age }) };
    vendor.once(reply(status, headers, JSON.stringify({ time: time && at(time) })));
    expect((await get()).provenance.sourceTimeMs).toBe(at(sourceTime));
    expect(runtime.vendorClocks.of('KWERY').offsetMs()).toBe(offset * 1000);
  },
);
