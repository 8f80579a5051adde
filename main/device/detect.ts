import { StudioError } from '../../shared/errors';
import type { DialectId } from '../../shared/tree';
import { asStrings, string } from '../../shared/value';
import { binaryCompleteness } from '../protocol/binary-replies';
import { encodeValue } from '../protocol/cbor-encode';
import { decodeReply, envelopeFor, modeOf } from '../protocol/codec';
import type { Dialect, Mode } from '../protocol/dialect';
import { DIALECTS } from '../protocol/dialects';
import type { Route } from '../protocol/message';
import { STATUS, explainReply } from '../protocol/status';
import { textCompleteness } from '../protocol/text-replies';
import type { Conversation } from './conversation';
import { showMessage, type Trace } from './trace';

/** Each of these is harmless on all five dialects. `05 00 f7` and `?` are not. */
const PROBE = {
  rootNames: Buffer.from('?/'),
  rootNamesV06: Buffer.from('? null'),
  nodeIdPlusPlus: Buffer.from('?NodeID'),
  rootIds: Buffer.of(0x05, 0x00, 0xf6),
  nodeIdPath: Buffer.of(0x05, 0x17, 0x18, 0x1d),
  infoByPath: Buffer.concat([Buffer.of(0x01), encodeValue(string('info'))]),
};
const ROUNDS = 3;
const PROBE_TIMEOUT_MS = 700;

export interface DetectOptions {
  timeoutMs: number;
  dialect?: DialectId;
  /** Use this mode alone. */
  mode?: Mode;
  route?: Route;
  trace?: Trace;
}

export interface Detected {
  dialect: Dialect;
  modes: Mode[];
}

export function detect(conversation: Conversation, options: DetectOptions): Promise<Detected> {
  return new Detector(conversation, options).run();
}

class Detector {
  private timeoutMs: number;

  constructor(
    private readonly conversation: Conversation,
    private readonly options: DetectOptions,
  ) {
    this.timeoutMs = Math.min(options.timeoutMs, PROBE_TIMEOUT_MS);
  }

  async run(): Promise<Detected> {
    const { link } = this.conversation;
    const { mode } = this.options;
    const serial = link.framing === 'line' || link.framing === 'shell';
    if (serial && mode === 'binary') {
      throw new StudioError('usage', 'A serial line needs text mode. Leave out mode=binary.');
    }
    if (link.framing === 'can' && mode !== 'text') {
      const detected = await this.detectCurrentByBinary();
      if (detected) return detected;
    }
    for (let round = 1; round <= ROUNDS; round++) {
      if (round === ROUNDS) this.timeoutMs = this.options.timeoutMs;
      const byText = mode === 'binary' ? undefined : await this.detectByText();
      const id = byText ?? (serial || mode === 'text' ? undefined : await this.detectByBinary());
      if (!id) continue;
      const dialect = DIALECTS[this.options.dialect ?? id];
      if (!byText) return { dialect, modes: ['binary'] };
      const binary = mode !== 'text' && (await this.carriesBinary(dialect));
      return { dialect, modes: binary ? ['binary', 'text'] : ['text'] };
    }
    throw this.silence();
  }

  /** v0.6 needs no text mode, and ThingSet++ only for the names of struct members. */
  private async detectCurrentByBinary(): Promise<Detected | undefined> {
    const id = await this.detectByBinary();
    const dialect = id && DIALECTS[id];
    if (!dialect?.binary.rootIsObject) return undefined;
    const wantsText = dialect.discovery === 'metadata' && this.options.mode === undefined;
    const text = wantsText && (await this.succeeds(PROBE.nodeIdPlusPlus));
    return { dialect, modes: text ? ['binary', 'text'] : ['binary'] };
  }

  private async detectByText(): Promise<DialectId | undefined> {
    const raw = await this.probe(PROBE.rootNames);
    const reply = raw && decodeReply(raw, DIALECTS['v0.6']);
    if (!raw || !reply) return undefined;
    if (this.options.dialect) return this.options.dialect;
    const head = raw.toString('latin1', 0, 12);
    // A gateway lists its nodes for this request, and marks the reply with a slash.
    if (reply.status === STATUS.notAGateway || head.startsWith(':85/')) return 'v0.6';
    const names = asStrings(reply.payload);
    if (names && head === ':85 Content.') return legacyByRootNames(names);
    if (!names && (await this.succeeds(PROBE.nodeIdPlusPlus))) return 'plusplus';
    if (await this.succeeds(PROBE.rootNamesV06)) return 'v0.6';
    if (reply.status === STATUS.gatewayTimeout) {
      throw new StudioError('unreachable', explainReply(reply));
    }
    return names && legacyByRootNames(names);
  }

  private async detectByBinary(): Promise<DialectId | undefined> {
    const status = (await this.probe(PROBE.rootIds))?.[0];
    if (status === undefined) return undefined;
    if (status === STATUS.gatewayTimeout || status === STATUS.notAGateway) {
      throw new StudioError('unreachable', explainReply({ mode: 'binary', status }));
    }
    if (this.options.dialect) return this.options.dialect;
    const lookup = await this.probe(PROBE.nodeIdPath);
    if (!lookup) return undefined;
    if (status === STATUS.content) return lookup.length === 1 ? 'plusplus' : 'v0.6';
    if (status === STATUS.notFound || lookup.includes('NodeID')) return 'v0.5';
    const info = await this.probe(PROBE.infoByPath);
    return info && (info[0] === STATUS.content ? 'v0.4' : 'v0.3');
  }

  private async carriesBinary(dialect: Dialect): Promise<boolean> {
    if (this.conversation.link.framing === 'shell') return false;
    const probe = (): Promise<Buffer | undefined> => this.probe(PROBE.nodeIdPath, dialect);
    return ((await probe()) ?? (await probe()) ?? (await probe())) !== undefined;
  }

  private async succeeds(message: Buffer): Promise<boolean> {
    return (await this.probe(message))?.toString('latin1', 0, 3) === ':85';
  }

  private async probe(request: Buffer, dialect?: Dialect): Promise<Buffer | undefined> {
    const { route, trace } = this.options;
    const mode = modeOf(request);
    const reply = await this.conversation.exchange({
      message: Buffer.concat([envelopeFor(mode, route), request]),
      timeoutMs: this.timeoutMs,
      anyMode: request === PROBE.nodeIdPlusPlus,
      isComplete: (received) =>
        modeOf(received) === 'text'
          ? textCompleteness(received, DIALECTS['v0.6'])
          : binaryCompleteness(received, dialect),
      onSend: (message) => trace?.('sent', showMessage(message)),
    });
    // Before the dialect is known, secrets in a reply cannot be found and hidden.
    const holdsValues = request === PROBE.rootNamesV06 || request === PROBE.infoByPath;
    if (reply) trace?.('received', showMessage(reply, holdsValues));
    return reply;
  }

  private silence(): StudioError {
    const { name, framing } = this.conversation.link;
    const advice = {
      line: 'Check that it is on, that RX and TX are crossed, and the baud rate (serial:PATH?baud=115200).',
      shell: 'A shell answers there, but not its "thingset" command. Try the UART port.',
      stream: 'Check the port number. For a serial bridge, add ?framing=line to the address.',
      can: 'It answered a probe, but no request. Check for two nodes at that address.',
      message: 'Check the address, and that the device is on.',
    }[framing];
    return new StudioError('no-answer', `No ThingSet device answers on ${name}. ${advice}`);
  }
}

function legacyByRootNames(names: string[]): DialectId {
  const has = (...wanted: string[]): boolean => wanted.some((name) => names.includes(name));
  if (has('output', 'exec', 'auth', 'pub')) return 'v0.3';
  if (has('meas', 'state', 'rpc', '.pub')) return 'v0.4';
  // Of the two old ones, v0.3 is the safer guess: its limits are the tighter.
  return has('info', 'conf') ? 'v0.3' : 'v0.5';
}
