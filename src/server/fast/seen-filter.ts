const SLOTS = 2 ** 14;

/**
 * Tells whether a text was seen lately, from a table of hashes. Keeping the texts would cost the garbage collector more
 * than a small query does. It errs rarely, and either way.
 */
export function createSeenFilter(): (text: string) => boolean {
  const hashes = new Int32Array(SLOTS);
  return (text) => {
    // FNV-1a.
    let hash = 0x811c9dc5 | 0;
    for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
    // Two slots for each text, so that two popular ones that share a slot do not keep each other out.
    const slot = (hash ^ (hash >>> 16)) & (SLOTS - 2);
    if (hashes[slot] === hash || hashes[slot + 1] === hash) return true;
    hashes[slot + 1] = hashes[slot] ?? 0;
    hashes[slot] = hash;
    return false;
  };
}
