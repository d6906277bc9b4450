export function quantile(values, share) {
  return Float64Array.from(values).sort()[Math.min(values.length - 1, Math.floor(values.length * share))];
}

export const median = (values) => quantile(values, 0.5);

export const figure = (value) => value.toLocaleString('en-US', { maximumSignificantDigits: 3 });

export const megabytes = (bytes) => `${figure(bytes / 1e6)} MB`;

export function verdict(holds, text) {
  console.log(`  ${holds ? 'holds' : 'SHORT'}  ${text}`);
  if (!holds) process.exitCode = 1;
}

export function detail(text) {
  console.log(`         ${text}`);
}

/** A warm-up round, then rounds in which the contestants take turns. Gives each one's results, by name. */
export async function interleave(contestants, rounds, measure) {
  const results = Object.fromEntries(contestants.map(({ name }) => [name, []]));
  for (let round = 0; round <= rounds; round++) {
    for (const contestant of contestants) {
      const result = await measure(contestant);
      if (round > 0) results[contestant.name].push(result);
    }
  }
  return results;
}
