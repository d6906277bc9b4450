import { describe, expect, it, vi } from 'vitest';
import { Mailbox } from '../../src/domain/mailbox.ts';

function open() {
  const onClose = vi.fn();
  const mailbox = new Mailbox<{ id: number; draft?: boolean }>({
    capacity: 3,
    onClose,
    overflowError: () => new Error('too slow'),
    replaces: (unread, next) => unread.draft === true && unread.id === next.id,
  });
  return { push: (message) => mailbox.push(message), fail: (error) => mailbox.fail(error), messages: mailbox, onClose };
}

describe('a mailbox', () => {
  it('gives its opening first, whatever its length, and amends only the first message', async () => {
    for (const ids of [[], [1, 2, 3, 4, 5]]) {
      const { push, fail, messages } = open();
      push({ id: 6 });
      messages.startWith(
        ids.map((id) => ({ id })),
        ({ id }) => ({ id: -id }),
      );
      push({ id: 7 });
      fail(new Error('gone'));
      const [first, ...rest] = [...ids, 6, 7];
      for (const id of [-first, ...rest]) expect((await messages.next()).value).toEqual({ id });
      await expect(messages.next()).rejects.toThrow('gone');
    }
  });

  it('merges drafts, and delivers a failure after the messages before it', async () => {
    const { push, fail, messages } = open();
    for (const message of [{ id: 1, draft: true }, { id: 1 }, { id: 2 }]) push(message);
    fail(new Error('gone'));
    expect((await messages.next()).value).toEqual({ id: 1 });
    expect((await messages.next()).value).toEqual({ id: 2 });
    await expect(messages.next()).rejects.toThrow('gone');
    expect((await messages.next()).done).toBe(true);
  });

  it('fails a reader that is too far behind, and lets go of its source', async () => {
    const { push, messages, onClose } = open();
    for (const id of [1, 2, 3, 4]) push({ id });
    expect(onClose).toHaveBeenCalledOnce();
    await expect(messages.next()).rejects.toThrow('too slow');
  });

  it('lets a waiting reader leave', async () => {
    const { messages, onClose } = open();
    const waiting = messages.next();
    await messages.return();
    expect((await waiting).done).toBe(true);
    expect(onClose).toHaveBeenCalledOnce();
  });
});
