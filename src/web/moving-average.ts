/** The mean close of the `length` candles that end at `index`. Undefined where there are fewer. */
export function averageAt(candles: readonly { close: string }[], index: number, length: number): number | undefined {
  if (length < 1 || index < length - 1 || index >= candles.length) return undefined;
  return candles.slice(index + 1 - length, index + 1).reduce((sum, { close }) => sum + Number(close), 0) / length;
}
