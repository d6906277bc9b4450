import { SOURCE_NAMES, type SourceName } from '../domain/source-name.ts';
import { SECOND_MS } from '../domain/time.ts';
import type { ClockOffset } from '../domain/vendor-clock.ts';
import type { Plan } from '../sources/source.ts';
import type { BudgetStatus } from '../upstream/http.ts';
import { builder } from './builder.ts';
import { Source } from './source.ts';

const SourceHealth = builder.enumType('SourceHealth', {
  description: "How a source's latest requests from this gateway process went.",
  values: {
    NOT_CONFIGURED: { description: 'The operator has not turned it on.' },
    UNTRIED: { description: 'Nothing has needed it yet.' },
    UP: { description: 'It answers.' },
    DEGRADED: { description: 'Some requests fail or are being held back.' },
    DOWN: { description: 'It does not answer, or refuses the gateway.' },
  } as const,
});

const SourceQuota = builder.objectRef<BudgetStatus>('SourceQuota').implement({
  description: "One of a vendor's limits, and what is left of it.",
  fields: (t) => ({
    name: t.exposeString('name', { description: 'What is counted, such as `requests`, `weight` or `credits`.' }),
    limit: t.exposeFloat('limit', { description: 'The allowance per window, a whole number.' }),
    remaining: t.exposeFloat('remaining', { description: "By the vendor's count where it sends one, else by ours." }),
    windowSeconds: t.float({
      nullable: true,
      description: 'Null when the window is the UTC calendar month.',
      resolve: ({ window }) => (window === 'month' ? null : window / SECOND_MS),
    }),
  }),
});

const SourcePlan = builder.objectRef<Plan>('SourcePlan').implement({
  description: "What the operator's key is entitled to. A limit is null if the vendor states none.",
  fields: (t) => ({
    name: t.exposeString('name', { description: "The vendor's name for the plan." }),
    maxRowsPerRequest: t.exposeInt('maxRowsPerRequest', { nullable: true, description: 'Rows per upstream request.' }),
    historyDays: t.exposeInt('historyDays', { nullable: true, description: 'How many days back the plan reaches.' }),
    creditsLimit: t.exposeFloat('creditsLimit', { nullable: true, description: 'Credits per billing period.' }),
    creditsRemaining: t.exposeFloat('creditsRemaining', { nullable: true, description: 'Credits left in it.' }),
  }),
});

const SourceClock = builder.objectRef<ClockOffset>('SourceClock').implement({
  description: "A vendor's clock as its replies have shown it. It decides which of the vendor's candles are closed.",
  fields: (t) => ({
    offsetSeconds: t.float({
      description: "The vendor's clock minus the gateway's, in seconds. Exactly 0 while no reply shows a difference.",
      resolve: ({ offsetMs }) => offsetMs / SECOND_MS,
    }),
    uncertaintySeconds: t.float({
      description: 'The true offset is at most this many seconds from `offsetSeconds`.',
      resolve: ({ uncertaintyMs }) => uncertaintyMs / SECOND_MS,
    }),
  }),
});

const SourceStatus = builder.objectRef<SourceName>('SourceStatus').implement({
  description: 'One vendor as this gateway sees it.',
  fields: (t) => ({
    source: t.field({ type: Source, description: 'The vendor.', resolve: (name) => name }),
    health: t.field({
      type: SourceHealth,
      description: 'Asking costs no upstream request.',
      resolve: (name, _, { services }) => services.sources.get(name)?.client.health() ?? 'NOT_CONFIGURED',
    }),
    simulated: t.boolean({
      description: 'True when the sandbox plays this vendor.',
      resolve: (name, _, { services }) => services.runtime.simulated && services.sources.get(name) !== undefined,
    }),
    quotas: t.field({
      type: [SourceQuota],
      description: 'The budgets that the gateway keeps to. Empty when the source is off.',
      resolve: (name, _, { services }) => services.sources.get(name)?.client.budgets() ?? [],
    }),
    clock: t.field({
      type: SourceClock,
      nullable: true,
      description: "Null until a reply has shown the vendor's time. Asking costs no upstream request.",
      resolve: (name, _, { services }) => services.runtime.vendorClocks.of(name).measured(),
    }),
    plan: t.field({
      type: SourcePlan,
      nullable: true,
      description: 'Null when the source is off or the vendor has no plans.',
      resolve: (name, _, { services, call }) => services.sources.get(name)?.adapter.plan?.(call),
    }),
  }),
});

builder.queryField('sources', (t) =>
  t.field({
    type: [SourceStatus],
    description: 'Every vendor, on or off.',
    resolve(_, __, { call }) {
      call.freshUntil?.(0);
      return SOURCE_NAMES;
    },
  }),
);
