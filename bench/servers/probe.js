// Runs inside every server process: it takes the settings from the driver, and reports CPU time and memory.
import { once } from 'node:events';

/** `start` gets the driver's options and gives the port, and optionally a function that publishes one candle. */
export async function serve(start) {
  process.send('ready');
  const [options] = await once(process, 'message');
  const { port, publish } = await start(options);
  process.on('message', (message) => {
    if (message.publish) return publish(message.publish);
    if (message.collect) for (let i = 0; i < 3; i++) globalThis.gc();
    const { user, system } = process.cpuUsage();
    process.send({ cpuUs: user + system, ...process.memoryUsage() });
  });
  process.on('disconnect', () => process.exit());
  process.send({ port });
}

export async function listen(server) {
  await once(server.listen({ port: 0, host: '127.0.0.1', backlog: 4096 }), 'listening');
  return server.address().port;
}
