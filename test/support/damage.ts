/** A copy of a JSON message with one part replaced. Each step picks a key, until the steps or the nesting run out. */
export function replacePart(message, [step, ...rest]: number[], value) {
  const keys = message && typeof message === 'object' ? Object.keys(message) : [];
  if (step === undefined || keys.length === 0) return value;
  const key = keys[step % keys.length];
  return Object.assign(Array.isArray(message) ? [...message] : { ...message }, {
    [key]: replacePart(message[key], rest, value),
  });
}
