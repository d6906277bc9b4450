import { type OnchainRef, refKey } from '../../domain/address.ts';
import type { Provenance, Warning } from '../../domain/provenance.ts';
import type { SourceName } from '../../domain/source-name.ts';
import { firstWithRows } from '../../onchain/lists/hand-over.ts';
import type { Research } from '../../sources/shared/capabilities/token-research.ts';
import type { Provider, SourceSet } from '../../sources/source.ts';
import { type Context, perContext } from '../context.ts';

export type Reported<Report> = Report & { readonly provenance: Provenance; readonly warnings: readonly Warning[] };

interface Subject<Report> {
  /** For the error when no source offers it. */
  readonly what: string;
  readonly candidates: readonly SourceName[];
  providers(sources: SourceSet): Provider<Research<Report>>[];
}

/** Asks one source after another until one knows the token, and only once for each token in an operation. */
export function researcher<Report extends object>(
  subject: Subject<Report>,
): (token: OnchainRef, context: Context) => Promise<Reported<Report> | null> {
  async function ask(token: OnchainRef, { services: { sources }, call }: Context): Promise<Reported<Report> | null> {
    const providers = subject.providers(sources);
    const candidates = sources.covering(subject.candidates, token.chain);
    if (providers.length === 0 && candidates.length > 0) throw sources.notConfigured(subject.what, candidates);
    const serving = providers.filter(({ capability }) => capability.serves(token));
    if (serving.length === 0) return null;
    const { value: answer, skipped } = await firstWithRows(
      serving,
      ({ capability }) => capability.load(token, call),
      ({ value, provenance }) => ({ hasRows: value !== null, stale: provenance.stale }),
    );
    const warnings = [...skipped, ...(answer.warnings ?? [])];
    return answer.value && { ...answer.value, provenance: answer.provenance, warnings };
  }

  const askedIn = perContext(() => new Map<string, Promise<Reported<Report> | null>>());
  return (token, context) => {
    const asked = askedIn(context);
    const answer = asked.get(refKey(token)) ?? ask(token, context);
    asked.set(refKey(token), answer);
    return answer;
  };
}
