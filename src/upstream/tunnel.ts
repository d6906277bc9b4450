import { request as httpRequest } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { isIP, type Socket } from 'node:net';
import { connect as connectTls } from 'node:tls';
import { authorityOf, isSecure, type ProxyServer } from './proxy.ts';

/** A connection to the target through a proxy, with TLS on top where the target's scheme asks for it. */
export function openTunnel(proxy: ProxyServer, target: URL, signal: AbortSignal): Promise<Socket> {
  const authority = authorityOf(target);
  const headers = { host: authority, ...(proxy.authorization && { 'proxy-authorization': proxy.authorization }) };
  const request = proxy.origin.startsWith('https:') ? httpsRequest : httpRequest;

  return new Promise((resolve, reject) => {
    request(proxy.origin, { method: 'CONNECT', path: authority, headers, signal, agent: false })
      .on('error', reject)
      .on('connect', ({ statusCode }, socket) => {
        socket.on('error', reject);
        signal.addEventListener('abort', () => socket.destroy());
        if (statusCode !== 200) return reject(new Error(`The proxy answered HTTP ${statusCode}`));
        if (!isSecure(target)) return resolve(socket);
        const host = target.hostname.replace(/^\[|\]$/g, '');
        resolve(connectTls({ socket, host, servername: isIP(host) ? undefined : host }).on('error', reject));
      })
      .end();
  });
}
