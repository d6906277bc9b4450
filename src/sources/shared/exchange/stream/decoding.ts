import type { z } from 'zod';
import { quoted } from '../../../../domain/errors.ts';
import { cleanText } from '../../../../domain/foreign-text.ts';
import type { TopicListener } from './topic-table.ts';

/** Decodes a topic's pushes. One that cannot be read is lost, so the topic counts as down until the next good one. */
export function decoding<Value>(
  schema: z.ZodType<Value>,
  listener: TopicListener<Value>,
  onUnreadable: (field: string) => void,
): TopicListener {
  let subscribed = false;
  let unreadable = false;

  return {
    onUp() {
      subscribed = true;
      unreadable = false;
      listener.onUp();
    },
    onDown(problem) {
      subscribed = false;
      if (!unreadable) listener.onDown(problem);
    },
    onPush(payload) {
      const result = schema.safeParse(payload);
      const wasUnreadable = unreadable;
      unreadable = !result.success;
      if (result.success) {
        if (wasUnreadable && subscribed) listener.onUp();
        listener.onPush(result.data);
      } else if (!wasUnreadable) {
        const field = cleanText(result.error.issues[0]?.path.join('.') ?? '') ?? 'payload';
        onUnreadable(field);
        if (subscribed) listener.onDown(`a push could not be read at ${quoted(field)}`);
      }
    },
  };
}
