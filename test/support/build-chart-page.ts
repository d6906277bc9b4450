/** The gateway serves the chart page from its bundle, so the tests make a fresh one first. */
export async function setup() {
  await import('../../scripts/build-web.ts');
}
