import type { ReactElement, ReactNode } from 'react';
import type { Status, Warning } from 'wickgate/client';

interface Props {
  name: string;
  title?: string;
  /** What any of the hooks returns. */
  status: Status & { warnings?: readonly Warning[] };
  controls?: ReactNode;
  children: ReactNode;
}

export function Panel({ name, title = name, status, controls, children }: Props): ReactElement {
  const { loading, stale, error, warnings = [] } = status;
  const state = loading ? 'Loading' : stale ? 'Stale' : error ? 'Error' : 'Live';
  return (
    <section aria-label={name} className={name.toLowerCase()}>
      <header>
        <h2>{title}</h2>
        <output className={`badge ${state.toLowerCase()}`}>{state}</output>
        {controls}
      </header>
      {error && <p role="alert">{error.message}</p>}
      {children}
      {warnings.map(({ message }) => (
        <p key={message}>{message}</p>
      ))}
    </section>
  );
}
