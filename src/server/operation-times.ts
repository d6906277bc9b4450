const NAME = 'wickgate_operation_duration_seconds';

/** A Prometheus histogram in plain numbers. prom-client's would add a tenth to the cost of a cached answer. */
export interface OperationTimes {
  observe(type: string, seconds: number): void;
  /** In Prometheus' text format. */
  text(): string;
}

export function createOperationTimes(boundsSeconds: readonly number[]): OperationTimes {
  const byType = new Map<string, { sum: number; buckets: { readonly upTo: number; count: number }[] }>();
  return {
    observe(type, seconds) {
      let times = byType.get(type);
      if (!times) {
        times = { sum: 0, buckets: [...boundsSeconds, Infinity].map((upTo) => ({ upTo, count: 0 })) };
        byType.set(type, times);
      }
      times.sum += seconds;
      for (const bucket of times.buckets) if (seconds <= bucket.upTo) bucket.count++;
    },
    text() {
      const lines = [...byType].flatMap(([type, { sum, buckets }]) => [
        ...buckets.map(
          ({ upTo, count }) => `${NAME}_bucket{le="${upTo === Infinity ? '+Inf' : upTo}",type="${type}"} ${count}`,
        ),
        `${NAME}_sum{type="${type}"} ${sum}`,
        `${NAME}_count{type="${type}"} ${buckets.at(-1)?.count}`,
      ]);
      return [
        `# HELP ${NAME} Time to answer, or to start a subscription.`,
        `# TYPE ${NAME} histogram`,
        ...lines,
        '',
      ].join('\n');
    },
  };
}
