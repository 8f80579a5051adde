import { timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';

/** Keeps out other sites: their Origin gives them away, and after DNS rebinding their Host. */
export function isFromOwnPage({ headers: { host, origin }, socket }: IncomingMessage): boolean {
  const hosts = ['127.0.0.1', 'localhost'].map(
    (name) => new URL(`http://${name}:${socket.localPort}`).host,
  );
  return hosts.includes(host ?? '') && (origin === undefined || origin === `http://${host}`);
}

/** Keeps out other users and programs on this computer. */
export function hasToken(url: URL, token: string): boolean {
  const given = Buffer.from(url.searchParams.get('token') ?? '');
  return given.length === token.length && timingSafeEqual(given, Buffer.from(token));
}

export function urlOf({ url = '' }: IncomingMessage): URL | undefined {
  const base = 'http://127.0.0.1';
  return URL.canParse(url, base) ? new URL(url, base) : undefined;
}
