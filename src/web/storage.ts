/** A browser may refuse storage. The page then works as on a first visit. */
export function recall(name: string): string | undefined {
  try {
    return localStorage.getItem(`wickgate.${name}`) ?? undefined;
  } catch {
    return undefined;
  }
}

export function remember(name: string, value: string): void {
  try {
    localStorage.setItem(`wickgate.${name}`, value);
  } catch {
    // The choice holds until the page is closed.
  }
}
