import type { Writable } from 'node:stream';
import type { Clock } from '../../domain/clock.ts';
import { SlowReaderError } from '../../domain/errors.ts';
import type { Limits } from './limits.ts';

/**
 * Gives a function that returns a promise while too much is unsent. The promise settles when the stream has emptied or
 * closed. `onStall` is called if that takes too long.
 */
export function watchSendBuffer(
  stream: Writable,
  clock: Clock,
  limits: Limits,
  onStall: (error: SlowReaderError) => void,
): () => Promise<void> | undefined {
  let emptied: Promise<void> | undefined;

  function waitForDrain(resolve: () => void): void {
    const stopTimer = clock.after(limits.stallMs, () => onStall(new SlowReaderError('Connect and subscribe again.')));
    function done(): void {
      stopTimer();
      stream.off('drain', done).off('close', done);
      emptied = undefined;
      resolve();
    }
    stream.on('drain', done).on('close', done);
  }

  return () => {
    if (stream.writableLength > limits.sendBufferBytes && stream.writableNeedDrain)
      emptied ??= new Promise(waitForDrain);
    return emptied;
  };
}
