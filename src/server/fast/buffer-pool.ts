const LEAST_BYTES = 32 * 1024;
const MOST_BYTES = 2 * 2 ** 20;
const MAX_SPARES = 8;

export interface Borrowed {
  /** Of the size asked for, and not cleared. */
  readonly bytes: Buffer;
  /** Call it only when nothing will read the bytes again. A buffer that is never released is simply collected. */
  readonly release?: () => void;
}

/**
 * Reuses the memory of large answers. `malloc` gives it back to the system after each garbage collection, and the page
 * faults of getting it again take as long as all else that a page of candles needs.
 */
export function createBufferPool(): (size: number) => Borrowed {
  const spares: Buffer[] = [];
  return (size) => {
    if (size < LEAST_BYTES || size > MOST_BYTES) return { bytes: Buffer.allocUnsafe(size) };
    const fitting = spares.findIndex(({ length }) => length >= size && length <= 2 * size);
    const whole =
      (fitting < 0 ? undefined : spares.splice(fitting, 1)[0]) ?? Buffer.allocUnsafeSlow(size + (size >> 3));
    let isHeld = true;
    return {
      bytes: whole.subarray(0, size),
      release() {
        if (isHeld && spares.unshift(whole) > MAX_SPARES) spares.pop();
        isHeld = false;
      },
    };
  };
}
