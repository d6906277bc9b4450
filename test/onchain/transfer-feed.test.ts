import { expect, it } from 'vitest';
import { openScene, SMALL_ACCOUNT } from './scene.ts';

it('keeps a subscription to transfers while the vendor turns its socket away, and says when it is back', async () => {
  const { subscribe, vendor, logs } = await openScene(['TRANSFERS']);
  const monitor = vendor('TRANSFERS');
  const live = subscribe(`subscription { transfers(chain: 1, addresses: ["${SMALL_ACCOUNT}"]) { warnings { code } } }`);
  const heard = () => live.messages.flatMap(({ transfers }) => transfers.warnings.map(({ code }) => code));
  await expect.poll(() => monitor.connections.length).toBe(1);
  monitor.refuseSockets(true);
  monitor.dropSockets();
  await expect.poll(() => logs.filter((line) => line.includes('socket is down')).length).toBeGreaterThan(1);
  monitor.refuseSockets(false);
  await expect.poll(heard).toEqual(['SOURCE_SKIPPED', 'GAP']);
  expect(live).toMatchObject({ ended: false, errors: [] });
});
