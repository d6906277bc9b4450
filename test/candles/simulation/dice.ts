export function seededDice(seed: number) {
  let state = Math.imul(seed, 0x9e3779b1);
  const fraction = () => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) | 0;
    return (Math.imul(state ^ (state >>> 15), 0x2c1b3c6d) >>> 0) / 2 ** 32;
  };
  const below = (limit: number) => Math.floor(fraction() * limit);
  return {
    below,
    chance: (odds: number) => fraction() < odds,
    pick: <T>(items: readonly T[]) => items[below(items.length)] as T,
  };
}

export type Dice = ReturnType<typeof seededDice>;

/** How many schedules each of the ten kinds plays. */
export const SCHEDULES_PER_KIND = Math.ceil(Number(process.env.CANDLE_SCHEDULES ?? 1000) / 10);
