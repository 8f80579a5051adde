import type { EventEmitter } from 'node:events';
import type { DialectId } from '../../shared/tree';
import type { Reception } from './core/firmware';
import type { Harm } from './harm';

export interface ResponderEvents {
  /** A whole report without framing, and the path that it is about. */
  report: [message: Buffer, path: string];
  boot: [];
  harm: [harm: Harm];
  log: [text: string, uptimeMs: number];
}

/** What a link is served by: a node, or a gateway with nodes behind it. */
export interface Responder extends EventEmitter<ResponderEvents> {
  readonly dialect: DialectId;
  readonly nodeId: string;
  /** Answers one message without framing. Gives undefined for silence. */
  handle(request: Buffer, reception?: Reception): Buffer | undefined;
  /** For harm that the link does, such as running a line that it has cut. */
  recordHarm(request: Buffer, reason: string): void;
  start(): void;
  stop(): void;
}
