export type TrafficKind = 'sent' | 'received' | 'report' | 'log';

export interface TrafficLine {
  serial: number;
  time: number;
  kind: TrafficKind;
  /** Text as it is, binary as hex. */
  text: string;
  /** What a binary message says. */
  decoded?: string;
  /** Typed in the console, or the answer to that. */
  typed?: boolean;
}

export const MAX_TRAFFIC_LINES = 5000;
export const TRAFFIC_TOPICS = ['typed', 'automatic', 'report', 'log'] as const;
export type TrafficTopic = (typeof TRAFFIC_TOPICS)[number];

export interface TrafficFilter {
  text: string;
  topics: TrafficTopic[];
}

export function passes(line: TrafficLine, { text, topics }: TrafficFilter): boolean {
  const { kind, typed } = line;
  const topic = kind === 'report' || kind === 'log' ? kind : typed ? 'typed' : 'automatic';
  if (!topics.includes(topic)) return false;
  return !text || `${line.text} ${line.decoded ?? ''}`.toLowerCase().includes(text.toLowerCase());
}

/** `change`: it writes or calls, unchecked. `harm`: it may crash or corrupt real firmware. */
export interface Hazard {
  level: 'change' | 'harm';
  reason: string;
}

export interface RawResult {
  /** Set if the request was held back, to be confirmed. */
  hazard?: Hazard;
  /** It names a secret or has arguments, so no history may keep it. */
  confidential: boolean;
}
